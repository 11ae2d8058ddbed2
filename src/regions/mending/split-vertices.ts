import { nextCorner, previousCorner, surfaceOf } from '../../mesh/edges.js';
import type { Mesh, Surface } from '../../mesh/types.js';
import { openRegionKernels } from '../kernels.js';

/** Per corner, the first of its fan; per triangle, the first of its sheet. `undefined` if each vertex has one fan. */
function findFans({ positions, triangles, edges, triangleEdges }: Surface) {
  const work = openRegionKernels();
  const [fans, sheets, scratch] = [triangles.length, triangles.length / 3, edges.length / 2].map((count) =>
    work.reserve(count, 4),
  );
  const mesh = [work.put(triangles), work.put(triangleEdges), triangles.length, edges.length / 2];
  if (work.kernels.findFans(...mesh, fans, sheets, scratch) === positions.length / 3) return undefined;
  return {
    fanOfCorner: work.integers(fans, triangles.length),
    sheetOfTriangle: work.integers(sheets, triangles.length / 3),
  };
}

/** Moves these vertices to the middle of their neighbours, from where a weld has pulled them. */
function recentre({ positions, triangles }: Mesh, vertices: ReadonlySet<number>): void {
  const sums = new Map(Array.from(vertices, (vertex) => [vertex, [0, 0, 0, 0]]));
  for (let corner = 0; corner < triangles.length; corner++) {
    const sum = sums.get(triangles[corner]);
    if (!sum) continue;
    for (const other of [nextCorner(corner), previousCorner(corner)]) {
      for (let axis = 0; axis < 3; axis++) sum[axis] += positions[3 * triangles[other] + axis];
      sum[3]++;
    }
  }
  for (const [vertex, [x, y, z, count]] of sums) positions.set([x / count, y / count, z / count], 3 * vertex);
}

/**
 * Gives each fan of triangles a vertex of its own. Fans that nothing else
 * connects keep their common vertex.
 */
export function splitVertices(surface: Surface): Surface {
  const fans = findFans(surface);
  if (!fans) return surface;
  const { fanOfCorner, sheetOfTriangle } = fans;
  const sheetOf = (corner: number) => sheetOfTriangle[Math.floor(corner / 3)];
  const vertexCount = surface.positions.length / 3;
  const firstFan = new Int32Array(vertexCount).fill(-1);
  const triangles = surface.triangles.slice();
  const originals: number[] = [];
  for (let corner = 0; corner < triangles.length; corner++) {
    const vertex = triangles[corner];
    if (fanOfCorner[corner] !== corner) triangles[corner] = triangles[fanOfCorner[corner]];
    else if (firstFan[vertex] < 0) firstFan[vertex] = corner;
    else if (sheetOf(firstFan[vertex]) === sheetOf(corner))
      triangles[corner] = vertexCount + originals.push(vertex) - 1;
  }
  if (originals.length === 0) return surface;
  const positions = new Float64Array(3 * (vertexCount + originals.length));
  positions.set(surface.positions);
  originals.forEach((vertex, copy) =>
    positions.copyWithin(3 * (vertexCount + copy), 3 * vertex, 3 * vertex + 3),
  );
  recentre(
    { positions, triangles },
    new Set(originals.flatMap((vertex, copy) => [vertex, vertexCount + copy])),
  );
  return surfaceOf(positions, triangles);
}
