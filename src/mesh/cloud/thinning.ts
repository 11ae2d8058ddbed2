import { seededRandom } from '../../support/random.js';
import { squaredDistance } from '../../support/point-tree.js';
import { dotAt, type Neighbourhoods, type Points } from './neighbourhoods.js';

/** A stray's spacing is this many times that of its neighbours. */
const STRAY_RATIO = 2.5;
/** In spacings. Points on a grid lie on common circles, where Delaunay triangles are not unique. */
const JITTER = 1e-4;

export interface Thinned extends Points {
  /** Per point of the neighbourhoods, the one that stands for it, or −1. */
  targets: Int32Array;
}

/** Such points lie on the two sides of a wall, or on two sheets that touch. */
const areOpposed = (normals: Points['normals'], a: number, b: number): boolean =>
  normals !== undefined && dotAt(normals, a, b) < 0;

function isStray({ lists, k, spacings }: Neighbourhoods, point: number): boolean {
  let denser = 0;
  for (let at = k * point; at < k * point + k; at++)
    if (STRAY_RATIO * spacings[lists[at]] < spacings[point]) denser++;
  return denser > 0.75 * k;
}

/** Merges the points near one, within `share` of its spacing or within `radius`, into the mean of their `places`. */
export function thin(
  points: Neighbourhoods,
  share: number,
  radius: number,
  places = points.positions,
): Thinned {
  const { positions, normals, count, lists, k, spacings } = points;
  const targets = new Int32Array(count).fill(-1);
  const sums = new Float64Array(3 * count);
  const directions = normals && new Float64Array(3 * count);
  const random = seededRandom(1);
  let kept = 0;
  for (let point = 0; point < count; point++) {
    if (targets[point] >= 0 || isStray(points, point)) continue;
    let members = 0;
    for (let rank = -1; rank < k; rank++) {
      const other = rank < 0 ? point : lists[k * point + rank];
      if (squaredDistance(positions, point, other) > Math.max(share * spacings[point], radius) ** 2) break;
      if (targets[other] >= 0 || areOpposed(normals, point, other)) continue;
      targets[other] = kept;
      members++;
      for (let axis = 0; axis < 3; axis++) {
        sums[3 * kept + axis] += places[3 * other + axis];
        if (directions) directions[3 * kept + axis] += normals[3 * other + axis];
      }
    }
    const length = directions ? Math.sqrt(dotAt(directions, kept, kept)) || 1 : 1;
    for (let axis = 0; axis < 3; axis++) {
      sums[3 * kept + axis] = sums[3 * kept + axis] / members + JITTER * spacings[point] * (random() - 0.5);
      if (directions) directions[3 * kept + axis] /= length;
    }
    kept++;
  }
  return { positions: sums.subarray(0, 3 * kept), normals: directions?.subarray(0, 3 * kept), targets };
}

/** Each point moved to the mean of its neighbourhood, which draws a thick layer of noise to its middle. */
export function contracted({ positions, normals, count, lists, k }: Neighbourhoods): Float64Array {
  const means = positions.slice();
  for (let point = 0; point < count; point++) {
    let members = 1;
    for (let at = k * point; at < k * point + k; at++) {
      if (areOpposed(normals, point, lists[at])) continue;
      members++;
      for (let axis = 0; axis < 3; axis++) means[3 * point + axis] += positions[3 * lists[at] + axis];
    }
    for (let axis = 0; axis < 3; axis++) means[3 * point + axis] /= members;
  }
  return means;
}

/**
 * How far a point's neighbourhood is from a plane, from 0 to 1: the root of its least variance over the middle one.
 * On a line, both are alike.
 */
export function roughness({ positions, normals, lists, k }: Neighbourhoods, point: number): number {
  let [x, y, z, xx, yy, zz, xy, yz, zx] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  let n = 1;
  for (let at = k * point; at < k * point + k; at++) {
    if (areOpposed(normals, point, lists[at])) continue;
    n++;
    const dx = positions[3 * lists[at]] - positions[3 * point];
    const dy = positions[3 * lists[at] + 1] - positions[3 * point + 1];
    const dz = positions[3 * lists[at] + 2] - positions[3 * point + 2];
    [x, y, z] = [x + dx, y + dy, z + dz];
    [xx, yy, zz, xy, yz, zx] = [
      xx + dx * dx,
      yy + dy * dy,
      zz + dz * dz,
      xy + dx * dy,
      yz + dy * dz,
      zx + dz * dx,
    ];
  }
  [xx, yy, zz] = [xx - (x * x) / n, yy - (y * y) / n, zz - (z * z) / n];
  [xy, yz, zx] = [xy - (x * y) / n, yz - (y * z) / n, zx - (z * x) / n];
  // The eigenvalues of a symmetric 3×3 matrix, by the cosine formula for its cubic.
  const mean = (xx + yy + zz) / 3;
  const [a, b, c] = [xx - mean, yy - mean, zz - mean];
  const spread = Math.sqrt((a * a + b * b + c * c + 2 * (xy * xy + yz * yz + zx * zx)) / 6);
  const determinant = a * (b * c - yz * yz) - xy * (xy * c - yz * zx) + zx * (xy * yz - b * zx);
  const angle = Math.acos(Math.max(-1, Math.min(1, determinant / (2 * spread ** 3) || 0))) / 3;
  const [least, middle] = [2, 4].map((turn) => mean + 2 * spread * Math.cos(angle + (turn * Math.PI) / 3));
  return middle < 0.01 * mean ? 1 : Math.sqrt(Math.max(0, least) / middle) || 0;
}
