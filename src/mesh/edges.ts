import type { Surface } from './types.js';
import { openMeshKernels } from './kernels.js';

export const nextCorner = (corner: number) => (corner % 3 === 2 ? corner - 2 : corner + 1);
export const previousCorner = (corner: number) => (corner % 3 === 0 ? corner + 2 : corner - 1);

/** Each edge once, grouped by its lower vertex in ascending order. Takes linear time. */
export function findEdges(
  vertexCount: number,
  triangles: Uint32Array,
): Pick<Surface, 'edges' | 'triangleEdges'> {
  const work = openMeshKernels();
  const corners = work.put(triangles);
  const triangleEdges = work.reserve(triangles.length, 4);
  const scratch = [vertexCount, vertexCount, triangles.length].map((count) => work.reserve(count, 4));
  const edges = work.reserve(2 * triangles.length, 4);
  const count = work.kernels.findEdges(
    corners,
    triangles.length,
    vertexCount,
    edges,
    triangleEdges,
    ...scratch,
  );
  return {
    edges: work.integers(edges, 2 * count),
    triangleEdges: work.integers(triangleEdges, triangles.length),
  };
}

/** Adds the edges and repairs nothing. */
export function surfaceOf(positions: Float64Array, triangles: Uint32Array): Surface {
  return { positions, triangles, ...findEdges(positions.length / 3, triangles) };
}

export function surveyEdges({ edges, triangleEdges }: Surface) {
  const work = openMeshKernels();
  const degrees = work.reserve(edges.length / 2, 4);
  const tally = work.reserve(2, 4);
  work.kernels.countTrianglesPerEdge(
    work.put(triangleEdges),
    triangleEdges.length,
    edges.length / 2,
    degrees,
    tally,
  );
  const [boundaryEdges, nonManifoldEdges] = work.integers(tally, 2);
  return { degrees: work.integers(degrees, edges.length / 2), boundaryEdges, nonManifoldEdges };
}

/** How many triangles each edge has: 1 on a boundary, and more than 2 where the surface is not a manifold. */
export const edgeDegrees = (surface: Surface) => surveyEdges(surface).degrees;
