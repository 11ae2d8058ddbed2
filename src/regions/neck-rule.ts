// The default rule. The paper asks where a component grows slowly, which on a smooth limb is close to chance. This
// rule asks where its boundary is narrow for the area that it encloses, which the shape itself decides.
import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from './component-tree.js';
import { neckConfidence } from './confidence.js';
import { crossSections, type CrossSection, type Patches, type ThinTree } from './cross-sections.js';
import { basesOf, necksOf, type Cut } from './cuts.js';
import { CONSTANTS } from './neck-constants.js';
import { profilesOf } from './profiles.js';
import { regionsOfNodes, type SurfaceRegion } from './surface-regions.js';

export interface NeckOptions {
  scale: number;
  maxScore?: number;
  patches?: Patches;
}

/** Profiles start at this share of the smallest part, which so has one below it. */
const TRACED = 1 / 3;

/**
 * What the small areas are shares of. It goes with the square of the scale, so that halving the usual 0.05 is enough to
 * admit a person's fingers: at much smaller scales, the weight no longer peaks at the tips of stout parts.
 */
const unitAt = (scale: number, { area }: ComponentTree) =>
  area[area.length - 1] * Math.min(Math.max((scale / 0.05) ** 2, 0.25), 2);

function isPart(cut: Cut, { parent, area }: ThinTree, sections: CrossSection[], unit: number): boolean {
  const root = area.length - 1;
  const { missing, vertexCount } = sections[cut.node];
  if (cut.area < CONSTANTS.smallest * unit || cut.area > CONSTANTS.largest * area[root]) return false;
  if (missing > CONSTANTS.maxMissing || vertexCount < CONSTANTS.minVertices) return false;
  if (cut.area > CONSTANTS.detail * unit) return cut.stoutness < CONSTANTS.maxStoutness;
  let end = cut.below;
  while (parent[end] < root && sections[end].joined < CONSTANTS.fork) end = parent[end];
  return cut.stoutness <= CONSTANTS.slender && area[parent[end]] > CONSTANTS.host * unit;
}

/** Intersection over union. */
function overlapOf({ parent }: ThinTree, first: Cut, second: Cut): number {
  const outer = Math.max(first.node, second.node);
  let node = Math.min(first.node, second.node);
  while (node < outer) node = parent[node];
  return node === outer ? Math.min(first.area, second.area) / Math.max(first.area, second.area) : 0;
}

function repeatsOne(tree: ThinTree, cut: Cut, others: Cut[]): boolean {
  for (const other of others) if (overlapOf(tree, other, cut) >= CONSTANTS.maxOverlap) return true;
  return false;
}

/** Moves a cut to the nearest node of the full tree. On a coarse mesh that may be far. */
function snapped(cut: Cut, { parent, area }: ComponentTree, { fullNode }: ThinTree) {
  let node = fullNode[cut.below];
  while (area[node] * area[parent[node]] < cut.area ** 2) node = parent[node];
  return { ...cut, area: area[node], fullNode: node };
}

/**
 * The parts of a connected surface that end at a neck or at the base of a limb. `fullTree` must grow from the tips,
 * as that of the heat kernel does. A region's score is its stoutness, and `scale` sets how small it may be.
 */
export function neckRegions(
  surface: Surface,
  fullTree: ComponentTree,
  { scale, maxScore = Infinity, patches }: NeckOptions,
): SurfaceRegion[] {
  const totalArea = fullTree.area[fullTree.area.length - 1];
  const unit = unitAt(scale, fullTree);
  const { tree, sections } = crossSections(surface, fullTree, TRACED * CONSTANTS.smallest * unit, patches);
  const candidates = profilesOf(tree, sections, CONSTANTS.smallest * unit)
    .flatMap((profile) => [...necksOf(profile), ...basesOf(profile)])
    .map((cut) => snapped(cut, fullTree, tree))
    .filter((cut) => isPart(cut, tree, sections, unit))
    .sort((a, b) => b.depth - a.depth || a.area - b.area);
  const holdsPart = (outer: Cut) =>
    candidates.some((inner) => {
      const overlap = inner.area < outer.area ? overlapOf(tree, inner, outer) : 0;
      return overlap > 0 && overlap < CONSTANTS.maxOverlap;
    });
  const kept: typeof candidates = [];
  for (const cut of candidates) {
    const isWide = sections[cut.node].girth > CONSTANTS.trunkGirth * Math.sqrt(totalArea);
    // Limbs come in pairs, of which each has at most half of what a part may.
    const isLimb = cut.stoutness <= CONSTANTS.slender && cut.area < (CONSTANTS.largest / 2) * totalArea;
    const isClear = cut.depth === 0 ? isLimb : cut.depth > CONSTANTS.trunkDepth;
    // A stubby limb is as wide as a trunk, but holds no part of its own.
    if (isWide && !isClear && holdsPart(cut)) continue;
    if (!repeatsOne(tree, cut, kept)) kept.push(cut);
  }
  const chosen = kept
    .map((cut) => ({
      node: cut.fullNode,
      score: cut.stoutness,
      confidence: neckConfidence(cut, sections[cut.node]),
    }))
    .filter(({ score }) => score < maxScore);
  return regionsOfNodes(fullTree, chosen);
}

/** Per node, the stoutness of its boundary; NaN where the rule reads none. */
export function stoutnessOfNodes(surface: Surface, fullTree: ComponentTree, scale: number): Float64Array {
  const { tree, sections } = crossSections(
    surface,
    fullTree,
    TRACED * CONSTANTS.smallest * unitAt(scale, fullTree),
  );
  const values = new Float64Array(fullTree.parent.length).fill(NaN);
  sections.forEach(
    ({ isSound, stoutness }, node) => (values[tree.fullNode[node]] = isSound ? stoutness : NaN),
  );
  return values;
}
