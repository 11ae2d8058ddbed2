import { least } from 'd3';
import { Vector3, type Ray } from 'three';
import type { DisplayMesh } from './display-mesh.js';

/** A place on a mesh: a triangle, and its nearest corner. On a cloud the triangle is −1. */
export interface Spot {
  vertex: number;
  triangle: number;
}

/** Per vertex: two coordinates across the ray, and the distance along it. */
function alongRay(positions: Float32Array, { origin, direction }: Ray): Float32Array {
  const across = new Vector3(...(Math.abs(direction.x) < 0.5 ? [1, 0, 0] : [0, 1, 0]))
    .cross(direction)
    .normalize();
  const seen = new Float32Array(positions.length);
  [across, direction.clone().cross(across), direction].forEach((axis, coordinate) => {
    const { x, y, z } = axis;
    const offset = axis.dot(origin);
    for (let at = 0; at < positions.length; at += 3)
      seen[at + coordinate] = x * positions[at] + y * positions[at + 1] + z * positions[at + 2] - offset;
  });
  return seen;
}

/** In radii. The discs leave gaps, through which a ray would reach the far side. */
const POINT_REACH = 1.5;

/** Of the points around the first that the ray passes, the one that is closest to the ray. */
function pointOnRay(seen: Float32Array, radii: Float32Array): Spot | null {
  const offset = (point: number) => seen[3 * point] ** 2 + seen[3 * point + 1] ** 2;
  const depth = (point: number) => seen[3 * point + 2];
  const passed: number[] = [];
  radii.forEach(
    (radius, point) => offset(point) < (POINT_REACH * radius) ** 2 && depth(point) > 0 && passed.push(point),
  );
  const first = least(passed, depth);
  if (first === undefined) return null;
  const front = passed.filter((point) => depth(point) <= depth(first) + 2 * POINT_REACH * radii[first]);
  return { vertex: least(front, offset) ?? first, triangle: -1 };
}

/** Where a ray, in the mesh's axes, first meets it. Unlike three.js's Raycaster, it keeps up with a moving pointer. */
export function spotOnRay({ positions, triangles, radii }: DisplayMesh, ray: Ray): Spot | null {
  const seen = alongRay(positions, ray);
  if (radii) return pointOnRay(seen, radii);
  let spot: Spot | null = null;
  let nearest = Infinity;
  for (let first = 0; first < triangles.length; first += 3) {
    const a = 3 * triangles[first];
    const b = 3 * triangles[first + 1];
    const c = 3 * triangles[first + 2];
    // Each corner's barycentric weight, times twice the triangle's signed area.
    const ofA = seen[b] * seen[c + 1] - seen[c] * seen[b + 1];
    const ofB = seen[c] * seen[a + 1] - seen[a] * seen[c + 1];
    const ofC = seen[a] * seen[b + 1] - seen[b] * seen[a + 1];
    if (ofA * ofB < 0 || ofB * ofC < 0 || ofC * ofA < 0) continue;
    const depth = (ofA * seen[a + 2] + ofB * seen[b + 2] + ofC * seen[c + 2]) / (ofA + ofB + ofC);
    if (!(depth > 0 && depth < nearest)) continue;
    nearest = depth;
    const weights = [ofA, ofB, ofC].map(Math.abs);
    spot = { vertex: triangles[first + weights.indexOf(Math.max(...weights))], triangle: first / 3 };
  }
  return spot;
}
