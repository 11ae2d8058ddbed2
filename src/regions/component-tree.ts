import { openRegionKernels, signed } from './kernels.js';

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

/** Values on the vertices. Components grow from their maxima or their minima, and an edge joins with its later end. */
export interface VertexValues {
  values: Float64Array;
  growFrom: 'maxima' | 'minima';
}

/** The digits of the kernel's radix sort. */
const DIGITS = 2048;

/**
 * `edges` holds two vertex indices per edge, `levels` one number per edge or vertex (not NaN), and `mass` one per vertex. With
 * `levelBits`, the levels are taken relative to the lowest and rounded to that many bits, so that near ties are ties.
 */
export function buildComponentTree(
  vertexCount: number,
  edges: Uint32Array,
  levels: Float64Array | VertexValues,
  mass: Float64Array,
  levelBits?: number,
): ComponentTree {
  const work = openRegionKernels();
  const { kernels } = work;
  const edgeCount = edges.length / 2;
  const [edgeLevels, order] = [work.reserve(edgeCount, 8), work.reserve(edgeCount, 4)];
  // The sort's scratch also takes the edges, and the nodes' levels and areas.
  const half = Math.max(edgeCount, 2 * vertexCount);
  const [ends, level] = [work.reserve(half, 8), work.reserve(half, 8)];
  const area = level + 8 * vertexCount;
  const putEdges = () => new Uint32Array(work.buffer, ends, edges.length).set(edges);
  if ('growFrom' in levels) {
    putEdges();
    new Float64Array(work.buffer, level, vertexCount).set(levels.values);
    kernels.levelEdges(level, levels.growFrom === 'maxima' ? -1 : 1, ends, edgeCount, edgeLevels);
  } else new Float64Array(work.buffer, edgeLevels, edgeCount).set(levels);
  if (levelBits) kernels.roundLevels(edgeLevels, edgeCount, levelBits);
  kernels.sortLevels(edgeLevels, edgeCount, order, ends, level, work.reserve(DIGITS, 4));
  const [parent, nodeOfVertex, ...scratch] = [0, 1, 2, 3].map(() => work.reserve(vertexCount, 4));
  putEdges();
  const graph = [ends, edgeLevels, order, edgeCount, work.put(mass), vertexCount];
  const joins = kernels.joinEdges(...graph, parent, level, area, nodeOfVertex, ...scratch);
  const count = kernels.mergeTies(parent, level, area, joins, nodeOfVertex, vertexCount, scratch[0]);
  return {
    parent: signed(work, parent, count),
    level: work.doubles(level, count),
    area: work.doubles(area, count),
    nodeOfVertex: signed(work, nodeOfVertex, vertexCount),
  };
}

/** Per node, its child of the greatest area (the first of equals), or −1. */
export function largestChildren({ parent, area }: Pick<ComponentTree, 'parent' | 'area'>): Int32Array {
  const largest = new Int32Array(parent.length).fill(-1);
  for (let node = 0; node < parent.length; node++) {
    const above = parent[node];
    if (above >= 0 && (largest[above] < 0 || area[node] > area[largest[above]])) largest[above] = node;
  }
  return largest;
}
