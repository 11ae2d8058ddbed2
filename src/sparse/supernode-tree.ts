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

export const ownRows = (tree: Pick<SupernodeTree, 'firstRow'>, node: number): number =>
  tree.firstRow[node + 1] - tree.firstRow[node];

export const boundaryRows = (tree: Pick<SupernodeTree, 'boundaryStart'>, node: number): number =>
  tree.boundaryStart[node + 1] - tree.boundaryStart[node];

/** From here on, assembly/single-front.ts keeps a copy of the strips in f32. */
const LEAST_SINGLE_ROWS = 32;

const padded = (count: number): number => (count + 3) & ~3;

/** The sizes of a node's dense work, as assembly/front.ts lays it out. */
export function stripBytes(tree: SupernodeTree, node: number): number {
  const own = padded(ownRows(tree, node));
  const boundary = padded(boundaryRows(tree, node));
  const rounded = own < LEAST_SINGLE_ROWS ? 0 : 4 * own * (own + boundary + 8);
  return 8 * own * (2 * own + boundary) + rounded;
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

/** Subtrees hold at most this share of the rows, so that threads end together. */
const SUBTREE_SHARE = 1 / 24;
/** Below this, handing out a task costs more than it saves. */
const MIN_SUBTREE_ROWS = 600;

/** How the tree is shared among threads: whole subtrees first, the largest leading, then each node above them. */
export interface TaskPlan {
  firstNode: number[];
  root: number[];
  subtreeCount: number;
  taskOfNode: Int32Array;
  /** Per node below a subtree's root, where its update matrix lies in a thread's stack. */
  updateOffset: Int32Array;
  stackBytes: number;
  /** The most that a node within a subtree needs. */
  stripBytes: number;
}

/** Per node, the first node of its subtree, and the rows of that. */
function measureSubtrees({ nodeCount, firstRow, firstChild }: SupernodeTree) {
  const firstDescendant = new Int32Array(nodeCount);
  const rows = new Int32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    firstDescendant[node] = firstChild[node] < 0 ? node : firstDescendant[firstChild[node]];
    rows[node] = firstRow[node + 1] - firstRow[firstDescendant[node]];
  }
  return { firstDescendant, rows };
}

export function planTasks(tree: SupernodeTree): TaskPlan {
  const { nodeCount, firstRow, firstChild, parent } = tree;
  const limit = Math.max(MIN_SUBTREE_ROWS, firstRow[nodeCount] * SUBTREE_SHARE);
  const { firstDescendant, rows } = measureSubtrees(tree);
  const subtrees: number[] = [];
  const top: number[] = [];
  const height = new Int32Array(nodeCount);
  for (let node = nodeCount - 1; node >= 0; node--) {
    if (rows[node] > limit && firstChild[node] >= 0) top.push(node);
    else {
      subtrees.push(node);
      node = firstDescendant[node];
    }
  }
  for (const node of top.reverse()) {
    if (parent[node] >= 0) height[parent[node]] = Math.max(height[parent[node]], height[node] + 1);
  }
  subtrees.sort((a, b) => rows[b] - rows[a]);
  top.sort((a, b) => height[a] - height[b]);

  const firstNode = [...subtrees.map((node) => firstDescendant[node]), ...top];
  const root = [...subtrees, ...top];
  const taskOfNode = new Int32Array(nodeCount);
  root.forEach((node, task) => taskOfNode.fill(task, firstNode[task], node + 1));
  const stacks = planStacks(tree, subtrees, firstDescendant);
  return { firstNode, root, subtreeCount: subtrees.length, taskOfNode, ...stacks };
}

/** A node's update is built while its children's are live, so nodes at odd and even depths use separate stacks. */
function planStacks(tree: SupernodeTree, subtrees: number[], firstDescendant: Int32Array) {
  const { nodeCount, parent, firstChild } = tree;
  const odd = new Uint8Array(nodeCount);
  for (let node = nodeCount - 2; node >= 0; node--) odd[node] = 1 - odd[parent[node]];
  const updateOffset = new Int32Array(nodeCount);
  const peaks = [0, 0];
  let largestStrips = 0;
  for (const root of subtrees) {
    const tops = [0, 0];
    for (let node = firstDescendant[root]; node <= root; node++) {
      largestStrips = Math.max(largestStrips, stripBytes(tree, node));
      if (node === root) break;
      const side = odd[node];
      updateOffset[node] = tops[side];
      tops[side] += updateBytes(tree, node);
      peaks[side] = Math.max(peaks[side], tops[side]);
      if (firstChild[node] >= 0) tops[1 - side] = updateOffset[firstChild[node]];
    }
  }
  for (let node = 0; node < nodeCount; node++) updateOffset[node] += odd[node] * peaks[0];
  return { updateOffset, stackBytes: peaks[0] + peaks[1], stripBytes: largestStrips };
}
