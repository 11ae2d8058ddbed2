// Shift-invert block Lanczos with full reorthogonalisation and thick restart, on the operator of problem.ts.
import type { ComputeBackend, Eigenbasis, KrylovOperator } from '../backend/types.js';
import { MeshMserError } from '../support/errors.js';
import { checkpoint, type TaskOptions } from '../support/task.js';
import { BandEigen } from './band-eigen.js';
import { LanczosBasis } from './lanczos-basis.js';
import { roundUp, wantedPairs, type Iteration } from './plan.js';
import { eigenvalueOf, type Transform } from './problem.js';

/** A Ritz pair has converged when its residual is at most this times θ. Its eigenvalue's error is about the square. */
const TOLERANCE = { f32: 1e-4, f64: 1e-8 };
/** Where pairs are weighted, the most that a relative residual times its pair's weight may be. */
const WEIGHTED_TOLERANCE = { f32: 3e-7, f64: 1e-9 };
/** How far from orthogonal the small eigenvectors may be: below the rounding of the basis. */
const MIX_TOLERANCE = { f32: 1e-9, f64: 0 };
/** Under a power, a θ this small has too few digits left: the guess at the shift was far off. */
const LEAST_STEEP_THETA = 3e-4;
/** Ritz values this close, relatively, may be copies of one eigenvalue. */
const CLUSTER_WIDTH = 1e-3;
const MAX_RESTARTS = 40;
/** Of their distance from −σ. Eigenvalues that all lie within this are nearly one to the operator. */
const CROWDED = 1 / 20;

export interface ShiftedIteration extends Iteration, Transform {
  mayMoveShift?: boolean;
  /** Takes the weighted pairs of a target that goes on to converge in full. */
  keepWeighted?(pairs: Eigenpairs): void;
  maxRestarts?: number;
}

export interface Eigenpairs extends Transform {
  eigenvalues: Float64Array;
  basis: Eigenbasis;
  /** How many of the lowest have converged in full: all, unless the target weights them. */
  settled: number;
  steps: number;
  restarts: number;
}

/** The pairs, or why the iteration must start again: the target needs more than `most`, or another transform. */
type Outcome = Eigenpairs | { outgrown: true } | { betterShift: number } | { tooSteep: true };

export async function iterate(
  backend: ComputeBackend,
  operator: KrylovOperator,
  iteration: ShiftedIteration,
  task: TaskOptions,
): Promise<Outcome> {
  const { width, capacity } = iteration;
  const space = await backend.createKrylovSpace(operator, width, capacity / width + 1);
  try {
    return await converge(
      backend,
      new LanczosBasis(space, width, capacity, iteration.power, iteration.headStart),
      operator,
      iteration,
      task,
    );
  } finally {
    space.dispose();
  }
}

async function converge(
  backend: ComputeBackend,
  basis: LanczosBasis,
  { hasNullVector }: KrylovOperator,
  iteration: ShiftedIteration,
  task: TaskOptions,
): Promise<Outcome> {
  const { width, capacity } = basis;
  const { shift, power, firstCheck, target } = iteration;
  const tolerance = TOLERANCE[backend.precision];
  let checkAt = firstCheck;
  let { decay } = target;
  /** The Ritz values from before the latest search for missed copies. */
  let locked: Float64Array | undefined;

  for (let checks = 1; basis.restarts <= (iteration.maxRestarts ?? MAX_RESTARTS); checks++) {
    while (basis.size < Math.min(checkAt, capacity)) {
      await basis.step();
      await checkpoint(task, 'eigensolve', Math.min(0.95, (0.85 * basis.steps * width) / firstCheck));
    }
    const projection = await basis.projection();
    const scratch = backend.runtime.arena();
    try {
      const ritz = new BandEigen(backend.runtime, scratch, projection);
      const { values } = ritz;
      const residuals = ritz.lastRowsTimes(basis.coupling, width);
      const eigenvalues = eigenvaluesOf(values, iteration);
      const wanted = wantedPairs(target, eigenvalues);
      if (wanted > iteration.most) return { outgrown: true };
      if (power > 1 && values[Math.floor(0.8 * wanted)] < LEAST_STEEP_THETA) return { tooSteep: true };
      const betterShift = iteration.mayMoveShift
        ? closerShift(shift, hasNullVector ? 0 : eigenvalues[0], eigenvalues[wanted])
        : shift;
      if (betterShift !== shift) return { betterShift };

      // A block finds at most `width` copies of an eigenvalue. Where it found that many, the converged pairs are locked and
      // a new random block is iterated until the pair after them has converged too.
      const whole = roundUp(wanted, width);
      const suspect = hasCluster(values, wanted, width) && !(locked && agree(locked, values, wanted));
      const goal = Math.max(suspect ? whole : wanted, locked ? locked.length + 1 : 0);
      const errors = relativeResiduals(values, residuals, width);
      const isFelt = (rank: number) => {
        if (!decay) return true;
        // The true eigenvalue lies no lower than this.
        const lowest = eigenvalueOf(values[rank] * (1 + errors[rank]), iteration);
        return (
          errors[rank] * Math.exp((eigenvalues[0] - lowest) * decay) > WEIGHTED_TOLERANCE[backend.precision]
        );
      };
      const missing =
        goal -
        errors
          .subarray(0, goal)
          .filter((error, rank) => error <= tolerance || (error < Infinity && !isFelt(rank))).length;
      if (missing === 0 && !suspect) {
        const { steps, restarts } = basis;
        const pairs = {
          eigenvalues: eigenvalues.slice(0, wanted),
          basis: await basis.finish(ritz.vectors(wanted, MIX_TOLERANCE[backend.precision]), wanted),
          settled: Math.min(wanted, (errors.findIndex((error) => error > tolerance) + 1 || Infinity) - 1),
          shift,
          power,
          steps,
          restarts,
        };
        if (!target.thenInFull || pairs.settled === wanted) return pairs;
        iteration.keepWeighted?.(pairs);
        [decay, checkAt] = [undefined, iteration.fullCheck];
        continue;
      }

      let growth = Math.ceil(1.5 * missing);
      if (missing === 0) {
        locked = values.slice(0, whole);
        basis.restart(locked, ritz.vectors(whole));
        growth = 12 * width;
      } else if (basis.size === capacity) {
        const kept = Math.min(roundUp(goal + (capacity - goal) / 4, width), capacity - width);
        basis.restart(values.slice(0, kept), ritz.vectors(kept), residuals);
        growth = Math.max(growth, (capacity - kept) / 2);
      }
      // Past half its budget of checks, a solve takes ever longer strides.
      checkAt =
        basis.size +
        Math.max(growth, width * 2 ** Math.min(4, Math.max(0, checks - backend.checkBudget / 2)));
    } finally {
      scratch.dispose();
    }
  }
  throw new MeshMserError(
    'not-converged',
    `the eigensolver did not converge in ${basis.steps} steps; lower k`,
  );
}

/** Moves −σ up to the wanted eigenvalues if they are crowded. Ritz values lie too high, so it keeps a margin. */
function closerShift(shift: number, lowest: number, firstUnwanted: number): number {
  const [spread, distance] = [firstUnwanted - lowest, lowest + shift];
  return spread < CROWDED * distance ? Math.max(spread, CROWDED * distance) - lowest : shift;
}

/** Per Ritz pair, the length of its residual over θ. */
function relativeResiduals(values: Float64Array, residuals: Float64Array, width: number): Float64Array {
  const errors = new Float64Array(values.length);
  for (let rank = 0; rank < values.length; rank++) {
    let square = 0;
    for (let index = rank * width; index < (rank + 1) * width; index++) square += residuals[index] ** 2;
    errors[rank] = values[rank] > 0 ? Math.sqrt(square) / values[rank] : Infinity;
  }
  return errors;
}

function eigenvaluesOf(thetas: Float64Array, transform: Transform): Float64Array {
  const eigenvalues = new Float64Array(thetas.length);
  for (let rank = 0; rank < thetas.length; rank++) eigenvalues[rank] = eigenvalueOf(thetas[rank], transform);
  return eigenvalues;
}

/** Whether `length` of the first `count` descending values nearly coincide. */
function hasCluster(values: Float64Array, count: number, length: number): boolean {
  return values
    .subarray(length - 1, count)
    .some((value, first) => value >= (1 - CLUSTER_WIDTH) * values[first]);
}

/** Whether the search since `before` added nothing to the first `count` values. */
function agree(before: Float64Array, values: Float64Array, count: number): boolean {
  return (
    count <= before.length &&
    values.subarray(0, count).every((value, rank) => value <= (1 + 1e-6) * before[rank])
  );
}
