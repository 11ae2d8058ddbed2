import { surfaceOf } from './edges.js';
import type { Mesh } from './types.js';

/** Splits each triangle in four. The old vertices keep their indices. */
export function subdivide(mesh: Mesh): Mesh {
  const { edges, triangleEdges } = surfaceOf(mesh.positions, mesh.triangles);
  const old = mesh.positions.length / 3;
  const positions = new Float64Array(3 * (old + edges.length / 2));
  positions.set(mesh.positions);
  for (let end = 0; end < edges.length; end++) {
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * (old + (end >> 1)) + axis] += positions[3 * edges[end] + axis] / 2;
    }
  }
  const triangles = new Uint32Array(4 * mesh.triangles.length);
  for (let corner = 0; corner < mesh.triangles.length; corner += 3) {
    const [a, b, c] = [0, 1, 2].map((place) => mesh.triangles[corner + place]);
    const [bc, ca, ab] = [0, 1, 2].map((place) => old + triangleEdges[corner + place]);
    triangles.set([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], 4 * corner);
  }
  return { positions, triangles };
}
