import { largestChildren, type ComponentTree } from './component-tree.js';
import { paperConfidence } from './confidence.js';
import { regionsOfNodes, type ChosenNode, type SurfaceRegion } from './surface-regions.js';

/** A region's least and greatest share of the surface's area. */
const MIN_SHARE = 0.01;
const MAX_SHARE = 0.75;
/** A region's greatest share of the nearest candidate above it. */
const MAX_OVERLAP = 0.8;

function scoreNodes({ parent, level, area }: ComponentTree, largestChild: Int32Array): Float64Array {
  const scores = new Float64Array(parent.length).fill(Infinity);
  for (let node = 0; node < parent.length; node++) {
    const above = parent[node];
    const below = largestChild[node];
    if (above < 0 || below < 0) continue;
    scores[node] = (area[above] - area[below]) / (level[above] - level[below]) / area[node];
  }
  return scores;
}

/** Per node, the relative growth of area per unit of level, from its largest child to its parent; infinite without either. */
export function stabilityScores(tree: ComponentTree): Float64Array {
  return scoreNodes(tree, largestChildren(tree));
}

/** The maximally stable components of Litman, Bronstein and Bronstein: local minima of the score below `maxScore`. */
export function paperRegions(
  tree: ComponentTree,
  { maxScore = Infinity }: { maxScore?: number } = {},
): SurfaceRegion[] {
  const { parent, area } = tree;
  const largestChild = largestChildren(tree);
  const scores = scoreNodes(tree, largestChild);
  const totalArea = area[area.length - 1];
  const isCandidate = (node: number) =>
    scores[node] < maxScore &&
    scores[node] < scores[parent[node]] &&
    scores[node] < scores[largestChild[node]] &&
    area[node] >= MIN_SHARE * totalArea &&
    area[node] <= MAX_SHARE * totalArea;

  // A candidate is compared with the one above even if that one is dropped: else a smooth limb becomes a ladder of rings.
  const candidateArea = new Float64Array(parent.length);
  const chosen: ChosenNode[] = [];
  for (let node = parent.length - 1; node >= 0; node--) {
    const areaAbove = parent[node] < 0 ? Infinity : candidateArea[parent[node]];
    candidateArea[node] = areaAbove;
    if (!isCandidate(node)) continue;
    candidateArea[node] = area[node];
    if (area[node] > MAX_OVERLAP * areaAbove) continue;
    const confidence = paperConfidence(area[node] / totalArea, area[node] / Math.min(areaAbove, totalArea));
    chosen.push({ node, score: scores[node], confidence });
  }
  return regionsOfNodes(tree, chosen);
}
