import { vertexAreas } from '../../mesh/geometry.js';
import { extractTriangles, indexRange } from '../../mesh/indices.js';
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

/** The same triangles on moved vertices. */
export function withPositions({ triangles }: Mesh, positions: Float64Array): TransformedMesh {
  return {
    mesh: { positions, triangles: triangles.slice() },
    sourceVertices: indexRange(positions.length / 3),
  };
}

/** Other triangles on the same vertices, of which the unused are dropped. */
export function withTriangles({ positions }: Mesh, triangles: number[]): TransformedMesh {
  const { mesh, vertices } = extractTriangles(positions, Uint32Array.from(triangles));
  return { mesh, sourceVertices: vertices };
}

/** Draws vertices evenly by area. Drawn evenly by index, most would fall on finely meshed faces and hands. */
export function vertexSampler(mesh: Mesh, random: () => number): () => number {
  let total = 0;
  const cumulative = vertexAreas(mesh).map((area) => (total += area));
  return () => {
    const target = random() * total;
    let low = 0;
    let high = cumulative.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
