import { largestChildren } from '../../regions/component-tree.js';
import { checkFields, checkValue, NUMBERS, REGION } from '../../support/check-options.js';
import { MeshMserError } from '../../support/errors.js';
import type { Branch, Tree } from '../result-types.js';

/** The node that shares the most vertices with a region, relative to their union; −1 if none shares any. */
function closestNode({ parent, nodeOfVertex }: Tree, vertices: ArrayLike<number>): number {
  const sizes = new Uint32Array(parent.length);
  const shared = new Uint32Array(parent.length);
  for (let vertex = 0; vertex < nodeOfVertex.length; vertex++) {
    if (nodeOfVertex[vertex] >= 0) sizes[nodeOfVertex[vertex]]++;
  }
  for (let i = 0; i < vertices.length; i++)
    if (nodeOfVertex[vertices[i]] >= 0) shared[nodeOfVertex[vertices[i]]]++;
  let closest = -1;
  let bestOverlap = 0;
  for (let node = 0; node < parent.length; node++) {
    const overlap = shared[node] / (sizes[node] + vertices.length - shared[node]);
    if (overlap > bestOverlap) [closest, bestOverlap] = [node, overlap];
    if (parent[node] < 0) continue;
    sizes[parent[node]] += sizes[node];
    shared[parent[node]] += shared[node];
  }
  return closest;
}

/** The path through the node that is most like a region: up from its largest descendants, and on to the root. */
export function branchOf(tree: Tree, region: { vertices: ArrayLike<number> }): Branch {
  checkFields('tree', tree, { parent: NUMBERS, area: NUMBERS, nodeOfVertex: NUMBERS });
  checkValue('The region', region, REGION);
  if (Array.from(tree.parent).some((parent, node) => parent >= 0 && parent <= node)) {
    throw new MeshMserError(
      'invalid-option',
      "A node of this tree comes after its parent. Pass a shape's tree.",
    );
  }
  const node = closestNode(tree, region.vertices);
  if (node < 0) {
    throw new MeshMserError(
      'invalid-option',
      'The region has no vertex in this tree. Take both from one shape.',
    );
  }
  const largestChild = largestChildren(tree);
  const nodes: number[] = [];
  for (let below = largestChild[node]; below >= 0; below = largestChild[below]) nodes.push(below);
  const position = nodes.reverse().length;
  for (let above = node; above >= 0; above = tree.parent[above]) nodes.push(above);
  return { nodes: Uint32Array.from(nodes), position };
}
