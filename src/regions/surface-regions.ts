import type { ComponentTree } from './component-tree.js';
import { openRegionKernels } from './kernels.js';

/** A region of one connected surface. In a list of them, the largest comes first, so parents precede their children. */
export interface SurfaceRegion {
  /** Ascending. */
  vertices: Uint32Array;
  /** In the units of the tree's mass. */
  area: number;
  /** What the rule minimised: lower is more stable. */
  score: number;
  /** From 0 to 1: an estimate of the chance that the region is found again on a deformed copy. */
  confidence: number;
  /** The index in the list of the smallest region that contains this one. */
  parent: number | null;
}

/** A tree node that a rule has picked. */
export interface ChosenNode {
  node: number;
  score: number;
  confidence: number;
}

/** Lists the vertices of the chosen nodes, in time linear in the tree and the output. */
export function regionsOfNodes(tree: ComponentTree, chosen: readonly ChosenNode[]): SurfaceRegion[] {
  const { parent, area, nodeOfVertex } = tree;
  const sorted = chosen.toSorted((a, b) => area[b.node] - area[a.node] || b.node - a.node);
  const work = openRegionKernels();
  const [regionsAt, sizesAt] = [work.reserve(parent.length, 4), work.put(new Uint32Array(sorted.length))];
  const regionOfNode = new Int32Array(work.buffer, regionsAt, parent.length).fill(-1);
  sorted.forEach(({ node }, region) => (regionOfNode[node] = region));
  const vertices = [work.put(nodeOfVertex), nodeOfVertex.length];
  work.kernels.countMembers(work.put(parent), parent.length, regionsAt, ...vertices, sizesAt);
  const above = Int32Array.from(sorted, ({ node }) => (parent[node] < 0 ? -1 : regionOfNode[parent[node]]));

  const sizes = work.integers(sizesAt, sorted.length);
  for (let region = sorted.length - 1; region >= 0; region--)
    if (above[region] >= 0) sizes[above[region]] += sizes[region];
  let total = 0;
  const starts = sizes.map((size) => (total += size) - size);
  const members = work.reserve(total, 4);
  work.kernels.listMembers(...vertices, work.put(above), work.put(starts), members);
  return sorted.map(({ node, score, confidence }, region) => ({
    vertices: work.integers(members + 4 * starts[region], sizes[region]),
    area: area[node],
    score,
    confidence,
    parent: above[region] < 0 ? null : above[region],
  }));
}

/** The `count` most confident regions, in their own order, each with its nearest remaining ancestor as parent. */
export function mostConfident<Region extends Pick<SurfaceRegion, 'confidence' | 'parent'>>(
  regions: readonly Region[],
  count: number,
): Region[] {
  const kept = [...regions.keys()]
    .sort((a, b) => regions[b].confidence - regions[a].confidence)
    .slice(0, count)
    .sort((a, b) => a - b);
  const newIndex = new Map(kept.map((index, position) => [index, position]));
  return kept.map((index) => {
    let { parent } = regions[index];
    while (parent !== null && !newIndex.has(parent)) parent = regions[parent].parent;
    return { ...regions[index], parent: parent === null ? null : (newIndex.get(parent) ?? null) };
  });
}

function label(labels: Int32Array, vertices: Uint32Array, region: number): void {
  for (let i = 0; i < vertices.length; i++) labels[vertices[i]] = region;
}

/** Per vertex, the index of the smallest region that holds it, or −1. The regions come largest first. */
export function flatLabels(
  regions: readonly Pick<SurfaceRegion, 'vertices'>[],
  vertexCount: number,
): Int32Array {
  const labels = new Int32Array(vertexCount).fill(-1);
  for (let region = 0; region < regions.length; region++) label(labels, regions[region].vertices, region);
  return labels;
}
