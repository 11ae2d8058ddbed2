// The default rule. The paper asks where a component grows slowly, which on a smooth limb is close to chance. This
// rule asks where its boundary is narrow for the area that it encloses, which the shape itself decides.
import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from './component-tree.js';
import { neckConfidence } from './confidence.js';
import { crossSections, type CrossSection } from './cross-sections.js';
import { basesOf, FORK, necksOf, type Cut } from './cuts.js';
import { profilesOf, stoutnessOf } from './profiles.js';
import { regionsOfNodes, type SurfaceRegion } from './surface-regions.js';

const MAX_SHARE = 0.6;
const MAX_STOUTNESS = 1.7;
/** Small parts are the first to drown in noise, so they must be more slender. */
const MAX_STOUTNESS_OF_DETAIL = 1.25;
/** The greatest share of a part that holes may have taken. */
const MAX_MISSING = 0.15;
/** The greatest overlap of a region with one that contains it. */
const MAX_OVERLAP = 0.73;

/** The sizes that count at a scale, as shares of the area. Beyond its limits, the scale changes only the weight. */
function sizesAt(scale: number) {
  const unit = Math.min(Math.max(scale, 0.005), 0.1);
  return {
    /** Profiles start here, so that the smallest part has one below it. */
    traced: 0.008 * unit,
    smallest: 0.03 * unit,
    /** A part below `detail` counts only if it joins one above `host`: a tail does, a person's finger does not. */
    detail: 0.2 * unit,
    host: 0.6 * unit,
  };
}

function isPart(tree: ComponentTree, section: CrossSection, node: number, scale: number): boolean {
  const { parent, area } = tree;
  const share = (of: number) => area[of] / area[area.length - 1];
  const sizes = sizesAt(scale);
  if (share(node) < sizes.smallest || share(node) > MAX_SHARE || section.missing > MAX_MISSING) return false;
  if (share(node) > sizes.detail) return stoutnessOf(section) < MAX_STOUTNESS;
  let top = node;
  while (parent[top] >= 0 && area[parent[top]] < FORK * area[top]) top = parent[top];
  const hostShare = parent[top] < 0 ? 1 : share(parent[top]);
  return stoutnessOf(section) < MAX_STOUTNESS_OF_DETAIL && hostShare > sizes.host;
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
  { scale, maxScore = Infinity }: { scale: number; maxScore?: number },
): SurfaceRegion[] {
  const { tree, sections } = crossSections(surface, fullTree, sizesAt(scale).traced);
  const candidates = [...profilesOf(tree, sections)]
    .flatMap((profile) => [...necksOf(profile), ...basesOf(profile, tree, sections)])
    .filter(({ node }) => isPart(tree, sections[node], node, scale))
    .sort((a, b) => b.depth - a.depth);
  const cuts: Cut[] = [];
  for (const cut of candidates) {
    if (cuts.every(({ node }) => overlapOf(tree, node, cut.node) < MAX_OVERLAP)) cuts.push(cut);
  }
  const chosen = cuts.map(({ node, depth }) => {
    const crowding = Math.max(
      0,
      ...cuts.map((other) => (other.node === node ? 0 : overlapOf(tree, node, other.node))),
    );
    return {
      node,
      score: stoutnessOf(sections[node]),
      confidence: neckConfidence(sections[node], depth, crowding),
    };
  });
  return regionsOfNodes(
    tree,
    chosen.filter(({ score }) => score < maxScore),
  );
}
