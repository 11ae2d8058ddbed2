import { extractTriangles, indexRange } from '../../mesh/indices.js';
import type { Mesh } from '../../mesh/types.js';
import type { TransformedMesh } from './types.js';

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
