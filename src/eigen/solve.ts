// The lowest eigenpairs of a stated problem: which method takes it, the check of the result, and what is tried next.
import { createCpuBackend } from '../backend/cpu/cpu-backend.js';
import type { Work } from '../backend/public-types.js';
import type { ComputeBackend, Eigenbasis } from '../backend/types.js';
import { addWork } from '../backend/work.js';
import { borrowPattern } from '../sparse/pattern.js';
import { concatenate } from '../support/arrays.js';
import { MeshMserError } from '../support/errors.js';
import { checkpoint, Stopwatch, type TaskOptions, type Timings } from '../support/task.js';
import type { Precision } from '../wasm/reals.js';
import { solveDense } from './dense-solve.js';
import { iterate, type Eigenpairs } from './lanczos.js';
import { planIteration, wantedPairs, type Target } from './plan.js';
import { hasNullVector, shiftInvert, sizeOf, type Eigenproblem } from './problem.js';

// These two are in units of the distance from −σ to the lowest eigenvalue.
/** In f32 an eigenvalue's relative error is about 10⁻⁹ for each unit of λ + σ. */
const MAX_F32_EIGENVALUE = 1e4;
/** How far f32 blurs a small eigenvalue, before the Rayleigh quotient sharpens it. */
const F32_BLUR = 3e-7;
/** The relative error at which f32 has fallen short. */
const MAX_F32_ERROR = 1e-4;
/** Of λ + σ. Correct pairs agree within about 10⁻⁵; a wrong one is off in its first digits. */
const MAX_DISAGREEMENT = 2e-3;
/** Of σ. Below this, 1/θ − σ has lost more digits than the Rayleigh quotient, and could even be negative. */
const SMALL_EIGENVALUE = 1 / 20;
/** Each move costs a factorisation, and brings the shift up to 20 times closer. */
const MAX_SHIFT_MOVES = 3;
/** When a power of the operator is iterated on, and with what share of the highest eigenvalue as its shift. */
const STEEP = { fromCount: 300, power: 4, shift: 0.4 };

export interface SolveReport {
  /** Block Lanczos steps; 0 for a dense solve. */
  steps: number;
  restarts: number;
  /** Whether f32 fell short, so that the CPU solved the problem again in f64. */
  redoneInF64: boolean;
  /** On a GPU, this solve's share. The CPU's counters include other solves that ran on it meanwhile. */
  work: Work;
}

export interface Solution {
  /** Ascending. A null vector's 0 is left out, as that vector is from the basis. */
  eigenvalues: Float64Array;
  /** How many of the lowest pairs have converged in full: all, unless the target weights them. */
  settled: number;
  /** With ΦᵀMΦ = I. */
  basis: Eigenbasis;
  /** The pairs as a solve that stopped at the target's `decay` gives them, bit for bit. */
  weighted?: Pick<Solution, 'eigenvalues' | 'settled' | 'basis'>;
  timings: Timings;
  report: SolveReport;
}

/** One solve's arguments, and its clock. */
interface Job {
  problem: Eigenproblem;
  target: Target;
  task: TaskOptions;
  watch: Stopwatch;
  weighted?: Eigenpairs;
}

/** The target's count is raised to 1, and lowered to the number of pairs that there are. */
export async function solveEigenproblem(
  backend: ComputeBackend,
  problem: Eigenproblem,
  target: Target,
  task: TaskOptions = {},
): Promise<Solution> {
  const workBefore = { ...backend.work };
  const count = Math.min(Math.max(1, target.count), sizeOf(problem) - Number(hasNullVector(problem)));
  const job: Job = { problem, target: { ...target, count }, task, watch: new Stopwatch() };
  let pairs, weighted;
  try {
    const solving = solveVerified(backend, job);
    pairs = backend.precision === 'f32' ? await withinSinglePrecision(problem, solving) : await solving;
    if (pairs) weighted = job.weighted;
  } finally {
    if (!weighted) job.weighted?.basis.dispose();
  }
  const redoneInF64 = !pairs;
  const again = { ...job, target: { ...job.target, decay: undefined }, weighted: undefined };
  pairs ??= await moveTo(backend, await solveVerified(createCpuBackend(backend.runtime, 'f64'), again));
  task.onProgress?.({ stage: 'eigensolve', fraction: 1 });
  const { eigenvalues, settled, basis, steps, restarts } = pairs;
  const work = basis.work ? { ...basis.work } : addWork(backend.work, workBefore, -1);
  const report = { steps, restarts, redoneInF64, work };
  return { eigenvalues, settled, basis, weighted, timings: job.watch.timings, report };
}

/** Eigenvectors whose eigenvalues lie within the blur mix; further apart, the error falls with the square of it. */
function resolvesInF32(problem: Eigenproblem, { eigenvalues, shift }: Eigenpairs): boolean {
  const distance = shift + (hasNullVector(problem) ? 0 : eigenvalues[0]);
  const blur = F32_BLUR * distance;
  return eigenvalues.every((value, index) => {
    const gap = Math.max(blur, (eigenvalues[index + 1] ?? Infinity) - value);
    return value + shift < MAX_F32_EIGENVALUE * distance && blur ** 2 / gap < MAX_F32_ERROR * value;
  });
}

/** Null if f32 could not resolve the pairs. */
async function withinSinglePrecision(
  problem: Eigenproblem,
  solve: Promise<Eigenpairs>,
): Promise<Eigenpairs | null> {
  try {
    const pairs = await solve;
    if (pairs.steps === 0 || resolvesInF32(problem, pairs)) return pairs;
    pairs.basis.dispose();
  } catch (error) {
    if (!(error instanceof MeshMserError && error.code === 'not-converged')) throw error;
  }
  return null;
}

async function moveTo(backend: ComputeBackend, { basis, ...rest }: Eigenpairs): Promise<Eigenpairs> {
  const values = await basis.read();
  basis.dispose();
  return { ...rest, basis: await backend.loadEigenbasis(basis.vertexCount, basis.count, values) };
}

async function solveVerified(backend: ComputeBackend, job: Job): Promise<Eigenpairs> {
  const pairs = (await solveSparse(backend, job)) ?? (await solveSmall(backend, job));
  job.watch.lap('eigensolve');
  try {
    if (job.weighted) job.weighted = await verified(backend, job.problem, job.weighted);
    const checked = await verified(backend, job.problem, pairs);
    job.watch.lap('verify');
    return checked;
  } catch (error) {
    pairs.basis.dispose();
    throw error;
  }
}

async function verified(
  { precision }: ComputeBackend,
  problem: Eigenproblem,
  pairs: Eigenpairs,
): Promise<Eigenpairs> {
  const eigenvalues = verifiedEigenvalues(
    pairs,
    await pairs.basis.dirichletEnergies(energyTerms(problem)),
    precision,
  );
  if (precision === 'f32') checkLowest(problem, pairs.eigenvalues[0], eigenvalues[0]);
  return { ...pairs, eigenvalues };
}

/** Large weights magnify the rounding of an f32 vector, until its quotient says nothing about a tiny eigenvalue. */
function checkLowest({ stiffness, mass }: Eigenproblem, estimate: number, chosen: number): void {
  if (Math.abs(chosen - estimate) <= MAX_F32_ERROR * chosen) return;
  const total = (values: Float64Array) => values.reduce((sum, value) => sum + Math.abs(value), 0);
  if ((F32_BLUR ** 2 * total(stiffness.weights)) / total(mass.rowSums) <= MAX_F32_ERROR * chosen) return;
  throw new MeshMserError('not-converged', 'f32 cannot resolve the lowest eigenvalue');
}

/** φᵀKφ as a sum over edges: a row sum becomes a loop. */
function energyTerms({ edges, stiffness: { weights, rowSums } }: Eigenproblem) {
  if (!rowSums) return { edges, weights };
  const rows = Uint32Array.from(rowSums.keys()).filter((row) => rowSums[row] !== 0);
  const loops = new Uint32Array(2 * rows.length).map((_, end) => rows[end >> 1]);
  return {
    edges: concatenate(Uint32Array, [edges, loops]),
    weights: concatenate(Float64Array, [weights, Float64Array.from(rows, (row) => rowSums[row])]),
  };
}

/** Checks eigenvalues against their eigenvectors' Rayleigh quotients, and takes the better of the two. */
export function verifiedEigenvalues(
  {
    eigenvalues,
    shift,
    settled = Infinity,
  }: Pick<Eigenpairs, 'eigenvalues' | 'shift'> & { settled?: number },
  quotients: Float64Array,
  precision: Precision,
): Float64Array {
  let previous = Number.EPSILON;
  return eigenvalues.map((estimate, index) => {
    const quotient = quotients[index];
    if (
      index < settled &&
      !(Math.abs(quotient - estimate) <= MAX_DISAGREEMENT * (estimate + Math.abs(shift)))
    ) {
      const finding = `eigenpair ${index + 1} fails its check (${estimate.toPrecision(4)} against ${quotient.toPrecision(4)})`;
      throw new MeshMserError('not-converged', `the eigensolver did not converge: ${finding}; lower k`);
    }
    const isSmall = estimate < SMALL_EIGENVALUE * shift && precision === 'f32';
    return (previous = Math.max(isSmall ? quotient : estimate, previous));
  });
}

/** Null if the problem is too small for the pairs that it takes. */
async function solveSparse(backend: ComputeBackend, job: Job): Promise<Eigenpairs | null> {
  const { problem, target, task, watch } = job;
  const keepWeighted = (pairs: Eigenpairs) => (job.weighted ? pairs.basis.dispose() : (job.weighted = pairs));
  const { runtime, precision } = backend;
  const plain = { shift: problem.shift, power: 1 };
  // On a GPU a solve is the costly part.
  const isSteep = backend.kind === 'cpu' && target.count >= STEEP.fromCount;
  let transform =
    isSteep && target.highest ? { shift: STEEP.shift * target.highest, power: STEEP.power } : plain;
  const plan = (expected: number) =>
    planIteration(backend, problem, target, Math.min(target.count, expected), transform.power > 1);
  let iteration = plan(target.expected ?? Infinity);
  if (!iteration) return null;

  await checkpoint(task, 'ordering', 0);
  const { pattern, release } = borrowPattern(runtime, sizeOf(problem), problem.edges);
  let moves = 0;
  let operator;
  try {
    watch.lap('ordering');
    while (iteration) {
      if (!operator) {
        await checkpoint(task, 'factor', 0);
        operator = shiftInvert(runtime, pattern, problem, precision, transform);
        watch.lap('factor');
      }
      const outcome = await iterate(
        backend,
        operator,
        {
          ...iteration,
          ...transform,
          keepWeighted,
          mayMoveShift: transform.power === 1 && moves < MAX_SHIFT_MOVES,
        },
        task,
      );
      if ('basis' in outcome) return outcome;
      watch.lap('eigensolve');
      if ('outgrown' in outcome) {
        iteration = plan(2 * iteration.most);
        continue;
      }
      transform = 'betterShift' in outcome ? { ...plain, shift: outcome.betterShift } : plain;
      iteration = plan(target.expected ?? Infinity);
      moves++;
      operator.dispose();
      operator = undefined;
    }
    return null;
  } finally {
    operator?.dispose();
    release();
  }
}

async function solveSmall(backend: ComputeBackend, { problem, target }: Job): Promise<Eigenpairs> {
  const { eigenvalues, eigenvectors } = solveDense(backend.runtime, problem, (all) =>
    wantedPairs(target, all),
  );
  const basis = await backend.loadEigenbasis(sizeOf(problem), eigenvalues.length, eigenvectors);
  return {
    eigenvalues,
    basis,
    settled: eigenvalues.length,
    shift: problem.shift,
    power: 1,
    steps: 0,
    restarts: 0,
  };
}
