import type { Laplacian } from '../mesh/types.js';
import type { PatternHandle } from '../sparse/pattern.js';
import type { Runtime } from '../wasm/runtime.js';
import type { Backend, Work } from './public-types.js';

export type Reals = Float32Array | Float64Array;

/**
 * W + σA at area 1, factored over a tree of supernodes. Rows are in elimination order, and nodes in postorder, so a
 * subtree is a run of nodes and a run of rows. Node i owns s rows and touches r later ones, its boundary.
 *
 * Its panel is the (s + r) × s row-major matrix [D; H]. D is the inverse of the node's diagonal block once its
 * descendants are eliminated, and H is minus the block below that, times D. To solve for x in place:
 * - children first: x[boundary] += H · x[own];
 * - parents first: x[own] = D · x[own] + Hᵀ · x[boundary].
 *
 * The arrays are views of WebAssembly memory, valid until the Krylov space that uses them is finished or disposed.
 */
export interface Factor {
  readonly size: number;
  /** The vertex of each row. */
  readonly vertexOfRow: Uint32Array;
  /** √A per row. It has length 1, and is the operator's known first eigenvector. */
  readonly rootMass: Reals;
  /** Per node; −1 for the root, which is the last node. A node may have any number of children. */
  readonly parent: Int32Array;
  /** Node i owns the rows firstRow[i] … firstRow[i + 1] − 1: at least one. */
  readonly firstRow: Uint32Array;
  /** Node i's boundary is boundary[boundaryStart[i] … boundaryStart[i + 1] − 1], ascending. */
  readonly boundaryStart: Uint32Array;
  /** A node's boundary lies within its parent's own rows and boundary. */
  readonly boundary: Uint32Array;
  /** Node i's panel is panels[panelStart[i] … panelStart[i + 1] − 1]. */
  readonly panelStart: Uint32Array;
  /** In the back end's precision. */
  readonly panels: Reals;
  /** The same object for meshes that share their edges, so that it can key a WeakMap of schedules. */
  readonly pattern: PatternHandle;
}

/**
 * Numbered blocks of `blockWidth` column vectors, kept where the back end computes. The methods that return nothing
 * may only queue their work; failures surface in the ones that return a promise.
 */
export interface KrylovSpace {
  /** Fills a block with rootMass times numbers in (−1, 1) that depend only on the seed, row and column. */
  randomize(block: number, seed: number): void;
  /** Block `to` := A^½ (W + σA)⁻¹ A^½ · block `from`. The two may be the same. */
  applyOperator(from: number, to: number): void;
  /**
   * One pass of Gram-Schmidt and Cholesky-QR on block X: with V the blocks `first` … `block` − 1 and rootMass,
   * C = VᵀX, X := X − VC, RᵀR = XᵀX, X := XR⁻¹.
   *
   * A pivot is raised to at least PIVOT_FLOOR times its column's entry of XᵀX, and to TINY_PIVOT. X = QR then still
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
   * any count. Only `dispose` may follow.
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

/** The eigenfunctions φ₁ … φ_count of a surface scaled to area 1, kept where they were computed. φ₀ = 1 is left out. */
export interface Eigenbasis {
  readonly vertexCount: number;
  readonly count: number;
  /** φᵀWφ per eigenfunction, by the sparse product in difference form. As φᵀAφ = 1, this should be its eigenvalue. */
  dirichletEnergies(laplacian: Laplacian): Promise<Float64Array>;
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
  blockWidth(eigenpairs: number): number;
  /** The most bytes that one Krylov space and its eigenbasis should take. */
  memoryBudget(): number;
  /** `capacity` counts blocks. */
  createKrylovSpace(factor: Factor, blockWidth: number, capacity: number): Promise<KrylovSpace>;
  /** From a dense solve or a stored spectrum; `values` as `Eigenbasis.read` gives them. `count` is at least 1. */
  loadEigenbasis(vertexCount: number, count: number, values: Reals): Promise<Eigenbasis>;
}
