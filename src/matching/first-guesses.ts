// Rough maps to start from: one for each plausible way to pair the tips of two shapes, and some rigid ones.
import type { DenseAlgebra, Matrix } from '../backend/dense-types.js';
import { move, type Pose } from './bend.js';
import { beside, corner, zeros } from './matrices.js';
import { forBoth, type Both, type Candidate } from './refine.js';
import type { Sites } from './sites.js';

/** Vertices of one shape that may be paired with the other's: some landmarks, then the tips. */
interface Anchors {
  vertices: number[];
  /** Per anchor, the distance to each vertex. */
  distances: Float64Array[];
  /** A row per site of the guesses' level, and a column per pair of anchors: see `handedness`. */
  turns: Matrix;
}

/** Per anchor of the first shape, one of the second, or −1. */
type Pairing = number[];
type Guide = Candidate['guide'];

/** Guesses are made, and guide steps, on one level. Integrals are taken on a finer one. */
const GUESS_LEVEL = 1;
const SUM_LEVEL = 3;
const SMOOTHING_MODES = 80;
/** A tip that is nearer than this to a landmark adds nothing, and nor does another landmark. */
const CLEARANCE = 0.2;
const MOST_LANDMARKS = 8;
/** Ears and fingers multiply the pairings, so the main tips are also paired alone. */
const MAIN_TIPS = 5;
const PAIRINGS = 20;
const BEAM = 200;
const HEAT_COST = 0.15;
const UNPAIRED_COST = 0.5;
/** With less, a body that bends forward is guessed back to front, as that shortens the paths over its belly. */
const TURN_WEIGHT = 1.2;
const RIGID_WEIGHTS = { position: 3, normal: 0.2 };

/** The column of anchors i < j. */
const pairColumn = (i: number, j: number) => (j * (j - 1)) / 2 + i;

/**
 * For each pair of anchors, n · (∇dᵢ × ∇dⱼ), smoothed. It tells the two sides of the path between them apart, and changes
 * sign in a mirror. Over a triangle its integral is the signed area of the triangle's image under (dᵢ, dⱼ).
 */
async function handedness(dense: DenseAlgebra, sites: Sites, distances: Float64Array[]): Promise<Matrix> {
  const { count, triangles } = sites.levels[SUM_LEVEL];
  const turns = zeros(count, Math.max(1, pairColumn(0, distances.length)));
  const { values, columns } = turns;
  const [along, across] = [0, 0].map(() => new Float64Array(distances.length));
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at];
    const b = triangles[at + 1];
    const c = triangles[at + 2];
    for (let j = 0, column = 0; j < distances.length; j++) {
      const start = distances[j][sites.vertices[a]];
      along[j] = distances[j][sites.vertices[b]] - start;
      across[j] = distances[j][sites.vertices[c]] - start;
      for (let i = 0; i < j; i++, column++) {
        const share = (along[i] * across[j] - across[i] * along[j]) / 6;
        values[a * columns + column] += share;
        values[b * columns + column] += share;
        values[c * columns + column] += share;
      }
    }
  }
  const basis = corner(sites.basis, count, Math.min(SMOOTHING_MODES, sites.basis.columns));
  const [right] = await dense.multiply([{ left: basis, right: turns, transposed: true }]);
  const left = corner(basis, sites.levels[GUESS_LEVEL].count, basis.columns);
  return (await dense.multiply([{ left, right }]))[0];
}

async function anchorsOf(
  dense: DenseAlgebra,
  sites: Sites,
  landmarks: number[],
  known: Float64Array[],
): Promise<Anchors> {
  const tips = sites.tips.filter((tip) => known.every((distance) => distance[tip] > CLEARANCE));
  const distances = [...known, ...tips.map((vertex) => sites.paths.from([vertex]).distance)];
  return { vertices: [...landmarks, ...tips], distances, turns: await handedness(dense, sites, distances) };
}

/**
 * Pairs the first `count` anchors, by a beam search. A pair costs by how far its heat, and its distances to the earlier
 * pairs, differ between the shapes.
 */
function rankPairings(
  shapes: Both<Sites>,
  [first, second]: Both<Anchors>,
  fixed: number,
  count: number,
): Pairing[] {
  const lengthCost = 4 / Math.min(count, second.vertices.length);
  const costOf = (pairing: Pairing, anchor: number, image: number) => {
    let cost = 0;
    for (let other = 0; other < pairing.length; other++) {
      if (pairing[other] < 0) continue;
      const own = first.distances[anchor][first.vertices[other]];
      const theirs = second.distances[image][second.vertices[pairing[other]]];
      cost += (lengthCost * Math.abs(own - theirs)) / (own + theirs || 1);
    }
    shapes[0].heats.forEach((heat, scale) => {
      const ratio = (1 + heat[first.vertices[anchor]]) / (1 + shapes[1].heats[scale][second.vertices[image]]);
      cost += HEAT_COST * Math.abs(Math.log(ratio));
    });
    return cost;
  };
  let beam = [{ pairing: Array.from({ length: fixed }, (_, anchor) => anchor), cost: 0 }];
  for (let anchor = fixed; anchor < count; anchor++) {
    const options: { pairing: Pairing; image: number; cost: number }[] = [];
    for (const { pairing, cost } of beam) {
      for (let image = 0; image < second.vertices.length; image++) {
        if (!pairing.includes(image))
          options.push({ pairing, image, cost: cost + costOf(pairing, anchor, image) });
      }
      options.push({ pairing, image: -1, cost: cost + UNPAIRED_COST });
    }
    const best = options.sort((a, b) => a.cost - b.cost).slice(0, BEAM);
    beam = best.map(({ pairing, image, cost }) => ({ pairing: [...pairing, image], cost }));
  }
  // A pairing that only leaves out some pairs of a better one would lead to the same map.
  const kept: Pairing[] = [];
  for (const { pairing } of beam) {
    const isNew = (better: Pairing) =>
      pairing.some((image, anchor) => image >= 0 && image !== better[anchor]);
    if (kept.length < PAIRINGS && [[], ...kept].every(isNew)) kept.push(pairing);
  }
  return kept;
}

function featuresOf(sites: Sites, { distances, turns }: Anchors, chosen: number[]): Matrix {
  const { count, areas } = sites.levels[GUESS_LEVEL];
  const features = zeros(count, chosen.length + pairColumn(0, chosen.length));
  const { values, columns } = features;
  const turnWeight = TURN_WEIGHT / Math.sqrt(chosen.length * (chosen.length - 1));
  let column = 0;
  chosen.forEach((anchor, index) => {
    const distance = distances[anchor];
    // Against its mean, as the limbs of two shapes differ in length.
    let mean = 0;
    for (let site = 0; site < count; site++) mean += areas[site] * distance[sites.vertices[site]];
    const weight = 1 / (mean * Math.sqrt(chosen.length));
    for (let site = 0; site < count; site++)
      values[site * columns + column] = weight * distance[sites.vertices[site]];
    column++;
    for (const other of chosen.slice(0, index)) {
      const from = pairColumn(Math.min(other, anchor), Math.max(other, anchor));
      const factor = other < anchor ? turnWeight : -turnWeight;
      for (let site = 0; site < count; site++)
        values[site * columns + column] = factor * turns.values[site * turns.columns + from];
      column++;
    }
  });
  return features;
}

const cross = (u: number[], v: number[]) =>
  u.map((_, x) => u[(x + 1) % 3] * v[(x + 2) % 3] - u[(x + 2) % 3] * v[(x + 1) % 3]);
const dot = (u: number[], v: number[]) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];

/** The principal axes of a shape, longest first, as a right-handed frame. By power iteration. */
function axesOf({ positions, levels }: Sites): number[][] {
  const moments = [0, 1, 2].map(() => [0, 0, 0]);
  levels[SUM_LEVEL].areas.forEach((area, site) => {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++)
        moments[i][j] += area * positions.values[3 * site + i] * positions.values[3 * site + j];
    }
  });
  const axes: number[][] = [];
  // From a start that lies in no plane of symmetry that a file is likely to have.
  for (let axis of [
    [0.8, 0.5, 0.33],
    [-0.31, 0.9, -0.43],
  ]) {
    for (let round = 0; round < 100; round++) {
      const before = axis;
      axis = moments.map((row, x) => dot(row, before) + 1e-9 * before[x]);
      for (const longer of axes) axis = cross(cross(longer, axis), longer);
      const length = Math.hypot(...axis);
      axis = axis.map((value) => value / length);
    }
    axes.push(axis);
  }
  return [...axes, cross(axes[0], axes[1])];
}

/** The 24 rotations that lay the axes of one shape along those of the other. They serve bones, brains and the like. */
function rigidGuides(shapes: Both<Sites>): Guide[] {
  const [own, theirs] = shapes.map(axesOf);
  const directions = theirs.flatMap((axis) => [axis, axis.map((value) => -value)]);
  const frames = directions.flatMap((u) =>
    directions.flatMap((v) => (Math.abs(dot(u, v)) < 0.5 ? [[u, v, cross(u, v)]] : [])),
  );
  const counts = shapes.map(({ levels }) => levels[GUESS_LEVEL].count);
  const embed = (count: number, { positions, normals }: Pose) =>
    beside(count, [
      [positions, RIGID_WEIGHTS.position],
      [normals, RIGID_WEIGHTS.normal],
    ]);
  const target = embed(counts[1], shapes[1]);
  return frames.map((frame) => {
    const motions = zeros(counts[0], 12);
    for (let at = 0; at < 9; at++)
      motions.values[at] = frame.reduce((sum, axis, i) => sum + axis[Math.floor(at / 3)] * own[i][at % 3], 0);
    for (let site = 1; site < counts[0]; site *= 2) motions.values.copyWithin(12 * site, 0, 12 * site);
    return [embed(counts[0], move(shapes[0], motions)), target];
  });
}

/** Pairs of vertices that every map keeps, and per shape and pair the distance to each vertex. */
export interface Landmarks {
  pairs: readonly Both<number>[];
  distances: Both<Float64Array[]>;
}

/** Families of guesses. Their residuals can be compared only within a family. */
export async function firstGuesses(
  dense: DenseAlgebra,
  shapes: Both<Sites>,
  { pairs, distances }: Landmarks,
): Promise<Candidate[][]> {
  const spread: number[] = [];
  pairs.forEach(([vertex], index) => {
    const isClear = spread.every((other) => distances[0][other][vertex] > CLEARANCE);
    if (isClear && spread.length < MOST_LANDMARKS) spread.push(index);
  });
  const anchorsFor = (side: 0 | 1) =>
    anchorsOf(
      dense,
      shapes[side],
      spread.map((index) => pairs[index][side]),
      spread.map((index) => distances[side][index]),
    );
  const anchors = [await anchorsFor(0), await anchorsFor(1)] as const;
  const all = anchors[0].vertices.length;
  const counts = new Set([all, Math.min(all, Math.max(MAIN_TIPS, spread.length))]);
  const families = [...counts].map((count) =>
    rankPairings(shapes, anchors, spread.length, count).map((pairing): Guide => {
      const paired = pairing.flatMap((image, anchor) => (image < 0 ? [] : anchor));
      const chosen = [paired, paired.map((anchor) => pairing[anchor])];
      return forBoth((side) => featuresOf(shapes[side], anchors[side], chosen[side]));
    }),
  );
  const keepsLandmarks = ({ forward }: Candidate) =>
    spread.every((index) => {
      const image = forward[shapes[0].levels[GUESS_LEVEL].cellOf[pairs[index][0]]];
      return distances[1][index][shapes[1].vertices[image]] < CLEARANCE;
    });
  const guess = async (guides: Guide[]): Promise<Candidate[]> => {
    const maps = await dense.nearest(guides);
    return maps.map((map, index) => ({
      ...map,
      level: GUESS_LEVEL,
      guide: guides[index],
      points: guides[index],
    }));
  };
  const guesses = [(await guess(rigidGuides(shapes))).filter(keepsLandmarks)];
  for (const guides of families) guesses.push(await guess(guides));
  return guesses;
}
