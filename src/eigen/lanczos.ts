// Shift-invert block Lanczos with full reorthogonalisation and thick restart, on the operator of problem.ts.
import type { ComputeBackend, Eigenbasis, KrylovOperator } from '../backend/types.js';
import { MeshMserError } from '../support/errors.js';
import { checkpoint, type TaskOptions } from '../support/task.js';
import { BandEigen } from './band-eigen.js';
import { LanczosBasis } from './lanczos-basis.js';
import { expectedBasisSize, roundUp, wantedPairs, type Iteration } from './plan.js';

/** A Ritz pair has converged when its residual is at most this times θ. Its eigenvalue's error is about the square. */
const TOLERANCE = { f32: 1e-4, f64: 1e-8 };
/** Ritz values this close, relatively, may be copies of one eigenvalue. */
const CLUSTER_WIDTH = 1e-3;
const MAX_RESTARTS = 40;
/** Of their distance from −σ. Eigenvalues that all lie within this are nearly one to the operator. */
const CROWDED = 1 / 20;

export interface ShiftedIteration extends Iteration {
  /** The operator's σ. */
  shift: number;
  mayMoveShift?: boolean;
  maxRestarts?: number;
}

export interface Eigenpairs {
  eigenvalues: Float64Array;
  basis: Eigenbasis;
  shift: number;
  steps: number;
  restarts: number;
}

/** The pairs, or why the iteration must start again: the target needs more than `most`, or another shift. */
type Outcome = Eigenpairs | { outgrown: true } | { betterShift: number };

export async function iterate(
  backend: ComputeBackend,
  operator: KrylovOperator,
  iteration: ShiftedIteration,
  task: TaskOptions,
): Promise<Outcome> {
  const { width, capacity } = iteration;
  const space = await backend.createKrylovSpace(operator, width, capacity / width + 1);
  try {
    return await converge(backend, new LanczosBasis(space, width, capacity), operator, iteration, task);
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
  const { shift } = iteration;
  const tolerance = TOLERANCE[backend.precision];
  const expectedSize = expectedBasisSize(iteration.expected, width);
  let checkAt = expectedSize;
  /** The Ritz values from before the latest search for missed copies. */
  let locked: Float64Array | undefined;

  for (let checks = 1; basis.restarts <= (iteration.maxRestarts ?? MAX_RESTARTS); checks++) {
    while (basis.size < Math.min(checkAt, capacity)) {
      await basis.step();
      await checkpoint(task, 'eigensolve', Math.min(0.95, (0.85 * basis.steps * width) / expectedSize));
    }
    const projection = await basis.projection();
    const scratch = backend.runtime.arena();
    try {
      const ritz = new BandEigen(backend.runtime, scratch, projection);
      const { values } = ritz;
      const residuals = ritz.lastRowsTimes(basis.coupling, width);
      const eigenvalues = values.map((value) => 1 / value - shift);
      const wanted = wantedPairs(iteration.target, eigenvalues);
      if (wanted > iteration.most) return { outgrown: true };
      const betterShift = iteration.mayMoveShift ? closerShift(shift, hasNullVector ? 0 : eigenvalues[0], eigenvalues[wanted]) : shift;
      if (betterShift !== shift) return { betterShift };

      // A block finds at most `width` copies of an eigenvalue. Where it found that many, the converged pairs are locked and
      // a new random block is iterated until the pair after them has converged too.
      const whole = roundUp(wanted, width);
      const suspect = hasCluster(values, wanted, width) && !(locked && agree(locked, values, wanted));
      const goal = Math.max(suspect ? whole : wanted, locked ? locked.length + 1 : 0);
      const missing = goal - countConverged(values, residuals, width, goal, tolerance);
      if (missing === 0 && !suspect) {
        const { steps, restarts } = basis;
        return {
          eigenvalues: eigenvalues.slice(0, wanted),
          basis: await basis.finish(ritz.vectors(wanted), wanted),
          shift,
          steps,
          restarts,
        };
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

function countConverged(
  values: Float64Array,
  residuals: Float64Array,
  width: number,
  goal: number,
  tolerance: number,
): number {
  let count = 0;
  for (let rank = 0; rank < Math.min(goal, values.length); rank++) {
    let square = 0;
    for (let index = rank * width; index < (rank + 1) * width; index++) square += residuals[index] ** 2;
    if (Math.sqrt(square) <= tolerance * values[rank]) count++;
  }
  return count;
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
