import { largestChildren, type ComponentTree } from './component-tree.js';

/** The spacing of the kept nodes along a branch, in the logarithm of area. */
export const SPACING = 0.04;

/** Marks the nodes on either side of each fork, and one per step of area between forks. */
function markNodes(tree: ComponentTree, minArea: number): Uint8Array {
  const { parent, area } = tree;
  const largestChild = largestChildren(tree);
  const totalArea = area[area.length - 1];
  const marks = new Uint8Array(parent.length);
  const steps = new Int32Array(area.length);
  for (let node = 0; node < area.length; node++) steps[node] = Math.log(totalArea / area[node]) / SPACING;
  for (let node = 0; node < parent.length; node++) {
    const above = parent[node];
    if (above < 0) marks[node] = 1;
    else if (area[node] < minArea) continue;
    else if (largestChild[above] !== node) marks[node] = marks[above] = marks[largestChild[above]] = 1;
    else if (steps[node] !== steps[above]) marks[node] = 1;
  }
  return marks;
}

/**
 * The same tree with about a thousand nodes, however fine the mesh, and none below `minArea`. Each node's level is
 * halfway to its old parent's, where its boundary is drawn.
 */
export function thinTree(tree: ComponentTree, minArea: number): ComponentTree {
  const marks = markNodes(tree, minArea);
  let count = 0;
  for (let node = 0; node < marks.length; node++) count += marks[node];
  const parent = new Int32Array(count);
  const level = new Float64Array(count);
  const area = new Float64Array(count);
  const keptNode = new Int32Array(marks.length);
  for (let node = marks.length - 1; node >= 0; node--) {
    const above = tree.parent[node];
    if (!marks[node]) {
      keptNode[node] = keptNode[above];
      continue;
    }
    keptNode[node] = --count;
    parent[count] = above < 0 ? -1 : keptNode[above];
    level[count] = (tree.level[node] + tree.level[above < 0 ? node : above]) / 2;
    area[count] = tree.area[node];
  }
  const nodeOfVertex = tree.nodeOfVertex.slice();
  for (let vertex = 0; vertex < nodeOfVertex.length; vertex++) {
    nodeOfVertex[vertex] = keptNode[nodeOfVertex[vertex]];
  }
  return { parent, level, area, nodeOfVertex };
}
