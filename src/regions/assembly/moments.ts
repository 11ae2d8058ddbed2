// A curve's moments: its length, and the integrals along it of x, y, z and of the sum of their squares. They are taken
// about a point near it, so that a far-off mesh loses no digits.
import { Doubles } from '../../wasm/assembly/span';

export const MOMENTS = 5;

@inline
export function clearMoments(moments: Doubles): void {
  for (let at = 0; at < MOMENTS; at++) moments[at] = 0;
}

/** Adds the segment from (x, y, z) by (dx, dy, dz), or with a `sign` of −1 takes it away again. */
@inline
export function addSegment(moments: Doubles, x: f64, y: f64, z: f64, dx: f64, dy: f64, dz: f64, sign: f64): void {
  const squared = dx * dx + dy * dy + dz * dz;
  const length = sign * sqrt(squared);
  x += 0.5 * dx;
  y += 0.5 * dy;
  z += 0.5 * dz;
  moments[0] += length;
  moments[1] += length * x;
  moments[2] += length * y;
  moments[3] += length * z;
  moments[4] += length * (x * x + y * y + z * z + squared * (1.0 / 12));
}

/** The length of the circle with the same radius of gyration. */
export function girthOf(moments: Doubles): f64 {
  const length = moments[0];
  const squaredRadius = (moments[4] - (moments[1] * moments[1] + moments[2] * moments[2] + moments[3] * moments[3]) / length) / length;
  return squaredRadius > 0 ? 2 * Math.PI * sqrt(squaredRadius) : 0;
}

/** The area of the triangle that two vectors span. */
@inline
export function spannedArea(ux: f64, uy: f64, uz: f64, vx: f64, vy: f64, vz: f64): f64 {
  const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
  return 0.5 * sqrt(x * x + y * y + z * z);
}
