import type { Factor } from '../sparse/factor.js';
import type { CompressedRows, SparseMatrix } from '../sparse/matrix.js';
import type { Reals } from '../wasm/reals.js';
import type { Runtime } from '../wasm/runtime.js';
import type { DenseAlgebra } from './dense-types.js';
import type { Backend, Work } from './public-types.js';

export type { Reals };

/** S F⁻¹ S N, where F is the factored matrix and S is diagonal. It is self-adjoint in the inner product xᵀNy. */
export interface KrylovOperator extends Factor {
  /** S, per row in elimination order. */
  readonly rootMass: Reals;
  /** Whether rootMass is an eigenvector of length 1, to which the basis is kept orthogonal. */
  readonly hasNullVector: boolean;
  /** N in elimination order, unless it is the identity. */
  readonly metric?: CompressedRows;
}

/**
 * Numbered blocks of `blockWidth` column vectors, kept where the back end computes. The methods that return nothing
 * may only queue their work; failures surface in the ones that return a promise.
 */
export interface KrylovSpace {
  /** Fills a block with rootMass times numbers in (−1, 1) that depend only on the seed, row and column. */
  randomize(block: number, seed: number): void;
  /** Block `to` := the operator times block `from`. The two may be the same. */
  applyOperator(from: number, to: number): void;
  /**
   * One pass of Gram-Schmidt and Cholesky-QR on block X: with V the blocks `first` … `block` − 1 and any null vector (which may be left out unless `first` is 0),
   * C = VᵀNX, X := X − VC, RᵀR = XᵀNX, X := XR⁻¹.
   *
   * A pivot is raised to at least PIVOT_FLOOR times its column's entry of XᵀNX, and to TINY_PIVOT. X = QR then still
   * holds for a block that has lost rank, and the next pass turns its rounding noise into a new direction.
   *
   * Record `record` (of 2 × capacity) receives two row-major blockWidth² matrices: the rows of C that belong to
   * block `block` − 1 (zeros if V has no block), then R, with zeros below its diagonal.
   */
  orthonormalize(block: number, first: number, record: number): void;
  /** Where work is only queued: waits until the device is not far behind, so that progress is true and an abort prompt. */
  keepPace?(): Promise<void>;
  /** The first `count` records, one after another. This is the only read-back of an iteration. */
  readRecords(count: number): Promise<Reals>;
  /**
   * Thick restart, in place. The first `columns` vectors become the first `rows` vectors times the row-major
   * rows × columns `mix`; then the block that followed those rows moves to follow these columns. Both counts are
   * multiples of the block width.
   */
  restart(mix: Float64Array, rows: number, columns: number): void;
  /**
   * The Ritz vectors: the first `rows` vectors times `mix`, divided by rootMass, in vertex order. Here `columns` is
   * any count. On a GPU, only `dispose` may follow.
   */
  finish(mix: Float64Array, rows: number, columns: number): Promise<Eigenbasis>;
  dispose(): void;
}

export const PIVOT_FLOOR = { f32: 1e-6, f64: 1e-14 };
export const TINY_PIVOT = 1e-30;

/** Sums over the eigenfunctions, for each vertex or edge (x, y): sⱼ = Σᵢ table[j][i] · termᵢ. */
export interface KernelRequest {
  /** Two vertex indices per row. Without it there is a row per vertex, with x = y. The same array may be cached. */
  edges?: Uint32Array;
  /** φ(x)φ(y), (φ(x) − φ(y))², or φ(x)² − φ(y)² computed as a difference times a sum. */
  term: 'product' | 'squared-difference' | 'difference-of-squares';
  /** Row-major sums × Eigenbasis.count. Zeros that end a row may be skipped, so flush negligible entries to zero. */
  table: Float64Array;
  sums: number;
  /**
   * - `each`: the sums themselves.
   * - `norm`: one output, √Σ sⱼ².
   * - `log-spectrum`: with lⱼ = ln max(1 + sⱼ, floor) and z = `transform` · l, where `transform` is row-major
   *   12 × sums, six outputs |z₂ₘ + i·z₂ₘ₊₁|. The sums are never stored.
   */
  finish:
    { kind: 'each' } | { kind: 'norm' } | { kind: 'log-spectrum'; floor: number; transform: Float64Array };
}

export type EnergyTerms = Pick<SparseMatrix, 'edges' | 'weights'>;

/** Eigenvectors, kept where they were computed. A null vector is left out. */
export interface Eigenbasis {
  readonly vertexCount: number;
  readonly count: number;
  /** Where solves share dispatches: this one's share of the work so far. */
  readonly work?: Readonly<Work>;
  /** Σ wᵢⱼ (φᵢ − φⱼ)² per eigenvector, where a loop adds w φᵢ². Over the stiffness, this should be its eigenvalue. */
  dirichletEnergies(terms: EnergyTerms): Promise<Float64Array>;
  /** Output-major: output j of row r is at j × rows + r. */
  evaluate(request: KernelRequest): Promise<Reals>;
  /** A copy, row-major vertexCount × count. */
  read(): Promise<Reals>;
  dispose(): void;
}

/** How `auto` goes on where its GPU refuses: on the CPU, with the threads that the GPU back end already has. */
export interface Fallback {
  readonly cpu: ComputeBackend;
  /** Whether the device has failed for good, so that new work should not try it. */
  readonly hasTakenOver: boolean;
  /** Throws any error that is no refusal. Returns the warning; null if the device's failure has been told already. */
  accept(error: unknown): string | null;
}

/** The side of a back end that the solver and the kernels see. */
export interface ComputeBackend extends Backend {
  /** Runs the CPU's share: ordering, factorisation and the small eigenproblem. */
  readonly runtime: Runtime;
  /** Where `auto` chose a GPU. */
  readonly fallback?: Fallback;
  /** Totals since the back end was made. */
  readonly work: Readonly<Work>;
  /** How many convergence checks are worth their cost in one solve; the solver spaces them to suit. */
  readonly checkBudget: number;
  readonly dense: DenseAlgebra;
  blockWidth(eigenpairs: number): number;
  /** The most bytes that one Krylov space and its eigenbasis should take. */
  memoryBudget(): number;
  /** `capacity` counts blocks. */
  createKrylovSpace(operator: KrylovOperator, blockWidth: number, capacity: number): Promise<KrylovSpace>;
  /** From a dense solve or a stored spectrum; `values` as `Eigenbasis.read` gives them. `count` is at least 1. */
  loadEigenbasis(vertexCount: number, count: number, values: Reals): Promise<Eigenbasis>;
}
