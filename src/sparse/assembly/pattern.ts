import { Ints } from '../../wasm/assembly/span';

/** Where the factor has entries, as FactorLayout in ../factor.ts explains. */
@unmanaged
export class Tree {
  size: i32;
  nodeCount: i32;
  parent: Ints;
  firstRow: Ints;
  boundaryStart: Ints;
  boundary: Ints;
  panelStart: Ints;

  @inline ownRows(node: i32): i32 {
    return this.firstRow[node + 1] - this.firstRow[node];
  }

  @inline boundaryRows(node: i32): i32 {
    return this.boundaryStart[node + 1] - this.boundaryStart[node];
  }
}

/** A tree, and how its work is shared out. The fields follow PATTERN_FIELDS in ../pattern.ts. */
@unmanaged
export class Pattern extends Tree {
  taskCount: i32;
  vertexOfRow: Ints;
  firstChild: Ints;
  nextSibling: Ints;
  /** Per boundary entry, its column in the parent's front. */
  columnInParent: Ints;
  /** The off-diagonal entries of the matrix, node by node, as (edge, row in the front, column in the front). */
  entryStart: Ints;
  entries: Ints;
  /** A task is the nodes taskFirstNode … taskRoot: a whole subtree, or one node above those. Children come first. */
  taskFirstNode: Ints;
  taskRoot: Ints;
  taskOfNode: Ints;
  /** Per node inside a subtree task, where its update matrix lies in its thread's stack, in bytes. */
  updateOffset: Ints;
  /** A task of the forward solve adds to later tasks' rows through lines of its own, from spillStart[task] on. */
  spillStart: Ints;
  /** Per boundary entry, the line that the forward solve adds to: the row itself, or a spill line. */
  forwardLine: Ints;
  /** Per spill line, less `size`, the line that the parent's task adds it to. */
  spillTarget: Ints;
}

/** Fronts are padded to whole tiles. */
@inline
export function padded(count: i32): i32 {
  return (count + 3) & ~3;
}
