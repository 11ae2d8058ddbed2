import { createCpuBackend } from '../backend/cpu/cpu-backend.js';
import type { Work, Precision } from '../backend/public-types.js';
import type { ComputeBackend, Eigenbasis } from '../backend/types.js';
import { addWork } from '../backend/work.js';
import type { Laplacian } from '../mesh/types.js';
import { factorize, SHIFT } from '../sparse/factor.js';
import { borrowPattern } from '../sparse/pattern.js';
import { MeshMserError } from '../support/errors.js';
import { checkpoint, Stopwatch, type TaskOptions, type Timings } from '../support/task.js';
import { solveDense } from './dense-solve.js';
import { iterate, type Eigenpairs } from './lanczos.js';
import { planIteration, expectedPairs, wantedPairs, type SpectrumTarget } from './plan.js';

/**
 * In f32 an eigenvalue's relative error is about 10⁻¹⁰·λ, at area 1. By Weyl's law this is λ₈₀₀₀: only a mesh with nearly
 * all its vertices in a sliver of its area gets there.
 */
const MAX_F32_EIGENVALUE = 1e5;

export interface SolveReport {
  /** Block Lanczos steps; 0 for a dense solve. */
  steps: number;
  restarts: number;
  /** Whether f32 fell short, so that the CPU solved the mesh again in f64. */
  redoneInF64: boolean;
  /** The back end's counters over the solve. They include other solves that ran on it meanwhile. */
  work: Work;
}

export interface Spectrum {
  /** At area 1, ascending from λ₀ = 0. Divide by `area` for the file's units. */
  eigenvalues: Float64Array;
  area: number;
  basis: Eigenbasis;
  timings: Timings;
  report: SolveReport;
}

/** The lowest eigenpairs of Wφ = λAφ on a connected surface. k is raised to 2, and lowered to the number of vertices. */
export async function solveSpectrum(
  backend: ComputeBackend,
  laplacian: Laplacian,
  { k, gap }: SpectrumTarget,
  task: TaskOptions = {},
): Promise<Spectrum> {
  const workBefore = { ...backend.work };
  const watch = new Stopwatch();
  const target = { k: Math.min(Math.max(2, k), laplacian.mass.length), gap };
  const solve = (on: ComputeBackend) => solveVerified(on, laplacian, target, task, watch);
  let pairs =
    backend.precision === 'f32' ? await withinSinglePrecision(solve(backend)) : await solve(backend);
  const redoneInF64 = !pairs;
  pairs ??= await moveTo(backend, await solve(createCpuBackend(backend.runtime, 'f64')));
  task.onProgress?.({ stage: 'eigensolve', fraction: 1 });
  const { eigenvalues, basis, steps, restarts } = pairs;
  const report = { steps, restarts, redoneInF64, work: addWork(backend.work, workBefore, -1) };
  return { eigenvalues, area: laplacian.area, basis, timings: watch.timings, report };
}

/** Null if f32 could not resolve the pairs. */
async function withinSinglePrecision(solve: Promise<Eigenpairs>): Promise<Eigenpairs | null> {
  try {
    const pairs = await solve;
    if (pairs.steps === 0 || pairs.eigenvalues.every((value) => value < MAX_F32_EIGENVALUE)) return pairs;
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

/** Here the eigenvalues start with λ₀. */
async function solveVerified(
  backend: ComputeBackend,
  laplacian: Laplacian,
  target: SpectrumTarget,
  task: TaskOptions,
  watch: Stopwatch,
): Promise<Eigenpairs> {
  const pairs =
    (await solveSparse(backend, laplacian, target, task, watch)) ??
    (await solveSmall(backend, laplacian, target));
  watch.lap('eigensolve');
  try {
    const quotients = await pairs.basis.dirichletEnergies(laplacian);
    watch.lap('verify');
    return { ...pairs, eigenvalues: verifiedEigenvalues(pairs.eigenvalues, quotients, backend.precision) };
  } catch (error) {
    pairs.basis.dispose();
    throw error;
  }
}

/** Null if the mesh is too small for the pairs that it takes. */
async function solveSparse(
  backend: ComputeBackend,
  laplacian: Laplacian,
  target: SpectrumTarget,
  task: TaskOptions,
  watch: Stopwatch,
): Promise<Eigenpairs | null> {
  const { runtime } = backend;
  const size = laplacian.mass.length;
  let iteration = planIteration(backend, size, target, expectedPairs(target));
  if (!iteration) return null;

  await checkpoint(task, 'ordering', 0);
  const { pattern, release } = borrowPattern(runtime, size, laplacian.edges);
  const arena = runtime.arena();
  try {
    watch.lap('ordering');
    await checkpoint(task, 'factor', 0);
    const factor = factorize(runtime, arena, pattern, laplacian, backend.precision);
    watch.lap('factor');
    while (iteration) {
      const pairs = await iterate(backend, factor, iteration, task);
      if (pairs) return pairs;
      iteration = planIteration(backend, size, target, Math.min(target.k - 1, 2 * iteration.most));
    }
    return null;
  } finally {
    arena.dispose();
    release();
  }
}

async function solveSmall(
  backend: ComputeBackend,
  laplacian: Laplacian,
  target: SpectrumTarget,
): Promise<Eigenpairs> {
  const { eigenvalues, eigenvectors } = solveDense(backend.runtime, laplacian, (all) =>
    wantedPairs(target, all),
  );
  const basis = await backend.loadEigenbasis(laplacian.mass.length, eigenvalues.length, eigenvectors);
  return { eigenvalues, basis, steps: 0, restarts: 0 };
}

/** Of λ + σ. Correct pairs agree within about 10⁻⁵; a wrong one is off in its first digits. */
const MAX_DISAGREEMENT = 2e-3;
/** Below this, 1/θ − σ has lost more digits than the Rayleigh quotient, and on a thin neck could even be negative. */
const SMALL_EIGENVALUE = SHIFT / 20;

/** Checks λ₁, λ₂, … against their eigenvectors' Rayleigh quotients, and returns them with λ₀ = 0 in front. */
export function verifiedEigenvalues(
  estimates: Float64Array,
  quotients: Float64Array,
  precision: Precision,
): Float64Array {
  const eigenvalues = new Float64Array(estimates.length + 1);
  estimates.forEach((estimate, index) => {
    const quotient = quotients[index];
    if (!(Math.abs(quotient - estimate) <= MAX_DISAGREEMENT * (estimate + SHIFT))) {
      const finding = `eigenpair ${index + 1} fails its check (${estimate.toPrecision(4)} against ${quotient.toPrecision(4)})`;
      throw new MeshMserError('not-converged', `the eigensolver did not converge: ${finding}; lower k`);
    }
    const value = estimate < SMALL_EIGENVALUE && precision === 'f32' ? quotient : estimate;
    eigenvalues[index + 1] = Math.max(value, eigenvalues[index], Number.EPSILON);
  });
  return eigenvalues;
}
