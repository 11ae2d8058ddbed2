import { indexRange, renumber } from '../mesh/indices.js';
import { toMesh, type MeshInput } from '../mesh/mesh-input.js';
import { repairMesh } from '../mesh/repair.js';
import type { Mesh } from '../mesh/types.js';

/**
 * The same vertices, with the triangles attached to the first copy of each. Taken as stored, loose triangles and
 * texture seams would be boundaries that stop every path, and that noise tears open.
 */
export function welded(input: MeshInput): { mesh: Mesh; firstCopy: Uint32Array } {
  const mesh = toMesh(input);
  const { parts, partOfVertex, vertexInPart } = repairMesh(mesh);
  const firstInPart = parts.map(({ positions }) => new Int32Array(positions.length / 3).fill(-1));
  const firstCopy = indexRange(partOfVertex.length).map((vertex) => {
    if (partOfVertex[vertex] < 0) return vertex;
    const first = firstInPart[partOfVertex[vertex]];
    if (first[vertexInPart[vertex]] < 0) first[vertexInPart[vertex]] = vertex;
    return first[vertexInPart[vertex]];
  });
  return { mesh: { positions: mesh.positions, triangles: renumber(mesh.triangles, firstCopy) }, firstCopy };
}
