// What a cut meets on its way: how concave the surface is at each patch, and so what each link costs.
import { nextCorner, previousCorner } from '../mesh/edges.js';
import type { Faces } from './faces.js';
import { sumOver } from './graph.js';
import type { Patches } from './patches.js';

export interface Terrain extends Patches {
  /** Per link: the distance between its patches, and its length without the zigzag of the triangles' edges. */
  step: Float64Array;
  span: Float64Array;
  /** Per link, the concave curvature across it, or 0. */
  concavity: Float64Array;
  /** Per link, the price of cutting it. */
  cost: Float64Array;
  /** Per patch, the mean price of its links, by length. */
  price: Float64Array;
  /** Three per patch: along its valley, with the valley's curvature as its squared length. */
  valleys: Float64Array;
}

/** The width over which curvature is averaged. A sharp edge counts as a fillet of this width. */
export const CREASE_WIDTH = 0.03;
/** The concave curvature that halves the price of a cut. */
const HALF_PRICE_CURVATURE = 5;
/** The price of a cut in the deepest crease, against 1 on the flat. */
const LEAST_PRICE = 0.1;

export const priceAt = (concavity: number) =>
  LEAST_PRICE + (1 - LEAST_PRICE) / (1 + concavity / HALF_PRICE_CURVATURE);

const norm = (x: number, y: number, z: number) => Math.sqrt(x * x + y * y + z * z);

/** Diffuses `width` values per patch over about `reach`. Patches that are wider than that keep theirs. */
function smooth(
  patches: Patches,
  conductance: Float64Array,
  values: Float64Array,
  width: number,
  reach: number,
  rounds: number,
) {
  const { size, ends, area } = patches;
  let now = values;
  for (let round = 0; round < rounds; round++) {
    const total = area.slice();
    const next = now.map((value, at) => value * area[Math.floor(at / width)]);
    for (let arc = 0; arc < ends.length; arc++) {
      const weight = (conductance[arc >> 1] * reach * reach) / rounds;
      total[ends[arc]] += weight;
      for (let i = 0; i < width; i++) next[width * ends[arc] + i] += weight * now[width * ends[arc ^ 1] + i];
    }
    for (let patch = 0; patch < size; patch++)
      for (let i = 0; i < width; i++) next[width * patch + i] /= total[patch];
    now = next;
  }
  return now;
}

/** The largest eigenvalue of each symmetric 3 × 3 tensor, if positive, as the squared length of its eigenvector. */
function valleysOf(tensors: Float64Array): Float64Array {
  const valleys = new Float64Array(tensors.length / 2);
  for (let at = 0; at < tensors.length; at += 6) {
    const mean = (tensors[at] + tensors[at + 1] + tensors[at + 2]) / 3;
    let xx = tensors[at] - mean;
    let yy = tensors[at + 1] - mean;
    let zz = tensors[at + 2] - mean;
    const xy = tensors[at + 3];
    const xz = tensors[at + 4];
    const yz = tensors[at + 5];
    const spread = Math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz)) / 6);
    if (spread < 1e-6) continue;
    const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    const above =
      2 * spread * Math.cos(Math.acos(Math.max(-1, Math.min(1, determinant / (2 * spread ** 3)))) / 3);
    if (mean + above <= 0) continue;
    xx -= above;
    yy -= above;
    zz -= above;
    // Every column of the adjugate of T − λI lies along the eigenvector.
    let x = yy * zz - yz * yz;
    let y = xz * yz - xy * zz;
    let z = xy * yz - xz * yy;
    const second = xx * zz - xz * xz;
    const third = xx * yy - xy * xy;
    if (second > x && second >= third) [x, y, z] = [y, second, xy * xz - xx * yz];
    else if (third > x) [x, y, z] = [z, xy * xz - xx * yz, third];
    const scale = Math.sqrt(mean + above) / (norm(x, y, z) || 1);
    valleys[at / 2] = scale * x;
    valleys[at / 2 + 1] = scale * y;
    valleys[at / 2 + 2] = scale * z;
  }
  return valleys;
}

/** The concave curvature that a cut meets which runs between two patches in the direction (x, y, z). */
export function concavityAlong(
  valleys: Float64Array,
  first: number,
  second: number,
  x: number,
  y: number,
  z: number,
) {
  const a = valleys[3 * first] * x + valleys[3 * first + 1] * y + valleys[3 * first + 2] * z;
  const b = valleys[3 * second] * x + valleys[3 * second + 1] * y + valleys[3 * second + 2] * z;
  return (a * a + b * b) / (2 * (x * x + y * y + z * z) || 1);
}

export function terrainOf(patches: Patches): Terrain {
  const { ends, area, length, bend, centres, middles, chords } = patches;
  const toMiddle = (arc: number) => {
    const patch = 3 * ends[arc];
    const link = 3 * (arc >> 1);
    return norm(
      centres[patch] - middles[link],
      centres[patch + 1] - middles[link + 1],
      centres[patch + 2] - middles[link + 2],
    );
  };
  const step = length.map((_, link) => Math.max(toMiddle(2 * link) + toMiddle(2 * link + 1), 1e-4));
  const span = length.map((full, link) =>
    Math.max(norm(chords[3 * link], chords[3 * link + 1], chords[3 * link + 2]), 0.6 * full),
  );
  const conductance = span.map((value, link) => value / step[link]);
  const density = patches.bending.map((value, at) => value / area[Math.floor(at / 6)]);
  const valleys = valleysOf(smooth(patches, conductance, density, 6, 0.008, 2));
  const concavity = length.map((full, link) => {
    const at = 3 * link;
    const along = concavityAlong(
      valleys,
      ends[2 * link],
      ends[2 * link + 1],
      chords[at],
      chords[at + 1],
      chords[at + 2],
    );
    return Math.max(along, bend[link] / full / CREASE_WIDTH);
  });
  const cost = span.map((value, link) => value * priceAt(concavity[link]));
  const price = area.map((_, patch) => {
    const links = patches.arcs
      .slice(patches.firstArc[patch], patches.firstArc[patch + 1])
      .map((arc) => arc >> 1);
    return sumOver(cost, links) / sumOver(span, links);
  });
  return { ...patches, step, span, concavity, cost, price, valleys };
}

/** As the terrain's `step` and `cost`, for the links between triangles. The valleys guide, and each edge's own angle decides. */
export function edgePrices(faces: Faces, { valleys, patchOfFace }: Terrain) {
  const { ends, area, length, bend, corners } = faces;
  const { positions, triangles } = faces.surface;
  const step = new Float64Array(length.length);
  const cost = new Float64Array(length.length);
  for (let link = 0; link < length.length; link++) {
    const first = ends[2 * link];
    const second = ends[2 * link + 1];
    const from = 3 * triangles[nextCorner(corners[link])];
    const to = 3 * triangles[previousCorner(corners[link])];
    const x = positions[to] - positions[from];
    const y = positions[to + 1] - positions[from + 1];
    const z = positions[to + 2] - positions[from + 2];
    // A centroid lies a third of the height from a side.
    step[link] = Math.min(((2 / 3) * (area[first] + area[second])) / length[link], 1);
    const valley = concavityAlong(valleys, patchOfFace[first], patchOfFace[second], x, y, z);
    const own = Math.max(0, bend[link]) / length[link] / (CREASE_WIDTH / 4);
    cost[link] = length[link] * priceAt((valley + own) / 2);
  }
  return { step, cost };
}
