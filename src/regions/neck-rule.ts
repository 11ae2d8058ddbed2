// The default rule. The paper asks where a component grows slowly, which on a smooth limb is close to chance. This
// rule asks where its boundary is narrow for the area that it encloses, which the shape itself decides.
import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from './component-tree.js';
import { neckConfidence } from './confidence.js';
import { crossSections, type CrossSection } from './cross-sections.js';
import { basesOf, FORK, necksOf, type Cut } from './cuts.js';
import { profilesOf } from './profiles.js';
import { regionsOfNodes, type SurfaceRegion } from './surface-regions.js';

const MAX_SHARE = 0.6;
const MAX_STOUTNESS = 1.8;
/** Small parts are the first to drown in noise, so they must be more slender. */
const MAX_STOUTNESS_OF_DETAIL = 1.25;
/** A cut with more girth than this times the root of the whole area crosses the trunk, whose outline changes with the pose. */
const TRUNK_GIRTH = 0.54;
/** There, only a deep neck or the base of a slender limb counts. */
const MIN_DEPTH_ON_TRUNK = 0.25;
const MAX_STOUTNESS_ON_TRUNK = 1.3;
/** The greatest share of a part that holes may have taken. */
const MAX_MISSING = 0.2;
/** Fewer cannot outline a part. */
const MIN_VERTICES = 16;
/** The greatest overlap of a region with one that contains it. */
const MAX_OVERLAP = 0.73;

/**
 * The areas that count at a scale. They go with its square, so that halving the usual 0.05 is enough to admit a
 * person's fingers: at much smaller scales, the weight no longer peaks at the tips of stout parts.
 */
function sizesAt(scale: number, totalArea: number) {
  const unit = totalArea * Math.min(Math.max((scale / 0.05) ** 2, 0.25), 2);
  return {
    /** Profiles start here, so that the smallest part has one below it. */
    traced: 0.0005 * unit,
    smallest: 0.0015 * unit,
    largest: MAX_SHARE * totalArea,
    /** A part below `detail` counts only if it joins one above `host`: a tail does, a person's finger does not. */
    detail: 0.01 * unit,
    host: 0.03 * unit,
  };
}

function isPart(
  { parent, area }: ComponentTree,
  section: CrossSection,
  node: number,
  sizes: ReturnType<typeof sizesAt>,
): boolean {
  if (area[node] < sizes.smallest || area[node] > sizes.largest) return false;
  if (section.missing > MAX_MISSING || section.vertexCount < MIN_VERTICES) return false;
  if (area[node] > sizes.detail) return section.stoutness < MAX_STOUTNESS;
  let host = parent[node];
  for (let below = node; parent[host] >= 0 && area[host] < FORK * area[below]; host = parent[host])
    below = host;
  return section.stoutness < MAX_STOUTNESS_OF_DETAIL && area[host] > sizes.host;
}

function isShallowOnTrunk({ depth }: Cut, { girth, stoutness }: CrossSection, totalArea: number): boolean {
  if (girth < TRUNK_GIRTH * Math.sqrt(totalArea)) return false;
  return depth === 0 ? stoutness > MAX_STOUTNESS_ON_TRUNK : depth < MIN_DEPTH_ON_TRUNK;
}

/** Intersection over union. */
function overlapOf({ parent, area }: ComponentTree, first: number, second: number): number {
  const inner = Math.min(first, second);
  const outer = Math.max(first, second);
  let node = inner;
  while (node < outer) node = parent[node];
  return node === outer ? area[inner] / area[outer] : 0;
}

/**
 * The parts of a connected surface that end at a neck or at the base of a limb. `fullTree` must grow from the tips,
 * as that of the heat kernel does. A region's score is its stoutness, and `scale` sets how small it may be.
 */
export function neckRegions(
  surface: Surface,
  fullTree: ComponentTree,
  { scale, maxScore = Infinity, patches }: { scale: number; maxScore?: number; patches?: Float64Array },
): SurfaceRegion[] {
  const totalArea = fullTree.area[fullTree.area.length - 1];
  const sizes = sizesAt(scale, totalArea);
  const { tree, sections } = crossSections(surface, fullTree, sizes.traced, patches);
  const candidates = [...profilesOf(tree, sections, sizes.smallest)]
    .flatMap((profile) => [...necksOf(profile), ...basesOf(profile, tree, sections)])
    .filter(({ node }) => isPart(tree, sections[node], node, sizes))
    .sort((a, b) => b.depth - a.depth);
  const nodes: number[] = [];
  const holdsPart = (node: number) =>
    candidates.some((inner) => {
      const overlap = inner.node < node ? overlapOf(tree, inner.node, node) : 0;
      return overlap > 0 && overlap < MAX_OVERLAP;
    });
  for (const cut of candidates) {
    const { node } = cut;
    // A stubby limb is as wide as a trunk, but holds no part of its own.
    if (isShallowOnTrunk(cut, sections[node], totalArea) && holdsPart(node)) continue;
    if (nodes.every((kept) => overlapOf(tree, kept, node) < MAX_OVERLAP)) nodes.push(node);
  }
  const chosen = nodes
    .map((node) => ({ node, score: sections[node].stoutness, confidence: neckConfidence(sections[node]) }))
    .filter(({ score }) => score < maxScore);
  return regionsOfNodes(tree, chosen);
}
