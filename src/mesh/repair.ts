import { MeshMserError } from '../support/errors.js';
import { estimateSurface } from './cloud/estimate.js';
import { maskOfVertices, reportOnPoints } from './cloud/report.js';
import { surveyMollification } from './edge-lengths.js';
import { surfaceOf, surveyEdges } from './edges.js';
import { facingEdges, Rim, type FacingEdges } from './gaps.js';
import { meshArea, triangleArea } from './geometry.js';
import { renumber } from './indices.js';
import { applyMask, checkMaskLength } from './mask.js';
import { splitIntoParts, type Parts } from './parts.js';
import {
  describeCrack,
  describeJunctions,
  describeRepairs,
  type RepairCounts,
  type Repairs,
} from './repair-report.js';
import { seamWidths } from './seam-widths.js';
import { findTriangleFaults, withoutFaults } from './triangle-faults.js';
import type { Mesh, Surface } from './types.js';
import { keepSolidsApart, matchOpenVertices } from './weld.js';

export type { Repairs };

export interface RepairedMesh extends Parts {
  /** Every sound triangle, in the file's order and on its vertices: of the small components too. Of a cloud, the estimate. */
  whole: Surface;
  /** Per vertex of the file, the one that stands for it in `whole`. Null if nothing was welded. */
  weldedTo: Uint32Array | null;
  repairs: Repairs;
  /** The warning of a crack that was too wide to weld, or of a surface that was only estimated. */
  caveat: string | undefined;
}

/** Each round works on the seams that the last has left, which are mostly none. */
const WELD_ROUNDS = 4;

/** Areas are computed from fourth powers of lengths, which must stay well within the range of f64. */
const MARGIN_RANGE = [1e-60, 1e60];

const noArea = () =>
  new MeshMserError('invalid-mesh', 'Every triangle of the mesh has zero area. Check how it was exported.');

function dropFaults(mesh: Surface, counts: RepairCounts) {
  const faults = findTriangleFaults(mesh);
  counts.degenerateTriangles += faults.degenerate;
  counts.duplicateTriangles += faults.duplicate;
  const triangles = withoutFaults(mesh.triangles, faults);
  if (triangles.length === 0) throw noArea();
  return { faults, sound: triangles === mesh.triangles ? mesh : surfaceOf(mesh.positions, triangles) };
}

/** A mesh on its way through welding. Copies stay in `positions`, unused. */
interface Welding {
  mesh: Surface;
  survey: ReturnType<typeof surveyEdges>;
  /** The triangles of `mesh`, by the file's vertices. */
  stored: Uint32Array;
  /** The vertex that stands for each; null while nothing is welded. */
  target: Uint32Array | null;
}

interface Crack {
  edges: FacingEdges[];
  junctions: FacingEdges[];
  /** A shorter one is a notch. */
  leastLength: number;
}

function joinVertices(
  { mesh, stored, target }: Welding,
  matches: Uint32Array,
  counts: RepairCounts,
): Welding {
  const { faults, sound } = dropFaults(surfaceOf(mesh.positions, renumber(mesh.triangles, matches)), counts);
  return {
    mesh: sound,
    survey: surveyEdges(sound),
    stored: withoutFaults(stored, faults),
    target: target ? renumber(target, matches) : matches,
  };
}

/** Joins equal positions, then those within the tolerance, and looks for a crack in what is still open. */
function weldSeams(state: Welding, tolerance: number | undefined, counts: RepairCounts) {
  const equal = matchOpenVertices(state.mesh, state.survey.degrees);
  if (equal) state = joinVertices(state, equal, counts);

  let measured: ReturnType<typeof seamWidths> | undefined;
  const widths = () => (measured ??= seamWidths(state.mesh));
  let crack: Crack | null = null;
  let widest = 0;
  for (let round = 0; state.survey.boundaryEdges > 0; round++) {
    const rim = new Rim(state.mesh, state.survey.degrees);
    const hasGaps = rim.hasGaps();
    const near = hasGaps && round < WELD_ROUNDS && rim.join(tolerance ?? widths().rounding);
    if (!near) {
      const edges = hasGaps ? facingEdges(rim, widths().crack) : [];
      const junctions = rim.junctions();
      if (edges.length + junctions.length > 0) crack = { edges, junctions, leastLength: 2 * widths().crack };
      break;
    }
    widest = near.widths.reduce((most, width) => Math.max(most, width), widest);
    state = joinVertices(state, near.target, counts);
  }

  const apart = state.target && keepSolidsApart(state.mesh, state.survey.degrees, state.stored, state.target);
  if (!apart) return { ...state, widest, crack };
  const mesh = surfaceOf(state.mesh.positions, renumber(state.stored, apart));
  return { mesh, survey: surveyEdges(mesh), target: apart, widest, crack };
}

/** Gaps among the crumbs that are left out, such as teeth and lashes, do not count, unless the mesh is mostly crumbs. */
function warnOfCrack(crack: Crack, mesh: Surface, { parts, partOfVertex }: Parts) {
  const analysedCorners = parts.reduce((sum, { triangles }) => sum + triangles.length, 0);
  const isShattered =
    analysedCorners < mesh.triangles.length / 2 &&
    parts.reduce((sum, part) => sum + meshArea(part), 0) < meshArea(mesh) / 2;
  const [edges, junctions] = [crack.edges, crack.junctions].map((all) => {
    const felt = all.filter(({ sides }) => isShattered || sides.some((vertex) => partOfVertex[vertex] >= 0));
    return felt.reduce((sum, { length }) => sum + length, 0) < crack.leastLength ? [] : felt;
  });
  if (edges.length > 0) return describeCrack(edges);
  return junctions.length > 0 ? describeJunctions(junctions.length) : undefined;
}

/** Gives each copy the place of the vertex that stands for it, and returns the number of copies. */
function placeCopies({ partOfVertex, vertexInPart }: Parts, target: Uint32Array): number {
  let copies = 0;
  for (let vertex = 0; vertex < target.length; vertex++) {
    partOfVertex[vertex] = partOfVertex[target[vertex]];
    vertexInPart[vertex] = vertexInPart[target[vertex]];
    if (target[vertex] !== vertex) copies++;
  }
  return copies;
}

function hasArea(part: Surface): boolean {
  for (let triangle = 0; 3 * triangle < part.triangles.length; triangle++) {
    if (triangleArea(part, triangle) !== 0) return true;
  }
  return false;
}

/** Refuses a part that no operator can be built on, and counts the triangles that the operator will mollify. */
function checkGeometry(part: Surface): number {
  const measures = surveyMollification(part);
  if (measures.margin > MARGIN_RANGE[1] || (measures.margin > 0 && measures.margin < MARGIN_RANGE[0])) {
    throw new MeshMserError(
      'invalid-mesh',
      'The coordinates are too large or too small to compute areas from. Rescale the mesh, or check how it was exported.',
    );
  }
  if (!hasArea(part)) throw noArea();
  return measures.mollifiedTriangles;
}

function repairCloud(cloud: Mesh, mask: ArrayLike<number> | undefined): RepairedMesh {
  if (mask) checkMaskLength(mask, cloud.positions.length / 3);
  const surface = estimateSurface(cloud);
  const repaired = repairMesh(surface, { weld: false, mask: mask && maskOfVertices(surface, mask) });
  const { estimated, strays, notes, warning, ...places } = reportOnPoints(cloud, surface, repaired, mask);
  const ofSurface = describeRepairs({ ...repaired.repairs, unusedVertices: 0, mollifiedTriangles: 0 }, 0);
  const all = [...(cloud.notes ?? []), ...notes, ...ofSurface];
  const repairs = { ...repaired.repairs, unusedVertices: strays, estimated, notes: all };
  return { ...repaired, ...places, repairs, caveat: warning };
}

/**
 * Turns any mesh or point cloud into connected surfaces that have an operator, and says where each of its vertices went.
 * A clean mesh comes back as one part that shares its arrays.
 */
export function repairMesh(
  given: Mesh,
  {
    weld = true,
    weldTolerance,
    mask,
  }: { weld?: boolean; weldTolerance?: number; mask?: ArrayLike<number> } = {},
): RepairedMesh {
  if (given.triangles.length === 0) return repairCloud(given, mask);
  const { mesh: input, maskedVertices } = mask ? applyMask(given, mask) : { mesh: given, maskedVertices: 0 };
  const counts: RepairCounts = {
    weldedVertices: 0,
    unusedVertices: 0,
    degenerateTriangles: 0,
    duplicateTriangles: 0,
    mollifiedTriangles: 0,
    smallParts: 0,
    boundaryEdges: 0,
    nonManifoldEdges: 0,
  };
  // Faults go first, as a duplicate triangle would make open edges look closed.
  const { sound } = dropFaults(surfaceOf(input.positions, input.triangles), counts);
  const stored = { mesh: sound, survey: surveyEdges(sound), stored: sound.triangles, target: null };
  const { mesh, survey, target, widest, crack } =
    weld && stored.survey.boundaryEdges > 0
      ? weldSeams(stored, weldTolerance, counts)
      : { ...stored, widest: 0, crack: null };
  counts.boundaryEdges = survey.boundaryEdges;
  counts.nonManifoldEdges = survey.nonManifoldEdges;

  const { unreferenced, ...split } = splitIntoParts(mesh);
  if (target) counts.weldedVertices = placeCopies(split, target);
  counts.unusedVertices = unreferenced - counts.weldedVertices - maskedVertices;
  counts.smallParts = split.components - split.parts.length;
  for (const part of split.parts) counts.mollifiedTriangles += checkGeometry(part);
  const notes = [...(input.notes ?? []), ...describeRepairs(counts, widest)];
  return {
    ...split,
    whole: mesh,
    weldedTo: target,
    repairs: { ...counts, notes },
    caveat: crack ? warnOfCrack(crack, mesh, split) : undefined,
  };
}
