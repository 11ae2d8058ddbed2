// Bends one shape onto another, as overlapping patches that each move rigidly.
import type { Matrix } from '../backend/dense-types.js';
import { forget, type ShortestPaths } from '../mesh/shortest-paths.js';
import { zeros } from './matrices.js';

/** Patch p lies about site p, and holds sites[start[p] … start[p + 1] − 1], ascending. A site's weights add up to 1. */
export interface Patches {
  start: Uint32Array;
  sites: Uint32Array;
  weights: Float32Array;
}

/** A row per site. */
export interface Pose {
  positions: Matrix;
  normals: Matrix;
}

/** In units of the spacing of patches: each site lies in about six. */
const PATCH_RADIUS = 1.5;
/** In the fit of a rotation, a normal counts as an arm of this length. */
const NORMAL_LEVER = 0.02;

/** About the first `count` sites, which have every vertex within `farthest`. */
export function patchesOf(
  paths: ShortestPaths,
  vertices: Uint32Array,
  count: number,
  farthest: number,
): Patches {
  const radius = PATCH_RADIUS * Math.max(1 / Math.sqrt(count), farthest);
  const siteOf = new Int32Array(paths.vertexCount).fill(-1);
  vertices.forEach((vertex, site) => (siteOf[vertex] = site));
  const start = new Uint32Array(count + 1);
  const sites: number[] = [];
  const weights: number[] = [];
  const totals = new Float64Array(vertices.length);
  const reach = paths.unreached();
  const { distance } = reach;
  for (let patch = 0; patch < count; patch++) {
    const reached: number[] = [];
    paths.extend(reach, [vertices[patch]], radius, reached);
    const held: number[] = [];
    for (let at = 0; at < reached.length; at++) if (siteOf[reached[at]] >= 0) held.push(siteOf[reached[at]]);
    const ascending = new Uint32Array(held).sort();
    for (let at = 0; at < ascending.length; at++) {
      const site = ascending[at];
      const weight = (1 - (distance[vertices[site]] / radius) ** 2) ** 2;
      sites.push(site);
      weights.push(weight);
      totals[site] += weight;
    }
    forget(reach, reached);
    start[patch + 1] = sites.length;
  }
  const shares = new Float32Array(weights.length);
  for (let at = 0; at < shares.length; at++) shares[at] = weights[at] / totals[sites[at]];
  return { start, sites: new Uint32Array(sites), weights: shares };
}

/** A motion is a row-major rotation, then a translation. */
const MOTION = 12;

/**
 * Replaces the row-major Σ a bᵀ by the rotation R that maximises Σ (R a) · b. Its quaternion is the leading eigenvector of
 * Horn's symmetric matrix, which is shifted to be positive, and squared until only that eigenvector is left.
 */
function toBestRotation(m: Float64Array): void {
  let shift = 1e-60;
  for (let at = 0; at < 9; at++) shift += 3 * m[at] * m[at];
  shift = Math.sqrt(shift);
  // prettier-ignore
  let ww = shift + m[0] + m[4] + m[8], wx = m[5] - m[7], wy = m[6] - m[2], wz = m[1] - m[3],
    xx = shift + m[0] - m[4] - m[8], xy = m[1] + m[3], xz = m[6] + m[2],
    yy = shift - m[0] + m[4] - m[8], yz = m[5] + m[7],
    zz = shift - m[0] - m[4] + m[8];
  // prettier-ignore
  for (let round = 0; round < 10; round++) {
    const scale = 1 / (ww + xx + yy + zz) ** 2;
    const a = ww, b = wx, c = wy, d = wz, e = xx, f = xy, g = xz, h = yy, i = yz, j = zz;
    ww = scale * (a * a + b * b + c * c + d * d);
    wx = scale * (a * b + b * e + c * f + d * g);
    wy = scale * (a * c + b * f + c * h + d * i);
    wz = scale * (a * d + b * g + c * i + d * j);
    xx = scale * (b * b + e * e + f * f + g * g);
    xy = scale * (b * c + e * f + f * h + g * i);
    xz = scale * (b * d + e * g + f * i + g * j);
    yy = scale * (c * c + f * f + h * h + i * i);
    yz = scale * (c * d + f * g + h * i + i * j);
    zz = scale * (d * d + g * g + i * i + j * j);
  }
  const most = Math.max(ww, xx, yy, zz);
  const w = most === ww ? ww : most === xx ? wx : most === yy ? wy : wz;
  const x = most === ww ? wx : most === xx ? xx : most === yy ? xy : xz;
  const y = most === ww ? wy : most === xx ? xy : most === yy ? yy : yz;
  const z = most === ww ? wz : most === xx ? xz : most === yy ? yz : zz;
  const two = 2 / (w * w + x * x + y * y + z * z);
  m[0] = 1 - two * (y * y + z * z);
  m[1] = two * (x * y - w * z);
  m[2] = two * (x * z + w * y);
  m[3] = two * (x * y + w * z);
  m[4] = 1 - two * (x * x + z * z);
  m[5] = two * (y * z - w * x);
  m[6] = two * (x * z - w * y);
  m[7] = two * (y * z + w * x);
  m[8] = 1 - two * (x * x + y * y);
}

/** A row per site: the area of the pairs that it is in, then the sums by area of its partners' positions and normals. */
export const PARTNER_COLUMNS = 7;

/** Writes the motion that takes a patch closest to its partners. `from` is room for its centroid. */
function fitPatch(
  { start, sites, weights }: Patches,
  patch: number,
  pose: Pose,
  partners: Matrix,
  motion: Float64Array,
  from: Float64Array,
): void {
  const positions = pose.positions.values;
  const normals = pose.normals.values;
  const sums = partners.values;
  let total = 0;
  motion.fill(0);
  from.fill(0);
  for (let at = start[patch]; at < start[patch + 1] && sites[at] < partners.rows; at++) {
    const own = 3 * sites[at];
    const row = PARTNER_COLUMNS * sites[at];
    const weight = weights[at];
    total += weight * sums[row];
    for (let i = 0; i < 3; i++) {
      const arm = weight * positions[own + i];
      const normal = weight * NORMAL_LEVER * NORMAL_LEVER * normals[own + i];
      from[i] += arm * sums[row];
      motion[9 + i] += weight * sums[row + 1 + i];
      motion[3 * i] += arm * sums[row + 1] + normal * sums[row + 4];
      motion[3 * i + 1] += arm * sums[row + 2] + normal * sums[row + 5];
      motion[3 * i + 2] += arm * sums[row + 3] + normal * sums[row + 6];
    }
  }
  for (let at = 0; at < 9; at++) motion[at] -= (from[(at / 3) | 0] * motion[9 + (at % 3)]) / total;
  toBestRotation(motion);
  for (let i = 0; i < 3; i++) {
    const turned = motion[3 * i] * from[0] + motion[3 * i + 1] * from[1] + motion[3 * i + 2] * from[2];
    motion[9 + i] = (motion[9 + i] - turned) / total;
  }
}

/** A row for each of the first `count` sites: the mean of the motions that take its patches closest to their partners. */
export function fitMotions(patches: Patches, pose: Pose, partners: Matrix, count: number): Matrix {
  const { start, sites, weights } = patches;
  const blended = zeros(count, MOTION);
  const { values } = blended;
  const [motion, centroid] = [new Float64Array(MOTION), new Float64Array(3)];
  for (let patch = 0; patch + 1 < start.length; patch++) {
    fitPatch(patches, patch, pose, partners, motion, centroid);
    for (let at = start[patch]; at < start[patch + 1] && sites[at] < count; at++) {
      for (let entry = 0, to = MOTION * sites[at]; entry < MOTION; entry++)
        values[to + entry] += weights[at] * motion[entry];
    }
  }
  return blended;
}

/** The first sites of a pose, each under its own row of `motions`. */
export function move(pose: Pose, { rows, values }: Matrix): Pose {
  const moved = { positions: zeros(rows, 3), normals: zeros(rows, 3) };
  const [positions, normals] = [pose.positions.values, pose.normals.values];
  for (let site = 0; site < rows; site++) {
    for (let i = 0; i < 3; i++) {
      let place = values[12 * site + 9 + i];
      let direction = 0;
      for (let j = 0; j < 3; j++) {
        place += values[12 * site + 3 * i + j] * positions[3 * site + j];
        direction += values[12 * site + 3 * i + j] * normals[3 * site + j];
      }
      moved.positions.values[3 * site + i] = place;
      moved.normals.values[3 * site + i] = direction;
    }
  }
  return moved;
}
