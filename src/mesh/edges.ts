import type { Surface } from './types.js';

export const nextCorner = (corner: number) => (corner % 3 === 2 ? corner - 2 : corner + 1);
export const previousCorner = (corner: number) => (corner % 3 === 0 ? corner + 2 : corner - 1);

/** Chains each corner to the lower end of the edge that faces it, and notes the upper end. Chains end in −1. */
function chainCorners(triangles: Uint32Array, first: Int32Array, next: Int32Array, upper: Uint32Array): void {
  for (let corner = triangles.length - 1; corner >= 0; corner--) {
    const place = corner % 3;
    const a = triangles[place === 2 ? corner - 2 : corner + 1];
    const b = triangles[place === 0 ? corner + 2 : corner - 1];
    const lower = a < b ? a : b;
    upper[corner] = a < b ? b : a;
    next[corner] = first[lower];
    first[lower] = corner;
  }
}

/** Replaces each corner's upper end by its edge's index, and returns the number of edges. */
function numberEdges(
  first: Int32Array,
  next: Int32Array,
  upperThenEdge: Uint32Array,
  edges: Uint32Array,
): number {
  // The latest edge into each vertex: one look-up per corner, whatever the valence.
  const latest = new Int32Array(first.length).fill(-1);
  let count = 0;
  for (let lower = 0; lower < first.length; lower++) {
    const start = count;
    for (let corner = first[lower]; corner >= 0; corner = next[corner]) {
      const upper = upperThenEdge[corner];
      if (latest[upper] < start) {
        edges[2 * count] = lower;
        edges[2 * count + 1] = upper;
        latest[upper] = count++;
      }
      upperThenEdge[corner] = latest[upper];
    }
  }
  return count;
}

/** Each edge once, grouped by its lower vertex in ascending order. Takes linear time. */
export function findEdges(
  vertexCount: number,
  triangles: Uint32Array,
): Pick<Surface, 'edges' | 'triangleEdges'> {
  const first = new Int32Array(vertexCount).fill(-1);
  const next = new Int32Array(triangles.length);
  const triangleEdges = new Uint32Array(triangles.length);
  const edges = new Uint32Array(2 * triangles.length);
  chainCorners(triangles, first, next, triangleEdges);
  const count = numberEdges(first, next, triangleEdges, edges);
  return { edges: edges.slice(0, 2 * count), triangleEdges };
}

/** Adds the edges and repairs nothing. */
export function surfaceOf(positions: Float64Array, triangles: Uint32Array): Surface {
  return { positions, triangles, ...findEdges(positions.length / 3, triangles) };
}

/** How many triangles each edge has: 1 on a boundary, and more than 2 where the surface is not a manifold. */
export function edgeDegrees({ edges, triangleEdges }: Pick<Surface, 'edges' | 'triangleEdges'>): Uint32Array {
  const degrees = new Uint32Array(edges.length / 2);
  for (let corner = 0; corner < triangleEdges.length; corner++) degrees[triangleEdges[corner]]++;
  return degrees;
}
