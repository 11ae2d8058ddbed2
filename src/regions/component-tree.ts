import { ascendingOrder } from './ascending-order.js';

/**
 * The connected components of a graph as its edges join in ascending order of level. Children come before their
 * parents, and a parent's level is strictly higher: joins at one level that touch are one node. A lone vertex is no node.
 */
export interface ComponentTree {
  /** Per node; −1 for a root. A connected graph has one root, the last node. */
  parent: Int32Array;
  /** Per node, the level at which it forms. It may be infinite. */
  level: Float64Array;
  /** Per node, the mass of its vertices. */
  area: Float64Array;
  /** Per vertex, the smallest node that holds it; −1 if it has no edge. */
  nodeOfVertex: Int32Array;
}

/** The edge levels under which components grow from the maxima, or the minima, of values on the vertices. */
export function vertexLevels(
  values: ArrayLike<number>,
  edges: Uint32Array,
  growFrom: 'maxima' | 'minima',
): Float64Array {
  const sign = growFrom === 'maxima' ? -1 : 1;
  const levels = new Float64Array(edges.length / 2);
  for (let edge = 0; edge < levels.length; edge++) {
    levels[edge] = Math.max(sign * values[edges[2 * edge]], sign * values[edges[2 * edge + 1]]);
  }
  return levels;
}

/** In a union-find forest, a root's link is minus its set's size. */
function findRoot(link: Int32Array, vertex: number): number {
  let root = vertex;
  while (link[root] >= 0) root = link[root];
  if (root !== vertex) link[vertex] = root;
  return root;
}

/** Kruskal's algorithm: a node for every join, so a child may share its parent's level. */
function joinEdges(
  vertexCount: number,
  edges: Uint32Array,
  levels: Float64Array,
  mass: Float64Array,
): ComponentTree {
  const parent = new Int32Array(vertexCount).fill(-1);
  const level = new Float64Array(vertexCount);
  const area = new Float64Array(vertexCount);
  const nodeOfVertex = new Int32Array(vertexCount).fill(-1);
  const link = new Int32Array(vertexCount).fill(-1);
  const nodeOfRoot = new Int32Array(vertexCount).fill(-1);
  const order = ascendingOrder(levels);
  let node = 0;
  for (let i = 0; i < order.length; i++) {
    const edge = order[i];
    const first = findRoot(link, edges[2 * edge]);
    const second = findRoot(link, edges[2 * edge + 1]);
    if (first === second) continue;
    for (let side = 0; side < 2; side++) {
      const root = side === 0 ? first : second;
      const child = nodeOfRoot[root];
      if (child < 0) nodeOfVertex[root] = node;
      else parent[child] = node;
      area[node] += child < 0 ? mass[root] : area[child];
    }
    const larger = link[first] <= link[second] ? first : second;
    const smaller = first + second - larger;
    link[larger] += link[smaller];
    link[smaller] = larger;
    nodeOfRoot[larger] = node;
    level[node++] = levels[edge];
  }
  return { parent: parent.subarray(0, node), level, area, nodeOfVertex };
}

/** Folds each node into its parent where the two share a level. */
function mergeTies(joins: ComponentTree): ComponentTree {
  const isTied = (join: number) =>
    joins.parent[join] >= 0 && joins.level[joins.parent[join]] === joins.level[join];
  let count = 0;
  for (let join = 0; join < joins.parent.length; join++) if (!isTied(join)) count++;
  const parent = new Int32Array(count);
  const level = new Float64Array(count);
  const area = new Float64Array(count);
  const nodeOfJoin = new Int32Array(joins.parent.length);
  for (let join = joins.parent.length - 1; join >= 0; join--) {
    const above = joins.parent[join] < 0 ? -1 : nodeOfJoin[joins.parent[join]];
    if (isTied(join)) {
      nodeOfJoin[join] = above;
      continue;
    }
    nodeOfJoin[join] = --count;
    parent[count] = above;
    level[count] = joins.level[join];
    area[count] = joins.area[join];
  }
  const { nodeOfVertex } = joins;
  for (let vertex = 0; vertex < nodeOfVertex.length; vertex++) {
    if (nodeOfVertex[vertex] >= 0) nodeOfVertex[vertex] = nodeOfJoin[nodeOfVertex[vertex]];
  }
  return { parent, level, area, nodeOfVertex };
}

/** `edges` holds two vertex indices per edge, `levels` one number per edge (not NaN), and `mass` one per vertex. */
export function buildComponentTree(
  vertexCount: number,
  edges: Uint32Array,
  levels: Float64Array,
  mass: Float64Array,
): ComponentTree {
  return mergeTies(joinEdges(vertexCount, edges, levels, mass));
}

/** Per node, its child of the greatest area (the first of equals), or −1. */
export function largestChildren({ parent, area }: ComponentTree): Int32Array {
  const largest = new Int32Array(parent.length).fill(-1);
  for (let node = 0; node < parent.length; node++) {
    const above = parent[node];
    if (above >= 0 && (largest[above] < 0 || area[node] > area[largest[above]])) largest[above] = node;
  }
  return largest;
}
