// How well segments agree with people's labels. Both measures go by area.
import { DisjointSets } from '../mesh/disjoint-sets.js';
import { triangleArea } from '../mesh/geometry.js';
import { toMesh, type MeshInput } from '../mesh/mesh-input.js';
import { repairMesh } from '../mesh/repair.js';
import type { Surface } from '../mesh/types.js';
import { soundSurface } from '../segments/surface.js';
import { isList } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';

export interface SegmentScores {
  /** The chance that two random points lie in one part for the people and in two segments, or the reverse. */
  randError: number;
  /**
   * Of the parts with over 0.2% of the area, the largest aside, the share that one segment overlaps by more than 0.75.
   * Null if there is no such part.
   */
  partsFound: number | null;
  segments: number;
  /** The people's: a part is an edge-connected piece of one label. */
  parts: number;
}

const LEAST_PART = 0.002;
const LEAST_OVERLAP = 0.75;

/** Per triangle, the lowest triangle of its part. */
export function partsOf({ edges, triangleEdges }: Surface, labelOf: (face: number) => number): Uint32Array {
  const parts = new DisjointSets(triangleEdges.length / 3);
  const latest = new Int32Array(edges.length / 2).fill(-1);
  const earlier = new Int32Array(triangleEdges.length);
  for (let corner = 0; corner < triangleEdges.length; corner++) {
    const face = Math.floor(corner / 3);
    earlier[corner] = latest[triangleEdges[corner]];
    latest[triangleEdges[corner]] = corner;
    for (let other = earlier[corner]; other >= 0; other = earlier[other]) {
      if (labelOf(Math.floor(other / 3)) !== labelOf(face)) continue;
      parts.join(face, Math.floor(other / 3));
      break;
    }
  }
  return parts.roots();
}

/** `table` holds, per segment, the area that it shares with each part. */
export function scoresOf(table: readonly ReadonlyMap<number, number>[]): SegmentScores {
  const partAreas = new Map<number, number>();
  const segmentAreas = table.map((row) => [...row.values()].reduce((sum, area) => sum + area, 0));
  const total = segmentAreas.reduce((sum, area) => sum + area, 0);
  const squares = (areas: Iterable<number>) => [...areas].reduce((sum, area) => sum + (area / total) ** 2, 0);
  for (const row of table)
    for (const [part, area] of row) partAreas.set(part, (partAreas.get(part) ?? 0) + area);
  const together = table.reduce((sum, row) => sum + squares(row.values()), 0);

  const counted = [...partAreas]
    .sort((a, b) => b[1] - a[1])
    .slice(1)
    .filter(([, area]) => area > LEAST_PART * total);
  const found = counted.filter(([part, area]) =>
    table.some((row, segment) => {
      const shared = row.get(part) ?? 0;
      return shared > LEAST_OVERLAP * (area + segmentAreas[segment] - shared);
    }),
  );
  return {
    randError: Math.max(0, squares(segmentAreas) + squares(partAreas.values()) - 2 * together),
    partsFound: counted.length > 0 ? found.length / counted.length : null,
    segments: table.length,
    parts: partAreas.size,
  };
}

export function checkLabels(name: string, labels: ArrayLike<number>, triangles: number): void {
  if (isList(labels) && labels.length === triangles && Array.from(labels).every(Number.isFinite)) return;
  const given =
    labels?.length === triangles ? 'holds values that are no numbers' : `has ${labels?.length ?? 'no'} rows`;
  throw new MeshMserError(
    'invalid-option',
    `${name} ${given}, where the mesh needs a label for each of its ${triangles} triangles.`,
  );
}

/** Scores any labelling of a mesh's triangles against people's. */
export function segmentScores(
  input: MeshInput,
  faceLabels: ArrayLike<number>,
  peoplesLabels: ArrayLike<number>,
): SegmentScores {
  const mesh = toMesh(input);
  checkLabels('faceLabels', faceLabels, mesh.triangles.length / 3);
  checkLabels("The list of people's labels", peoplesLabels, mesh.triangles.length / 3);
  const { surface, triangleOfFace } = soundSurface(mesh, repairMesh(mesh));
  const rows = new Map<number, Map<number, number>>();
  partsOf(surface, (face) => peoplesLabels[triangleOfFace[face]]).forEach((part, face) => {
    const segment = faceLabels[triangleOfFace[face]];
    const row = rows.get(segment) ?? new Map<number, number>();
    rows.set(segment, row.set(part, (row.get(part) ?? 0) + triangleArea(surface, face)));
  });
  return scoresOf([...rows.values()]);
}
