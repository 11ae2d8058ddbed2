import type { Mesh } from '../../mesh/types.js';

export interface TransformedMesh {
  mesh: Mesh;
  /** The ground truth: for each vertex of `mesh`, the vertex of the input that it came from. */
  sourceVertices: Uint32Array;
}

/** `strength` runs from 1 to 5. Lengths are fractions of √Ω or of the mean edge, so units do not matter. */
export type Transform = (
  mesh: Mesh,
  strength: number,
  random: () => number,
) => TransformedMesh | Promise<TransformedMesh>;
