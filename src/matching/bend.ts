// Bends one shape onto another, as overlapping patches that each move rigidly.
import type { Matrix } from '../backend/dense-types.js';
import type { ShortestPaths } from '../mesh/shortest-paths.js';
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

/** About the first `count` sites, which have every vertex within `reach`. */
export function patchesOf(
  paths: ShortestPaths,
  vertices: Uint32Array,
  count: number,
  reach: number,
): Patches {
  const radius = PATCH_RADIUS * Math.max(1 / Math.sqrt(count), reach);
  const siteOf = new Int32Array(paths.vertexCount).fill(-1);
  vertices.forEach((vertex, site) => (siteOf[vertex] = site));
  const start = new Uint32Array(count + 1);
  const [sites, weights]: number[][] = [[], []];
  const totals = new Float64Array(vertices.length);
  const { distance, source } = paths.unreached();
  for (let patch = 0; patch < count; patch++) {
    const reached: number[] = [];
    paths.extend({ distance, source }, [vertices[patch]], radius, reached);
    for (const site of new Int32Array(reached.map((vertex) => siteOf[vertex])).sort()) {
      if (site < 0) continue;
      const weight = (1 - (distance[vertices[site]] / radius) ** 2) ** 2;
      sites.push(site);
      weights.push(weight);
      totals[site] += weight;
    }
    for (const vertex of reached) {
      distance[vertex] = Infinity;
      source[vertex] = -1;
    }
    start[patch + 1] = sites.length;
  }
  const shares = weights.map((weight, at) => weight / totals[sites[at]]);
  return { start, sites: new Uint32Array(sites), weights: new Float32Array(shares) };
}

/** The rotation R that maximises Σ (R a) · b, given the row-major Σ a bᵀ. By Horn's quaternion. */
function bestRotation([xx, xy, xz, yx, yy, yz, zx, zy, zz]: Float64Array): number[] {
  const shift = Math.sqrt(3) * Math.hypot(xx, xy, xz, yx, yy, yz, zx, zy, zz) + 1e-30;
  // prettier-ignore
  let power = [
    shift + xx + yy + zz, yz - zy, zx - xz, xy - yx,
    yz - zy, shift + xx - yy - zz, xy + yx, zx + xz,
    zx - xz, xy + yx, shift - xx + yy - zz, yz + zy,
    xy - yx, zx + xz, yz + zy, shift - xx - yy + zz,
  ];
  let square = Array<number>(16).fill(0.5);
  for (let round = 0; round < 10; round++) {
    const scale = 1 / (power[0] + power[5] + power[10] + power[15]) ** 2;
    for (let at = 0; at < 16; at++) {
      const [row, column] = [at & 12, 4 * (at & 3)];
      let sum = 0;
      for (let term = 0; term < 4; term++) sum += power[row + term] * power[column + term];
      square[at] = scale * sum;
    }
    [power, square] = [square, power];
  }
  const row = 4 * [1, 2, 3].reduce((best, index) => (power[5 * index] > power[5 * best] ? index : best), 0);
  const length = Math.hypot(...power.slice(row, row + 4));
  const [w, x, y, z] = power.slice(row, row + 4).map((value) => value / length);
  // prettier-ignore
  return [
    1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y),
    2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x),
    2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y),
  ];
}

/** A row per site: the area of the pairs that it is in, then the sums by area of its partners' positions and normals. */
export const PARTNER_COLUMNS = 7;

/** Per patch, the row-major rotation and the translation that take it closest to its partners. */
export function fitPatches({ start, sites, weights }: Patches, pose: Pose, partners: Matrix): Float64Array[] {
  const [positions, normals, sums] = [pose.positions.values, pose.normals.values, partners.values];
  return Array.from({ length: start.length - 1 }, (_, patch) => {
    const [from, to, moments] = [3, 3, 9].map((length) => new Float64Array(length));
    let total = 0;
    for (let at = start[patch]; at < start[patch + 1] && sites[at] < partners.rows; at++) {
      const own = 3 * sites[at];
      const row = PARTNER_COLUMNS * sites[at];
      total += weights[at] * sums[row];
      for (let i = 0; i < 3; i++) {
        const arm = weights[at] * positions[own + i];
        const normal = weights[at] * NORMAL_LEVER ** 2 * normals[own + i];
        from[i] += arm * sums[row];
        to[i] += weights[at] * sums[row + 1 + i];
        for (let j = 0; j < 3; j++)
          moments[3 * i + j] += arm * sums[row + 1 + j] + normal * sums[row + 4 + j];
      }
    }
    for (let at = 0; at < 9; at++) moments[at] -= (from[Math.floor(at / 3)] * to[at % 3]) / total;
    const motion = new Float64Array(12);
    motion.set(bestRotation(moments));
    for (let i = 0; i < 3; i++) {
      const turned = motion[3 * i] * from[0] + motion[3 * i + 1] * from[1] + motion[3 * i + 2] * from[2];
      motion[9 + i] = (to[i] - turned) / total;
    }
    return motion;
  });
}

/** A row for each of the first `count` sites: the mean of its patches' motions. */
export function blendMotions(
  { start, sites, weights }: Patches,
  motions: Float64Array[],
  count: number,
): Matrix {
  const blended = zeros(count, 12);
  const { values } = blended;
  motions.forEach((motion, patch) => {
    for (let at = start[patch]; at < start[patch + 1] && sites[at] < count; at++) {
      for (let entry = 0, to = 12 * sites[at]; entry < 12; entry++)
        values[to + entry] += weights[at] * motion[entry];
    }
  });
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
