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
  const area = tree.area[below];
  const { stoutness } = sections[at];
  if (along === 0) return { below, node: below, area, stoutness, depth: 0 };
  const above = nodes[at + 1];
  // Between these two lie unsound sections, where no cut may.
  if (tree.parent[below] !== above) return cutBetween(profile, at + Math.round(along));
  return {
    below,
    node: along < 0.5 ? below : above,
    area: area * (tree.area[above] / area) ** along,
    stoutness: (1 - along) * stoutness + along * sections[at + 1].stoutness,
    depth: 0,
  };
}

/** If a cut lies on an even stalk that bears a knob, the cut where the stalk begins. */
function knobBefore(cut: Cut, profile: Profile): Cut | undefined {
  const { widening, knob } = CONSTANTS;
  const { nodes, sections } = profile;
  const at = nodes.indexOf(cut.below);
  const widthAt = (earlier: number) => sections[earlier].girth / sections[at].girth;
  let start = at;
  while (start > 0 && !(widthAt(start - 1) > widening)) start--;
  for (let earlier = 0; earlier < at && start + 1 < at; earlier++)
    if (widthAt(earlier) > knob) return cutBetween(profile, start);
  return undefined;
}

/** The last sample from `bottom` in one direction, for as long as they lie between its value and `ceiling`. */
function slopeEnd(values: Float64Array, bottom: number, direction: -1 | 1, ceiling: number): number {
  const last = direction < 0 ? 0 : values.length - 1;
  let at = bottom;
  while (at !== last && values[at + direction] >= values[bottom] && values[at + direction] < ceiling)
    at += direction;
  return at;
}

/** How high the profile rises on one side of `bottom`, within reach. */
function rim(values: Float64Array, bottom: number, direction: -1 | 1): number {
  const reach = Math.round(CONSTANTS.reach / SAMPLE_STEP);
  const steps = Math.min(reach, Math.abs(slopeEnd(values, bottom, direction, Infinity) - bottom));
  let highest = -Infinity;
  for (let step = 1; step <= steps; step++) highest = Math.max(highest, values[bottom + direction * step]);
  return highest;
}

/** Of the water that fills the valley around `bottom` up to `surface`. */
function centroidOf(values: Float64Array, bottom: number, surface: number): number {
  const last = slopeEnd(values, bottom, 1, surface);
  let volume = 0;
  let moment = 0;
  for (let at = slopeEnd(values, bottom, -1, surface); at <= last; at++) {
    volume += surface - values[at];
    moment += at * (surface - values[at]);
  }
  return moment / volume;
}

/** The last of the ascending places that is at most `sample`. */
function placeBelow(places: Float64Array, sample: number): number {
  let at = places.length - 1;
  while (at > 0 && places[at] > sample) at--;
  return at;
}

/** The first local minimum from `from` on and before `end`, or −1. */
function nextBottom(values: Float64Array, from: number, end: number): number {
  for (let at = from; at < values.length - 1 && at < end; at++)
    if (values[at] < values[at - 1] && values[at] <= values[at + 1]) return at;
  return -1;
}

/** The valleys of the profile: wrists, ankles, knees, necks. */
export function necksOf(profile: Profile): Cut[] {
  const { smooth, places, ownCount } = profile;
  const ownEnd = ownCount < places.length ? (places[ownCount - 1] + places[ownCount]) / 2 : Infinity;
  const cuts: Cut[] = [];
  for (let bottom = 0; (bottom = nextBottom(smooth, bottom + 1, ownEnd)) > 0;) {
    const floor = smooth[bottom];
    const brim = Math.min(rim(smooth, bottom, -1), rim(smooth, bottom, 1));
    if (brim - floor < CONSTANTS.depth) continue;
    // Not floor + depth, which may round to just above the brim, and so spill into the next valley.
    const centroid = centroidOf(smooth, bottom, Math.min(brim, floor + CONSTANTS.fill));
    const at = Math.min(placeBelow(places, centroid), ownCount - 1);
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
