// How large a Krylov space a target takes, and whether it fits. Sizes are multiples of the block width.
import type { Precision } from '../backend/public-types.js';
import type { ComputeBackend } from '../backend/types.js';
import { MeshMserError } from '../support/errors.js';
import { bandEigenBytes } from './band-eigen.js';
import { hasNullVector, sizeOf, type Eigenproblem } from './problem.js';

/** Which eigenpairs are wanted. A null vector is not counted. */
export interface Target {
  /** With `gap`, the most that are allowed. */
  count: number;
  /** End with the first eigenvalue that lies more than this above the lowest. */
  gap?: number;
  /** A guess at how many pairs `gap` takes. */
  expected?: number;
  /** A guess at the highest eigenvalue that is wanted. */
  highest?: number;
  /** The pairs will be weighted by e^(−(λ − λ₁) · decay), and so need converge only as far as their weight makes felt. */
  decay?: number;
  /** With `decay`, on the CPU: keeps those pairs as the solution's `weighted`, and goes on until all have converged. */
  thenInFull?: boolean;
}

export interface Iteration {
  target: Target;
  /** The most pairs that it can hold, should the target's gap turn out to need more. */
  most: number;
  width: number;
  capacity: number;
  /** How many more times the operator is applied to a random block before the basis starts with it. */
  headStart: number;
  /** Where the first convergence check falls, and the first for full convergence. */
  firstCheck: number;
  fullCheck: number;
}

/** How many of these ascending eigenvalues the target asks for; more than are given, if they do not reach its gap. */
export function wantedPairs({ count, gap = Infinity }: Target, eigenvalues: Float64Array): number {
  for (let index = 0; index < Math.min(count, eigenvalues.length); index++)
    if (eigenvalues[index] - eigenvalues[0] > gap) return index + 1;
  return count;
}

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** Basis vectors per pair, on surfaces of many kinds: a little under the usual, and enough that a restart is rare. */
const VECTORS_PER_PAIR = { plain: { usual: 2.15, ample: 2.5 }, steep: { usual: 1.42, ample: 1.7 } };
/** Where pairs are weighted by their decay, they take as many vectors as this share of them would in full. */
const WEIGHTY_SHARE = 0.45;

/** For few pairs, each of so many solves on the starting block spares a whole step, and so a block of the basis. */
const HEAD_START = { solves: 2, mostPairs: 64 };

const ampleBasisSize = (pairs: number, width: number, perPair = VECTORS_PER_PAIR.plain.ample): number =>
  roundUp(perPair * pairs + 11 * width, width);

/** The least with which thick restart makes fair progress. */
const leastBasisSize = (pairs: number, width: number): number => roundUp(1.3 * pairs + 6 * width, width);

const TYPICAL_BLOCK_WIDTH = 8;
/** The mesh, its operator, the pattern, a weight and its tree. */
const OTHER_BYTES_PER_VERTEX = 500;

export const bytesPerReal = (precision: Precision): number => (precision === 'f32' ? 4 : 8);

/** Nested dissection of a surface leaves O(log n) entries per row. */
export const expectedFactorEntries = (vertexCount: number): number =>
  vertexCount * Math.max(30, 7 * Math.log2(vertexCount) - 50);

/** About the most bytes that the analysis of a mesh holds at once. */
export function estimateMemory(vertexCount: number, k: number, precision: Precision): number {
  const vectors = Math.min(vertexCount, ampleBasisSize(k, TYPICAL_BLOCK_WIDTH)) + Math.min(vertexCount, k);
  const reals = expectedFactorEntries(vertexCount) + vertexCount * vectors;
  return Math.round(reals * bytesPerReal(precision) + vertexCount * OTHER_BYTES_PER_VERTEX);
}

/** Up to here a dense solve is as quick, and no symmetry can exhaust it. */
const DENSE_ROWS = 200;
/** A Krylov space that fills more of the whole space loses its new directions in rounding. */
const MAX_BASIS_SHARE = 0.7;
/** The small eigenproblem's time grows with the cube of this, and its memory with the square. */
const MAX_PROJECTION_SIZE = 4096;
/** The pattern, and the operator's copy while it is factored or verified. */
const INDEX_BYTES_PER_VERTEX = 200;

/** Sizes the Krylov space to the problem and the memory, or refuses. Null stands for a dense solve. */
export function planIteration(
  backend: ComputeBackend,
  problem: Eigenproblem,
  target: Target,
  expected: number,
  isSteep = false,
): Iteration | null {
  const size = sizeOf(problem);
  // A gap is a guess at the count: leave room for more.
  const most = Math.min(target.count, Math.ceil(1.3 * expected));
  const k = most + Number(hasNullVector(problem));
  const width = backend.blockWidth(expected);
  const least = leastBasisSize(most, width);
  const dense = size <= DENSE_ROWS || least + width > MAX_BASIS_SHARE * size;
  if ((dense ? size : least) > MAX_PROJECTION_SIZE) {
    throw new MeshMserError(
      'limit-exceeded',
      `k = ${k} is more than this solver can hold; lower k to 2000 or less`,
    );
  }
  if (dense) return null;

  const { usual, ample } = VECTORS_PER_PAIR[isSteep ? 'steep' : 'plain'];
  const useful = Math.min(
    ampleBasisSize(most, width, ample),
    MAX_BASIS_SHARE * size - width,
    MAX_PROJECTION_SIZE,
  );
  const vectorBytes = size * bytesPerReal(backend.precision);
  const fixedBytes =
    expectedFactorEntries(size) * bytesPerReal(backend.precision) +
    size * INDEX_BYTES_PER_VERTEX +
    (roundUp(most, width) + 2 * width) * vectorBytes +
    bandEigenBytes(useful);
  const budget = backend.memoryBudget();
  const capacity = Math.floor(Math.min(useful, (budget - fixedBytes) / vectorBytes) / width) * width;
  if (capacity < least) {
    const gigabytes = (bytes: number) => `${(bytes / 1e9).toFixed(1)} GB`;
    const need = `${size} vertices at k = ${k} need about ${gigabytes(fixedBytes + least * vectorBytes)}`;
    const advice = `lower k or set maxVertices${backend.runtime.isLimited ? ', or raise ulimit -v' : ''}${backend.precision === 'f64' ? ', or use precision f32' : ''}`;
    throw new MeshMserError(
      'out-of-memory',
      `${need}, and the ${backend.kind.toUpperCase()} back end has ${gigabytes(budget)}; ${advice}`,
    );
  }
  const headStart = expected <= HEAD_START.mostPairs ? HEAD_START.solves : 0;
  const checkFor = (pairs: number) => roundUp(usual * pairs + (6 - headStart) * width, width);
  const firstCheck = checkFor(target.decay ? WEIGHTY_SHARE * expected : expected);
  return { target, most, width, capacity, headStart, firstCheck, fullCheck: checkFor(expected) };
}
