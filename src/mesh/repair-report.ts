import type { FacingEdges } from './gaps.js';

/** The surface that stands in for a point cloud. */
export interface Estimate {
  vertices: number;
  triangles: number;
  /** Points that have no vertex of their own, and share the results of one near them. */
  mergedPoints: number;
  usedNormals: boolean;
}

/** What the repair stage found and did. */
export interface Repairs {
  /** Copies on open edges that were merged into a vertex at the same position, to within the tolerance. */
  weldedVertices: number;
  /** Vertices in no remaining triangle. */
  unusedVertices: number;
  /** Dropped for a repeated corner, before or after welding. */
  degenerateTriangles: number;
  /** Dropped for having an earlier triangle's corners, in either orientation. */
  duplicateTriangles: number;
  /** Needles and triangles without area, whose sides the operator lengthens slightly. */
  mollifiedTriangles: number;
  /** Parts left out for having less than 1% of the area. */
  smallParts: number;
  /** Edges with one triangle, after welding. They are analysed as they are. */
  boundaryEdges: number;
  /** Edges with three or more triangles. They are analysed as they are. */
  nonManifoldEdges: number;
  /** Present if the input was a point cloud. Its strays count as `unusedVertices`. */
  estimated?: Estimate;
  /** A sentence for each of the reader's assumptions and each kind of change. Empty for a clean mesh. */
  notes: string[];
}

export type RepairCounts = Omit<Repairs, 'notes' | 'estimated'>;

/** In each sentence, {one|many} stands for the count and its noun. */
const SENTENCES: [keyof RepairCounts, string][] = [
  ['weldedVertices', 'Welded {vertex|vertices} on open edges to others PLACE.'],
  ['degenerateTriangles', 'Dropped {triangle|triangles} with a repeated corner.'],
  ['duplicateTriangles', 'Dropped {duplicate triangle|duplicate triangles}.'],
  ['unusedVertices', 'Left out {unused vertex|unused vertices}.'],
  ['smallParts', 'Left out {part|parts} with less than 1% of the area.'],
  ['mollifiedTriangles', 'Slightly lengthened the sides of {triangle|triangles} with almost no area.'],
];

const brief = (value: number) => Number(value.toPrecision(2));

/** `widest` is the widest gap that was welded. */
export function describeRepairs(counts: RepairCounts, widest: number): string[] {
  return SENTENCES.filter(([key]) => counts[key] > 0).map(([key, sentence]) =>
    sentence
      .replace(/\{(.*)\|(.*)\}/, `${counts[key]} ${counts[key] === 1 ? '$1' : '$2'}`)
      .replace('PLACE', widest > 0 ? `up to ${brief(widest)} away` : 'at the same position'),
  );
}

/** Gaps this many times as wide as the median belong to something else, such as a notch. */
const OUTLIER = 5;

export function describeCrack(edges: FacingEdges[]): string {
  const all = Float64Array.from(edges, ({ width }) => width).sort();
  const widths = all.filter((width) => width <= OUTLIER * all[all.length >> 1]);
  const width = widths[widths.length - 1];
  // With room to spare, as the last vertices to be joined may lie a little wider apart.
  const tolerance = Number((2 * width).toPrecision(1));
  return (
    `A crack up to ${brief(width)} wide runs between ${2 * widths.length} open edges, and the surface is analysed as cut there. ` +
    `To close it, give --weld-tolerance ${tolerance} (weldTolerance in the API).`
  );
}

export const describeJunctions = (edges: number): string =>
  `A crack runs along ${edges} open ${edges === 1 ? 'edge' : 'edges'} whose two sides have different vertices (T-junctions), and the surface is analysed as cut there. ` +
  'Welding cannot close it: export the model watertight, or mend it in a mesh editor.';
