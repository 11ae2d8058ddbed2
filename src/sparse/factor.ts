import type { Precision } from '../backend/public-types.js';
import { realsOf } from '../backend/reals.js';
import type { Factor } from '../backend/types.js';
import type { Laplacian } from '../mesh/types.js';
import { MeshMserError } from '../support/errors.js';
import type { Arena } from '../wasm/arena.js';
import type { Runtime } from '../wasm/runtime.js';
import type { Pattern } from './pattern.js';
import { stripBytes, updateBytes } from './supernode-tree.js';

/**
 * σ, at area 1. It is near the first eigenvalue of a compact shape: smaller would let that one drown the rest in f32,
 * and larger would cost it digits in λ = 1/θ − σ.
 */
export const SHIFT = 10;
/** A thread's Front and tile, in wasm/assembly/multifrontal.ts. */
const THREAD_HEADER_BYTES = 256;

/** Factors W + σA in f64, into `arena`. Each panel is rounded to `precision` as it is finished. */
export function factorize(
  runtime: Runtime,
  arena: Arena,
  pattern: Pattern,
  laplacian: Laplacian,
  precision: Precision,
): Factor {
  const { kernels } = runtime;
  const { address, size, edges, tree, plan, panelStart } = pattern;
  const single = precision === 'f32';
  const panels = arena.array(realsOf(precision), panelStart[tree.nodeCount]);
  // The CPU's kernels read whole tiles of four rows, and need zeros there.
  const rootMass = arena
    .array(realsOf(precision), size + 3)
    .fill(0, size)
    .subarray(0, size);

  runtime.withScratch((scratch) => {
    const weights = scratch.copy(Float64Array, laplacian.weights).byteOffset;
    const diagonal = scratch.copy(Float64Array, laplacian.mass).byteOffset;
    const edgeCount = edges.length / 2;
    kernels.prepareDiagonal(
      address,
      edgeCount,
      edges.byteOffset,
      weights,
      diagonal,
      laplacian.area,
      SHIFT,
      rootMass.byteOffset,
      single,
    );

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
      single,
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
  });

  const { parent, firstRow, boundaryStart } = tree;
  const { vertexOfRow, boundary } = pattern;
  return {
    size,
    vertexOfRow,
    rootMass,
    parent,
    firstRow,
    boundaryStart,
    boundary,
    panelStart,
    panels,
    pattern,
  };
}
