/** What the repair stage found and did. */
export interface Repairs {
  /** Copies on open edges that were merged into a vertex at the same position. */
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
  /** A sentence for each of the reader's assumptions and each kind of change. Empty for a clean mesh. */
  notes: string[];
}

export type RepairCounts = Omit<Repairs, 'notes'>;

/** In each sentence, {one|many} stands for the count and its noun. */
const SENTENCES: [keyof RepairCounts, string][] = [
  ['weldedVertices', 'Welded {vertex|vertices} on open edges to others at the same position.'],
  ['degenerateTriangles', 'Dropped {triangle|triangles} with a repeated corner.'],
  ['duplicateTriangles', 'Dropped {duplicate triangle|duplicate triangles}.'],
  ['unusedVertices', 'Left out {unused vertex|unused vertices}.'],
  ['smallParts', 'Left out {part|parts} with less than 1% of the area.'],
  ['mollifiedTriangles', 'Slightly lengthened the sides of {triangle|triangles} with almost no area.'],
];

export function describeRepairs(counts: RepairCounts): string[] {
  return SENTENCES.filter(([key]) => counts[key] > 0).map(([key, sentence]) =>
    sentence.replace(/\{(.*)\|(.*)\}/, `${counts[key]} ${counts[key] === 1 ? '$1' : '$2'}`),
  );
}
