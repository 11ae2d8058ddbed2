/** A triangle mesh as its file stores it, or a point cloud, which has no triangles. Every result is indexed by these vertices. */
export interface Mesh {
  /** x, y, z per vertex. */
  positions: Float64Array;
  /** Three vertex indices per triangle, counted from 0. */
  triangles: Uint32Array;
  /** What the reader had to assume about the file. */
  notes?: string[];
  /** Of a point cloud: x, y, z per point. */
  normals?: Float64Array;
  /** Of a point cloud: the points that had no finite position. They stand on another, and get no results. */
  missing?: Uint32Array;
  /** Of a point cloud: its format cannot tell it from a mesh that has lost its end. */
  mayBeCutOff?: boolean;
}

export type Cloud = Omit<Mesh, 'triangles'>;

/** The fewest points that a surface is estimated from. */
export const MIN_POINTS = 30;

/** One connected part after repair: every vertex is used, and no triangle is repeated or has a repeated corner. */
export interface Surface {
  positions: Float64Array;
  triangles: Uint32Array;
  /** Each edge once, as two vertex indices with the lower first. */
  edges: Uint32Array;
  /** Per triangle corner, the index of the edge that faces it. */
  triangleEdges: Uint32Array;
}

/** The discrete Laplace-Beltrami operator of a connected surface, Wφ = λAφ, in the file's units. */
export interface Laplacian {
  /** Two vertex indices per edge, each pair once. Under the intrinsic Delaunay option these are not the mesh's edges. */
  edges: Uint32Array;
  /** The cotangent weight of each edge: (Wx)ᵢ = Σⱼ wᵢⱼ(xᵢ − xⱼ). */
  weights: Float64Array;
  /** The diagonal of A: a positive area per vertex. */
  mass: Float64Array;
  /** Per edge, A's entry off the diagonal, under linear finite elements. `mass` then holds A's row sums. */
  massCouplings?: Float64Array;
  /** Per vertex, 1 where φ is held at 0. Without it, the boundary is free. */
  isFixed?: Uint8Array;
  /** Ω, the sum of `mass`. */
  area: number;
}
