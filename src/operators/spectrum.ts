// A surface's Laplacian as an eigenproblem. It is stated at area 1, where one shift and one law of growth suit every
// surface, and where f32 has room whatever the file's unit.
import type { ComputeBackend } from '../backend/types.js';
import { wantedPairs as pairsFor, type Target } from '../eigen/plan.js';
import { hasNullVector, type Eigenproblem } from '../eigen/problem.js';
import { solveEigenproblem, type Solution } from '../eigen/solve.js';
import type { Laplacian } from '../mesh/types.js';
import { MeshMserError } from '../support/errors.js';
import type { TaskOptions } from '../support/task.js';

/** Near λ₁ of a compact shape. */
const SHIFT = 10;

/** How much of the spectrum is wanted, at area 1. */
export interface SpectrumTarget {
  /** Counts φ₀. With `gap`, the most that is allowed. */
  k: number;
  /** End with the first eigenvalue that lies more than this above λ₁. */
  gap?: number;
  /** As in `Target`. */
  decay?: number;
  thenInFull?: boolean;
}

export interface Spectrum extends Solution {
  /** At area 1, ascending; with a free boundary from λ₀ = 0, whose constant φ₀ the basis leaves out. Divide by `area` for the file's units. */
  eigenvalues: Float64Array;
  area: number;
}

/** The pairs after φ₀. Their number is guessed by Weyl's law, λᵢ ≈ 4πi; limbs add a few low eigenvalues. */
export function targetOf({ k, gap, decay, thenInFull }: SpectrumTarget): Target & { expected: number } {
  if (gap === undefined) return { count: k - 1, expected: k - 1, highest: 4 * Math.PI * k };
  return {
    count: k - 1,
    gap,
    decay,
    thenInFull,
    expected: Math.min(k - 1, Math.ceil((1.05 * gap) / (4 * Math.PI)) + 3),
  };
}

/** How many of the ascending λ₁, λ₂, … a target asks for; more than are given, if they do not reach its gap. */
export const wantedPairs = (target: SpectrumTarget, eigenvalues: Float64Array): number =>
  pairsFor(targetOf(target), eigenvalues);

/** Per vertex, its row in the problem, or −1 where it is held at 0. */
export function solvedRows({ mass, isFixed }: Laplacian): Int32Array {
  let rows = 0;
  return new Int32Array(mass.length).map((_, vertex) => (isFixed?.[vertex] ? -1 : rows++));
}

export const solvedCount = ({ mass, isFixed }: Laplacian): number =>
  mass.length - (isFixed?.reduce((sum, fixed) => sum + fixed, 0) ?? 0);

/** Why the boundary cannot be held at 0, if it cannot. */
export function faultOfBoundary(laplacian: Laplacian): MeshMserError | undefined {
  const refuse = (message: string) => new MeshMserError('invalid-option', message);
  if (!laplacian.isFixed) return undefined;
  if (!laplacian.isFixed.includes(1))
    return refuse(
      'The surface is closed, so it has no boundary to hold at 0. Use boundary neumann, or cut it open with a mask.',
    );
  if (!laplacian.isFixed.includes(0))
    return refuse(
      'Every vertex lies on the boundary, so dirichlet leaves nothing to solve for. Use a finer mesh, or boundary neumann.',
    );
  return undefined;
}

/** Strikes out the fixed rows and columns. An edge to one of them stays in the row sum of its other end. */
function withoutFixed({ edges, stiffness, mass, shift }: Eigenproblem, rowOf: Int32Array): Eigenproblem {
  const isInner = (edge: number) => rowOf[edges[2 * edge]] >= 0 && rowOf[edges[2 * edge + 1]] >= 0;
  const reduced = (weights: Float64Array | undefined, rowSums: Float64Array) => {
    for (let end = 0; weights && end < edges.length; end++) {
      if (rowOf[edges[end ^ 1]] < 0) rowSums[edges[end]] += weights[end >> 1];
    }
    return rowSums.filter((_, vertex) => rowOf[vertex] >= 0);
  };
  const inner = (weights: Float64Array) => weights.filter((_, edge) => isInner(edge));
  return {
    edges: edges.filter((_, end) => isInner(end >> 1)).map((vertex) => rowOf[vertex]),
    stiffness: {
      weights: inner(stiffness.weights),
      rowSums: reduced(stiffness.weights, new Float64Array(rowOf.length)),
    },
    mass: { weights: mass.weights && inner(mass.weights), rowSums: reduced(mass.weights, mass.rowSums) },
    shift,
  };
}

/** The mass is counted in `unit`s of area: by default, the surface's own. */
export function problemOf(laplacian: Laplacian, unit = laplacian.area): Eigenproblem {
  const { edges, weights, mass, massCouplings, isFixed } = laplacian;
  const rowSums = new Float64Array(mass.length);
  for (let vertex = 0; vertex < mass.length; vertex++) rowSums[vertex] = mass[vertex] / unit;
  const massWeights = massCouplings?.map((coupling) => -coupling / unit);
  const free = { edges, stiffness: { weights }, mass: { weights: massWeights, rowSums }, shift: SHIFT };
  return isFixed ? withoutFixed(free, solvedRows(laplacian)) : free;
}

/** The lowest eigenpairs of Wφ = λAφ on a connected surface: at least one that is not constant, and at most all. */
export async function solveSpectrum(
  backend: ComputeBackend,
  laplacian: Laplacian,
  { k, ...rest }: SpectrumTarget,
  task: TaskOptions = {},
): Promise<Spectrum> {
  const fault = faultOfBoundary(laplacian);
  if (fault) throw fault;
  const problem = problemOf(laplacian);
  const known = hasNullVector(problem) ? [0] : [];
  const target = hasNullVector(problem) ? targetOf({ ...rest, k: Math.max(2, k) }) : { count: k };
  const solution = await solveEigenproblem(backend, problem, target, task);
  const withKnown = ({
    eigenvalues,
    settled,
    basis,
  }: Pick<Solution, 'eigenvalues' | 'settled' | 'basis'>) => ({
    eigenvalues: Float64Array.of(...known, ...eigenvalues),
    settled: known.length + settled,
    basis,
  });
  const weighted = solution.weighted && withKnown(solution.weighted);
  return { ...solution, ...withKnown(solution), weighted, area: laplacian.area };
}
