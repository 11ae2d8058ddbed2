import { DisjointSets } from '../../mesh/disjoint-sets.js';
import { nextCorner, previousCorner } from '../../mesh/edges.js';
import type { Mesh, Surface } from '../../mesh/types.js';

/** Per corner, the first corner of its fan: the triangles around its vertex that shared edges connect. */
function findFans({ triangles, edges, triangleEdges }: Surface) {
  const fans = new DisjointSets(triangles.length);
  const sheets = new DisjointSets(triangles.length / 3);
  const firstFacing = new Int32Array(edges.length / 2).fill(-1);
  for (let corner = 0; corner < triangles.length; corner++) {
    const edge = triangleEdges[corner];
    const other = firstFacing[edge];
    if (other < 0) {
      firstFacing[edge] = corner;
      continue;
    }
    const isAligned = triangles[nextCorner(corner)] === triangles[nextCorner(other)];
    fans.join(nextCorner(corner), isAligned ? nextCorner(other) : previousCorner(other));
    fans.join(previousCorner(corner), isAligned ? previousCorner(other) : nextCorner(other));
    sheets.join(Math.floor(corner / 3), Math.floor(other / 3));
  }
  return { fanOfCorner: fans.roots(), sheetOfTriangle: sheets.roots() };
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
 * connects keep their common vertex. Gives `undefined` if nothing is split.
 */
export function splitVertices(surface: Surface): Mesh | undefined {
  const { fanOfCorner, sheetOfTriangle } = findFans(surface);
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
  if (originals.length === 0) return undefined;
  const positions = new Float64Array(3 * (vertexCount + originals.length));
  positions.set(surface.positions);
  originals.forEach((vertex, copy) =>
    positions.copyWithin(3 * (vertexCount + copy), 3 * vertex, 3 * vertex + 3),
  );
  recentre(
    { positions, triangles },
    new Set(originals.flatMap((vertex, copy) => [vertex, vertexCount + copy])),
  );
  return { positions, triangles };
}
