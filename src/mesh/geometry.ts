import type { Mesh } from './types.js';

/** Writes the normal of the triangle whose corners start at `at`. Its length is twice the area. */
export function triangleNormal(
  positions: Float64Array,
  triangles: Uint32Array,
  at: number,
  out: Float64Array,
): void {
  const a = 3 * triangles[at];
  const b = 3 * triangles[at + 1];
  const c = 3 * triangles[at + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
}

const normal = new Float64Array(3);

export function triangleArea({ positions, triangles }: Mesh, triangle: number): number {
  triangleNormal(positions, triangles, 3 * triangle, normal);
  return Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]) / 2;
}

export function meshArea(mesh: Mesh): number {
  const count = mesh.triangles.length / 3;
  let area = 0;
  for (let triangle = 0; triangle < count; triangle++) area += triangleArea(mesh, triangle);
  return area;
}

/** A third of each triangle's area goes to each of its corners. */
export function vertexAreas(mesh: Mesh): Float64Array {
  const { triangles } = mesh;
  const areas = new Float64Array(mesh.positions.length / 3);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const third = triangleArea(mesh, corner / 3) / 3;
    areas[triangles[corner]] += third;
    areas[triangles[corner + 1]] += third;
    areas[triangles[corner + 2]] += third;
  }
  return areas;
}
