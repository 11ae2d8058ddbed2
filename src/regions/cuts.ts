// Where a profile says that a part ends: at a neck, or at the base of a limb.
import { CONSTANTS } from './neck-constants.js';
import { SAMPLE_STEP, type Profile } from './profiles.js';

/** A place on a branch. It lies between the nodes of the thin tree, so that it moves by little if the weight does. */
export interface Cut {
  /** The node at or below it, and the nearest one. */
  below: number;
  node: number;
  area: number;
  stoutness: number;
  /** How far the profile rises on the lower side of a neck; 0 at the base of a limb. */
  depth: number;
}

/** The cut that lies `along` of the way from a profile's node `at` to the next. */
function cutBetween(profile: Profile, at: number, along = 0): Cut {
  const { tree, nodes, sections } = profile;
  const below = nodes[at];
  const cut = { below, node: below, area: tree.area[below], stoutness: sections[at].stoutness, depth: 0 };
  if (along === 0) return cut;
  const above = nodes[at + 1];
  // Between these two lie unsound sections, where no cut may.
  if (tree.parent[below] !== above) return cutBetween(profile, at + Math.round(along));
  return {
    ...cut,
    node: along < 0.5 ? below : above,
    area: cut.area * (tree.area[above] / cut.area) ** along,
    stoutness: (1 - along) * cut.stoutness + along * sections[at + 1].stoutness,
  };
}

/** If a cut lies on an even stalk that bears a knob, the cut where the stalk begins. */
function knobBefore(cut: Cut, profile: Profile): Cut | undefined {
  const { widening, knob } = CONSTANTS;
  const { nodes, sections } = profile;
  const at = nodes.indexOf(cut.below);
  const widths = sections.slice(0, at).map(({ girth }) => girth / sections[at].girth);
  const start = 1 + widths.findLastIndex((width) => width > widening);
  return start + 1 < at && Math.max(...widths) > knob ? cutBetween(profile, start) : undefined;
}

/** The samples beside `bottom` in one direction, for as long as they lie between its value and `ceiling`. */
function slope(values: number[], bottom: number, direction: -1 | 1, ceiling: number): number[] {
  const samples: number[] = [];
  // Past either end, the comparisons fail.
  for (let at = bottom + direction; values[at] >= values[bottom] && values[at] < ceiling; at += direction) {
    samples.push(at);
  }
  return samples;
}

/** The valleys of the profile: wrists, ankles, knees, necks. */
export function necksOf(profile: Profile): Cut[] {
  const { smooth, places, ownCount } = profile;
  const reach = Math.round(CONSTANTS.reach / SAMPLE_STEP);
  const ownEnd = ownCount < places.length ? (places[ownCount - 1] + places[ownCount]) / 2 : Infinity;
  const cuts: Cut[] = [];
  for (let bottom = 1; bottom < smooth.length - 1 && bottom < ownEnd; bottom++) {
    const floor = smooth[bottom];
    if (floor >= smooth[bottom - 1] || floor > smooth[bottom + 1]) continue;
    const rim = (direction: -1 | 1) =>
      Math.max(
        ...slope(smooth, bottom, direction, Infinity)
          .slice(0, reach)
          .map((at) => smooth[at]),
      );
    const brim = Math.min(rim(-1), rim(1));
    if (brim - floor < CONSTANTS.depth) continue;
    // Not floor + depth, which may round to just above the brim, and so spill into the next valley.
    const surface = Math.min(brim, floor + CONSTANTS.fill);
    const valley = [...slope(smooth, bottom, -1, surface), bottom, ...slope(smooth, bottom, 1, surface)];
    const volume = valley.reduce((sum, at) => sum + surface - smooth[at], 0);
    const centroid = valley.reduce((sum, at) => sum + at * (surface - smooth[at]), 0) / volume;
    const at = Math.min(
      places.findLastIndex((place) => place <= centroid),
      ownCount - 1,
    );
    const along = at === ownCount - 1 ? 0 : (centroid - places[at]) / (places[at + 1] - places[at]);
    cuts.push({ ...cutBetween(profile, at, along), depth: brim - floor });
  }
  return cuts;
}

/** Where the branch from the profile's node `first` to `last` is last slender, or else where it is most so. */
function baseOfBranch(profile: Profile, first: number, last: number): Cut {
  const { slender } = CONSTANTS;
  const stoutness = (at: number) => profile.sections[at].stoutness;
  if (stoutness(last) <= slender) return cutBetween(profile, last);
  let slimmest = last;
  for (let at = last - 1; at >= first; at--) {
    if (stoutness(at) <= slender) {
      const cut = cutBetween(profile, at, (slender - stoutness(at)) / (stoutness(at + 1) - stoutness(at)));
      return { ...cut, stoutness: Math.min(cut.stoutness, slender) };
    }
    if (stoutness(at) < stoutness(slimmest)) slimmest = at;
  }
  return cutBetween(profile, slimmest);
}

/** Where limbs leave the body or each other: shoulders, hips, the webs of fingers, the balls of a dumbbell. */
export function basesOf(profile: Profile): Cut[] {
  const { tree, nodes, sections, ownCount } = profile;
  const cuts: Cut[] = [];
  for (let last = 0, first = 0, widest = 0, narrowest = 0; last < ownCount; last++) {
    const { joined, joinedGirth, girth, smoothArea } = sections[last];
    narrowest = girth > widest ? girth : Math.min(narrowest, girth);
    widest = Math.max(widest, girth);
    const start = first;
    if (joined >= CONSTANTS.fork) first = last + 1;
    // A thin stalk may have a maximum of its own. However small that branch is, a knob ends where it meets it.
    else if (joined === 1 || widest < CONSTANTS.knob * girth) continue;
    if (smoothArea < CONSTANTS.growth * sections[start].smoothArea) continue;
    const base = baseOfBranch(profile, start, last);
    // The two halves of any long shape meet in its middle, so a half needs a true waist.
    const isHalf = base.area > CONSTANTS.half * tree.area[tree.area.length - 1];
    const widening = Math.max(widest, joinedGirth) / sections[nodes.indexOf(base.below)].girth;
    if (Math.max(widening, widest / narrowest) < (isHalf ? CONSTANTS.knob : CONSTANTS.widening)) continue;
    // Along an even stalk, branches meet wherever the weight happens to be least.
    cuts.push(knobBefore(base, profile) ?? base);
  }
  return cuts;
}
