// A step of refinement: from a point map, fit how one shape goes onto the other; from that, find nearest points again.
// The fit has two halves: a functional map, as in ZoomOut (Melzi et al. 2019), which lets the map slide to where lengths
// agree; and rigid patches, which cannot mirror, and see creases and bulges that no eigenfunction does.
import { multiplyOnCpu } from '../backend/cpu/cpu-dense.js';
import type { Matrix, Neighbours } from '../backend/dense-types.js';
import type { ComputeBackend } from '../backend/types.js';
import { fitMotions, move, PARTNER_COLUMNS, type Pose } from './bend.js';
import { addRow, beside, corner, zeros, type Block } from './matrices.js';
import type { Sites } from './sites.js';

export type Engine = Pick<ComputeBackend, 'dense' | 'runtime'>;

/** One for each shape. */
export type Both<Value> = readonly [Value, Value];

export const forBoth = <Value>(make: (side: 0 | 1) => Value): Both<Value> => [make(0), make(1)];

/** A map in both directions between the sites of one level. */
export interface SiteMap extends Neighbours {
  level: number;
}

export interface Candidate extends SiteMap {
  /** The features that this map first came from, at the sites of its first level. */
  guide: Both<Matrix>;
  /** The points that the map pairs, without guide or pins, and the step that made them. */
  points: Both<Matrix>;
  step?: Step;
}

export interface Step {
  level: number;
  /** How many eigenfunctions, if the shapes have as many. */
  modes: number;
  /** The weight of positions, normals and curvature, against 1 for all eigenfunctions together. */
  form: number;
  /** The weight of the guide, on the first level alone. */
  guide: number;
}

export interface Problem {
  engine: Engine;
  shapes: Both<Sites>;
  /** A column per landmark, which rises towards it. */
  pins: Both<Matrix>;
}

// Under a `form` of 1, at area 1.
const POSITION_WEIGHT = 20;
const NORMAL_WEIGHT = 0.6;
const CURVATURE_WEIGHT = 0.6;
/** Nearest points creep. A step that repeats the last goes on by this share of the way that it came. */
const MOMENTUM = 0.8;
/** Small singular values stay short of 1, so that what the shapes do not share counts less. */
const NEWTON_ROUNDS = 3;

/** Newton and Schulz's iteration towards the nearest orthogonal matrix. */
function orthogonalize({ runtime }: Engine, matrix: Matrix): Matrix {
  const { columns } = matrix;
  for (let round = 0; round < NEWTON_ROUNDS; round++) {
    const factor = multiplyOnCpu(runtime, { left: matrix, right: matrix, transposed: true });
    const { values } = factor;
    // It diverges from singular values above √3, whose squares the largest row sum bounds.
    let bound = 0;
    for (let row = 0; round === 0 && row < columns; row++) {
      let sum = 0;
      for (let at = row * columns; at < (row + 1) * columns; at++) sum += Math.abs(values[at]);
      bound = Math.max(bound, sum);
    }
    const shrink = 1 / Math.sqrt(Math.max(1, bound / 2.9));
    const scale = -0.5 * shrink ** 3;
    for (let at = 0; at < values.length; at++) values[at] *= scale;
    for (let row = 0; row < columns; row++) values[row * columns + row] += 1.5 * shrink;
    matrix = multiplyOnCpu(runtime, { left: matrix, right: factor });
  }
  return matrix;
}

/** Per site of the first shape, the sum by area of the second's `values` at its partners in both directions. */
function partnerSums(
  shapes: Both<Sites>,
  { level, forward, backward }: SiteMap,
  values: Matrix,
  columns: number,
) {
  const sums = zeros(forward.length, columns);
  const [own, theirs] = shapes.map(({ levels }) => levels[level].areas);
  for (let site = 0; site < forward.length; site++) addRow(sums, site, own[site] / 2, values, forward[site]);
  for (let site = 0; site < backward.length; site++)
    addRow(sums, backward[site], theirs[site] / 2, values, site);
  return sums;
}

/** A row for each of the first shape's first `count` sites: the motion that takes it onto the second shape. */
export function motionsOf(shapes: Both<Sites>, map: SiteMap, count: number): Matrix {
  const [first, { positions, normals }] = shapes;
  const ones = zeros(map.backward.length, 1);
  ones.values.fill(1);
  const pose = beside(
    ones.rows,
    [ones, positions, normals].map((matrix) => [matrix, 1]),
  );
  return fitMotions(first.patches, first, partnerSums(shapes, map, pose, PARTNER_COLUMNS), count);
}

function overshoot(now: Matrix, before: Matrix): Matrix {
  const values = now.values.slice();
  for (let at = 0; at < values.length; at++) values[at] += MOMENTUM * (values[at] - before.values[at]);
  return { ...now, values };
}

/** One step for several candidates of one level. */
export async function refine(
  { engine, shapes, pins }: Problem,
  candidates: Candidate[],
  step: Step,
): Promise<Candidate[]> {
  const [first, second] = shapes;
  const { level, form } = step;
  const modes = Math.min(step.modes, first.basis.columns, second.basis.columns);
  const counts = forBoth((side) => shapes[side].levels[level].count);
  const known = corner(first.basis, candidates[0].forward.length, modes);
  const fits = await engine.dense.multiply(
    candidates.map((map) => ({
      left: known,
      right: partnerSums(shapes, map, second.basis, modes),
      transposed: true,
    })),
  );
  const left = known.rows === counts[0] ? known : corner(first.basis, counts[0], modes);
  const aligned = await engine.dense.multiply(
    fits.map((fit) => ({ left, right: orthogonalize(engine, fit) })),
  );

  const embed = (side: 0 | 1, basis: Matrix, { positions, normals }: Pose) =>
    beside(counts[side], [
      [basis, 1 / Math.sqrt(modes), modes],
      [positions, form * POSITION_WEIGHT],
      [normals, form * NORMAL_WEIGHT],
      [shapes[side].levels[level].curvature, form * CURVATURE_WEIGHT],
    ]);
  const target = embed(1, second.basis, second);
  const points = candidates.map((map, index) =>
    embed(0, aligned[index], move(first, motionsOf(shapes, map, counts[0]))),
  );
  const searches = candidates.map((map, index) => {
    const own = [map.step === step ? overshoot(points[index], map.points[0]) : points[index], target];
    return forBoth((side) => {
      const more: Block[] = step.guide > 0 ? [[map.guide[side], step.guide]] : [];
      if (pins[side].columns > 0) more.push([pins[side], (0.5 + form) * POSITION_WEIGHT]);
      return more.length > 0 ? beside(counts[side], [[own[side], 1], ...more]) : own[side];
    });
  });
  return (await engine.dense.nearest(searches)).map((map, index) => ({
    ...candidates[index],
    ...map,
    level,
    step,
    points: [points[index], target],
  }));
}
