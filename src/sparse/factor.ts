// The factor of a sparse symmetric positive definite matrix, by multifrontal Cholesky in f64, and solves with it.
import { MeshMserError } from '../support/errors.js';
import type { Arena } from '../wasm/arena.js';
import type { Address } from '../wasm/exports.js';
import { LINE_BYTES, realsOf, type Precision, type Reals } from '../wasm/reals.js';
import type { Runtime } from '../wasm/runtime.js';
import type { SparseMatrix } from './matrix.js';
import type { Pattern } from './pattern.js';
import { stripBytes, updateBytes } from './supernode-tree.js';

/** A thread's Front and tile, in assembly/multifrontal.ts. */
const THREAD_HEADER_BYTES = 256;

/**
 * A matrix factored over a tree of supernodes. Rows are in elimination order, and nodes in postorder, so a subtree is a
 * run of nodes and a run of rows. Node i owns s rows and touches r later ones, its boundary.
 *
 * Its panel is the (s + r) × s row-major matrix [D; H]. D is the inverse of the node's diagonal block once its
 * descendants are eliminated, and H is minus the block below that, times D. To solve for x in place:
 * - children first: x[boundary] += H · x[own];
 * - parents first: x[own] = D · x[own] + Hᵀ · x[boundary].
 *
 * The arrays are views of WebAssembly memory, valid until the factor is disposed of.
 */
export interface FactorLayout {
  readonly size: number;
  /** The matrix's own index of each row. */
  readonly vertexOfRow: Uint32Array;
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
  /** Rounded to the factor's precision. */
  readonly panels: Reals;
  readonly pattern: Pattern;
}

export interface Factor extends FactorLayout {
  /** x with Mx = b, both in the matrix's own order. */
  solve(b: ArrayLike<number>): Float64Array;
  /**
   * `to` := S M⁻¹ S · `from`, for a line of right-hand sides per row, in elimination order. `scale` holds the diagonal of
   * S. The two blocks may be the same.
   */
  solveLines(from: Address, to: Address, scale: Address): void;
  dispose(): void;
}

/** `pattern` is that of the matrix's edges, and must outlive the factor. */
export function factorize(
  runtime: Runtime,
  pattern: Pattern,
  matrix: SparseMatrix,
  precision: Precision,
): Factor {
  return runtime.withOwnArena((arena) => {
    const { size, tree, vertexOfRow, boundary, panelStart } = pattern;
    const reals = realsOf(precision);
    const panels = arena.array(reals, panelStart[tree.nodeCount]);
    runtime.withScratch((scratch) => fillPanels(runtime, scratch, pattern, matrix, panels));
    // The Solver struct of assembly/solve.ts.
    const solver = arena.record([
      pattern.address,
      panels.byteOffset,
      arena.bytes(pattern.lineCount * LINE_BYTES),
      arena.bytes(4 * pattern.taskCount),
      arena.bytes(runtime.threads * 4 * LINE_BYTES),
    ]);
    const solveLines: Factor['solveLines'] = (from, to, scale) =>
      runtime.kernels.solveLines(precision === 'f32', solver, from, to, scale);
    const solve: Factor['solve'] = (b) =>
      runtime.withScratch((scratch) => {
        const width = LINE_BYTES / reals.BYTES_PER_ELEMENT;
        const lines = scratch.array(reals, size * width).fill(0);
        for (let row = 0; row < size; row++) lines[row * width] = b[vertexOfRow[row]];
        solveLines(lines.byteOffset, lines.byteOffset, scratch.array(reals, size).fill(1).byteOffset);
        const x = new Float64Array(size);
        for (let row = 0; row < size; row++) x[vertexOfRow[row]] = lines[row * width];
        return x;
      });
    const { parent, firstRow, boundaryStart } = tree;
    const layout = {
      size,
      vertexOfRow,
      parent,
      firstRow,
      boundaryStart,
      boundary,
      panelStart,
      panels,
      pattern,
    };
    return { ...layout, solve, solveLines, dispose: () => arena.dispose() };
  });
}

function fillPanels(
  runtime: Runtime,
  scratch: Arena,
  pattern: Pattern,
  matrix: SparseMatrix,
  panels: Reals,
): void {
  const { kernels } = runtime;
  const { address, edges, tree, plan } = pattern;
  const weights = scratch.copy(Float64Array, matrix.weights).byteOffset;
  const diagonal = scratch.copy(Float64Array, matrix.rowSums).byteOffset;
  kernels.addWeights(edges.length / 2, edges.byteOffset, weights, diagonal);

  const threadBytes = THREAD_HEADER_BYTES + plan.stackBytes + plan.stripBytes;
  const threadScratch = scratch.bytes(runtime.threads * threadBytes);
  const updates = scratch.array(Uint32Array, tree.nodeCount);
  for (const root of plan.root.slice(0, plan.subtreeCount))
    updates[root] = scratch.bytes(updateBytes(tree, root));
  let positive = kernels.factorSubtrees(
    address,
    plan.subtreeCount,
    weights,
    diagonal,
    panels.byteOffset,
    panels instanceof Float32Array,
    updates.byteOffset,
    threadScratch,
    threadBytes,
    plan.stackBytes,
  );

  for (const node of plan.root.slice(plan.subtreeCount).sort((a, b) => a - b)) {
    updates[node] = scratch.bytes(updateBytes(tree, node));
    const strips = scratch.bytes(stripBytes(tree, node));
    positive = kernels.factorTopNode(node, strips);
    scratch.free(strips);
    for (let child = tree.firstChild[node]; child >= 0; child = tree.nextSibling[child])
      scratch.free(updates[child]);
  }
  if (!positive) {
    throw new MeshMserError(
      'invalid-mesh',
      'the Laplacian is not positive definite in f64: the triangles are too degenerate; remesh the surface',
    );
  }
}
