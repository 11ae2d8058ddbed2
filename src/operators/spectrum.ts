// A surface's Laplacian as an eigenproblem. It is stated at area 1, where one shift and one law of growth suit every
// surface, and where f32 has room whatever the file's unit.
import type { ComputeBackend } from '../backend/types.js';
import { wantedPairs as pairsFor, type Target } from '../eigen/plan.js';
import type { Eigenproblem } from '../eigen/problem.js';
import { solveEigenproblem, type Solution } from '../eigen/solve.js';
import type { Laplacian } from '../mesh/types.js';
import type { TaskOptions } from '../support/task.js';

/** Near λ₁ of a compact shape. */
const SHIFT = 10;

/** How much of the spectrum is wanted, at area 1. */
export interface SpectrumTarget {
  /** Counts φ₀. With `gap`, the most that is allowed. */
  k: number;
  /** End with the first eigenvalue that lies more than this above λ₁. */
  gap?: number;
}

export interface Spectrum extends Solution {
  /** At area 1, ascending from λ₀ = 0. Divide by `area` for the file's units. */
  eigenvalues: Float64Array;
  area: number;
}

/** The pairs after φ₀. Their number is guessed by Weyl's law, λᵢ ≈ 4πi; limbs add a few low eigenvalues. */
export function targetOf({ k, gap = Infinity }: SpectrumTarget): Required<Target> {
  return { count: k - 1, gap, expected: Math.min(k - 1, Math.ceil((1.05 * gap) / (4 * Math.PI)) + 3) };
}

/** How many of the ascending λ₁, λ₂, … a target asks for; more than are given, if they do not reach its gap. */
export const wantedPairs = (target: SpectrumTarget, eigenvalues: Float64Array): number =>
  pairsFor(targetOf(target), eigenvalues);

export function problemOf({ edges, weights, mass, area }: Laplacian): Eigenproblem {
  const rowSums = new Float64Array(mass.length);
  for (let vertex = 0; vertex < mass.length; vertex++) rowSums[vertex] = mass[vertex] / area;
  return { edges, stiffness: { weights }, mass: { rowSums }, shift: SHIFT };
}

/** The lowest eigenpairs of Wφ = λAφ on a connected surface. k is raised to 2, and lowered to the number of vertices. */
export async function solveSpectrum(
  backend: ComputeBackend,
  laplacian: Laplacian,
  { k, gap }: SpectrumTarget,
  task: TaskOptions = {},
): Promise<Spectrum> {
  const target = targetOf({ k: Math.max(2, k), gap });
  const solution = await solveEigenproblem(backend, problemOf(laplacian), target, task);
  return { ...solution, eigenvalues: Float64Array.of(0, ...solution.eigenvalues), area: laplacian.area };
}
