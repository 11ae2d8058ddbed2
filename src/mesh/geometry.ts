import type { Mesh } from './types.js';

export function triangleArea({ positions, triangles }: Mesh, triangle: number): number {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  return Math.sqrt(x * x + y * y + z * z) / 2;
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
