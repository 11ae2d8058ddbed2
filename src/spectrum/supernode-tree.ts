/** The supernodes in postorder, as in Factor. */
export interface SupernodeTree {
  nodeCount: number;
  firstRow: Uint32Array;
  parent: Int32Array;
  /** −1 where there is none. */
  firstChild: Int32Array;
  nextSibling: Int32Array;
  boundaryStart: Uint32Array;
}

export const ownRows = (tree: SupernodeTree, node: number): number =>
  tree.firstRow[node + 1] - tree.firstRow[node];

export const boundaryRows = (tree: SupernodeTree, node: number): number =>
  tree.boundaryStart[node + 1] - tree.boundaryStart[node];

const padded = (count: number): number => (count + 3) & ~3;

/** The sizes of a node's dense work in f64, as wasm/assembly/front.ts lays it out. */
export function stripBytes(tree: SupernodeTree, node: number): number {
  const own = padded(ownRows(tree, node));
  return 8 * own * (2 * own + padded(boundaryRows(tree, node)));
}

export function updateBytes(tree: SupernodeTree, node: number): number {
  const size = padded(boundaryRows(tree, node));
  return 4 * size * (size + 4);
}

export function linkChildren({ nodeCount, parent, firstChild, nextSibling }: SupernodeTree): void {
  firstChild.fill(-1);
  nextSibling[nodeCount - 1] = -1;
  for (let node = nodeCount - 2; node >= 0; node--) {
    nextSibling[node] = firstChild[parent[node]];
    firstChild[parent[node]] = node;
  }
}
