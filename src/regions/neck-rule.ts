// The default rule. The paper asks where a component grows slowly, which on a smooth limb is close to chance. This
// rule asks where its boundary is narrow for the area that it encloses, which the shape itself decides.
import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from './component-tree.js';
import { neckConfidence } from './confidence.js';
import { crossSections, type CrossSection, type Patches, type ThinTree } from './cross-sections.js';
import { basesOf, necksOf, type Cut } from './cuts.js';
import { CONSTANTS, type Constants } from './neck-constants.js';
import { profilesOf } from './profiles.js';
import { regionsOfNodes, type SurfaceRegion } from './surface-regions.js';

export interface NeckOptions {
  scale: number;
  maxScore?: number;
  patches?: Patches;
  constants?: Constants;
}

/** Profiles start at this share of the smallest part, which so has one below it. */
const TRACED = 1 / 3;

/**
 * What the small areas are shares of. It goes with the square of the scale, so that halving the usual 0.05 is enough to
 * admit a person's fingers: at much smaller scales, the weight no longer peaks at the tips of stout parts.
 */
const unitAt = (scale: number, { area }: ComponentTree) =>
  area[area.length - 1] * Math.min(Math.max((scale / 0.05) ** 2, 0.25), 2);

function isPart(
  cut: Cut,
  { parent, area }: ThinTree,
  sections: CrossSection[],
  unit: number,
  constants: Constants,
): boolean {
  const root = area.length - 1;
  const { missing, vertexCount } = sections[cut.node];
  if (cut.area < constants.smallest * unit || cut.area > constants.largest * area[root]) return false;
  if (missing > constants.maxMissing || vertexCount < constants.minVertices) return false;
  if (cut.area > constants.detail * unit) return cut.stoutness < constants.maxStoutness;
  let end = cut.below;
  while (parent[end] < root && sections[end].joined < constants.fork) end = parent[end];
  return cut.stoutness <= constants.slender && area[parent[end]] > constants.host * unit;
}

/** Intersection over union. */
function overlapOf({ parent }: ThinTree, first: Cut, second: Cut): number {
  const [inner, outer] = first.area < second.area ? [first, second] : [second, first];
  let node = inner.node;
  while (node < outer.node) node = parent[node];
  return node === outer.node ? inner.area / outer.area : 0;
}

/** The node of the full tree that is nearest to a cut. */
function nodeAt({ parent, area }: ComponentTree, { fullNode }: ThinTree, cut: Cut): number {
  let node = fullNode[cut.below];
  while (area[node] * area[parent[node]] < cut.area ** 2) node = parent[node];
  return node;
}

/**
 * The parts of a connected surface that end at a neck or at the base of a limb. `fullTree` must grow from the tips,
 * as that of the heat kernel does. A region's score is its stoutness, and `scale` sets how small it may be.
 */
export function neckRegions(
  surface: Surface,
  fullTree: ComponentTree,
  { scale, maxScore = Infinity, patches, constants = CONSTANTS }: NeckOptions,
): SurfaceRegion[] {
  const totalArea = fullTree.area[fullTree.area.length - 1];
  const unit = unitAt(scale, fullTree);
  const { tree, sections } = crossSections(
    surface,
    fullTree,
    TRACED * constants.smallest * unit,
    patches,
    constants,
  );
  const candidates = profilesOf(tree, sections, constants.smallest * unit, constants)
    .flatMap((profile) => [...necksOf(profile, constants), ...basesOf(profile, constants)])
    .filter((cut) => isPart(cut, tree, sections, unit, constants))
    .sort((a, b) => b.depth - a.depth || a.area - b.area);
  const holdsPart = (outer: Cut) =>
    candidates.some((inner) => {
      const overlap = inner.area < outer.area ? overlapOf(tree, inner, outer) : 0;
      return overlap > 0 && overlap < constants.maxOverlap;
    });
  const kept: Cut[] = [];
  for (const cut of candidates) {
    const isWide = sections[cut.node].girth > constants.trunkGirth * Math.sqrt(totalArea);
    const isClear = cut.depth === 0 ? cut.stoutness <= constants.slender : cut.depth > constants.trunkDepth;
    // A stubby limb is as wide as a trunk, but holds no part of its own.
    if (isWide && !isClear && holdsPart(cut)) continue;
    if (kept.every((other) => overlapOf(tree, other, cut) < constants.maxOverlap)) kept.push(cut);
  }
  const chosen = kept
    .map((cut) => ({
      node: nodeAt(fullTree, tree, cut),
      score: cut.stoutness,
      confidence: neckConfidence(sections[cut.node]),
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
