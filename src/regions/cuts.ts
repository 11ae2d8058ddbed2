// Where a profile says that a part ends: at a neck, or at the base of a limb.
import type { ComponentTree } from './component-tree.js';
import type { CrossSection } from './cross-sections.js';
import { SAMPLE_STEP, type Profile } from './profiles.js';

/** How far the profile must rise on both sides of a neck, within `REACH` samples: 5% in girth, over a doubling of area. */
const MIN_DEPTH = 0.05;
const REACH = Math.round(Math.LN2 / SAMPLE_STEP);
/** A neck is placed at the centroid of its valley, filled to this depth: the lowest point of a flat one wanders. */
const FILL_DEPTH = 0.1;
/** A branch ends where another adds this factor to its area, and is a limb if it has grown by `MIN_GROWTH` alone. */
export const FORK = 1.35;
const MIN_GROWTH = 1.5;
/** A limb that flares into the body ends where its stoutness passes this, not where it happens to meet another branch. */
const FLARED = 1.25;
/**
 * The two halves of any long shape meet in its middle. A limb with more of the area than this counts only if it
 * ends in a waist, at most `WAIST` times its greatest girth.
 */
const MAX_LIMB_SHARE = 0.36;
const WAIST = 0.7;
/** Girths within this factor of each other count as equal, over a stretch that adds `EVEN_GROWTH` to the area. */
const EVEN_GIRTH = 1.05;
const EVEN_GROWTH = 1.2;

type Sections = readonly CrossSection[];

export interface Cut {
  node: number;
  /** How far the profile rises on the lower side of a neck; 0 at the base of a limb. */
  depth: number;
}

/** The samples from `bottom` onwards in one direction, for as long as they lie between its value and `ceiling`. */
function slope(values: Float64Array, bottom: number, direction: -1 | 1, ceiling: number): number[] {
  const samples: number[] = [];
  // Past either end, the comparisons fail.
  for (let at = bottom + direction; values[at] >= values[bottom] && values[at] < ceiling; at += direction) {
    samples.push(at);
  }
  return samples;
}

/** The valleys of the profile: wrists, ankles, knees, necks. */
export function* necksOf({ smooth, nodeAt, lastOwnNode }: Profile): Generator<Cut> {
  for (let bottom = 1; bottom < smooth.length - 1 && nodeAt[bottom] <= lastOwnNode; bottom++) {
    if (smooth[bottom] >= smooth[bottom - 1] || smooth[bottom] > smooth[bottom + 1]) continue;
    const rim = (direction: -1 | 1) =>
      Math.max(
        ...slope(smooth, bottom, direction, Infinity)
          .slice(0, REACH)
          .map((at) => smooth[at]),
      );
    const depth = Math.min(rim(-1), rim(1)) - smooth[bottom];
    if (depth < MIN_DEPTH) continue;
    const surface = smooth[bottom] + Math.min(depth, FILL_DEPTH);
    const valley = [...slope(smooth, bottom, -1, surface), bottom, ...slope(smooth, bottom, 1, surface)];
    const volume = valley.reduce((sum, at) => sum + surface - smooth[at], 0);
    const centroid = valley.reduce((sum, at) => sum + at * (surface - smooth[at]), 0) / volume;
    yield { node: Math.min(nodeAt[Math.round(centroid)], lastOwnNode), depth };
  }
}

/** The last slender section of the branch from node `first` to node `last`, or else its most slender one. */
function baseOfBranch({ nodeAt, raw, smooth }: Profile, first: number, last: number): number {
  let end = nodeAt.findLastIndex((node) => node <= last);
  while (end > 0 && nodeAt[end - 1] === last) end--;
  let slimmest = end;
  for (let at = end; at >= 0 && nodeAt[at] >= first; at--) {
    if (smooth[at] < smooth[slimmest]) slimmest = at;
    // Samples further back lie in the leap before the branch.
    if (nodeAt[at] === first) break;
  }
  let base = end;
  while (base > slimmest && raw[base] > Math.log(FLARED)) base--;
  return base === end ? last : nodeAt[base];
}

/** Along an even tube the weight is level, so branches meet head-on wherever its ripples put them. */
function endsOnEvenTube({ nodes }: Profile, end: CrossSection, merged: CrossSection, sections: Sections) {
  const earlier = nodes.find((node) => EVEN_GROWTH * sections[node].smoothArea >= end.smoothArea) ?? nodes[0];
  const girths = [sections[earlier].girth, end.girth];
  return Math.max(...girths, merged.girth) < EVEN_GIRTH * Math.min(...girths);
}

/** Where limbs leave the body or each other: shoulders, hips, the webs of fingers. */
export function* basesOf(profile: Profile, tree: ComponentTree, sections: Sections): Generator<Cut> {
  const { nodes, lastOwnNode } = profile;
  const root = sections.length - 1;
  const growth = (from: number, to: number) => sections[to].smoothArea / sections[from].smoothArea;
  let first = nodes[0];
  let greatestGirth = 0;
  for (const node of nodes) {
    if (node > lastOwnNode) return;
    const above = tree.parent[node];
    const { girth } = sections[node];
    greatestGirth = Math.max(greatestGirth, girth);
    if (growth(node, above) < FORK) continue;
    // Branches that join with no sound section around both have only touched, as at a weld.
    const isTrueFork = node !== nodes[nodes.length - 1] || above === root;
    const isHalf = tree.area[node] > MAX_LIMB_SHARE * tree.area[root] && girth > WAIST * greatestGirth;
    const isLimb = isTrueFork && !isHalf && growth(first, node) > MIN_GROWTH;
    const isNarrowed = EVEN_GIRTH * girth < greatestGirth;
    if (isLimb && (isNarrowed || !endsOnEvenTube(profile, sections[node], sections[above], sections))) {
      yield { node: baseOfBranch(profile, first, node), depth: 0 };
    }
    first = above;
  }
}
