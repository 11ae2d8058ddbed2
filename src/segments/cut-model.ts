// How likely people are to cut where a candidate does: a logistic model of a few cues, fitted by `bench segments fit`.
import { sumOver } from './graph.js';
import type { Cut, Knife } from './knife.js';
import type { Terrain } from './terrain.js';

/** The surface beside a rim, out to about the cut's diameter. */
interface Flank {
  /** The logarithm of its mean girth over the rim's. */
  flare: number;
  /** The sine of the angle at which it widens away from the rim. */
  slope: number;
  /** The logarithm of what a cut costs there over what it costs on the rim, by length. */
  contrast: number;
}

/** What the surface is like at a cut. It holds for as long as no other cut crosses this one. */
export interface Site {
  girth: number;
  /** Inside, then outside. */
  flanks: Flank[];
}

/** Sums over one side of a cut. */
export interface Bulk {
  area: number;
  /** Of mean curvature, positive where it is convex. */
  curvature: number;
}

export const bulkOf = ({ area, curvature }: Terrain, nodes: Uint32Array): Bulk => ({
  area: sumOver(area, nodes),
  curvature: sumOver(curvature, nodes),
});

/** The rim's length and price, and the direction in which it faces. */
function measureRim({ span, cost, middles, chords }: Terrain, rim: Uint32Array) {
  let [girth, price] = [0, 0];
  const axis = [0, 0, 0];
  const origin = 3 * (rim[0] >> 1);
  for (const arc of rim) {
    const link = arc >> 1;
    girth += span[link];
    price += cost[link];
    for (let i = 0; i < 3; i++) {
      const j = (i + 1) % 3;
      const k = (i + 2) % 3;
      const turn =
        (middles[3 * link + j] - middles[origin + j]) * chords[3 * link + k] -
        (middles[3 * link + k] - middles[origin + k]) * chords[3 * link + j];
      axis[i] += arc & 1 ? -turn : turn;
    }
  }
  const length = Math.hypot(...axis) + 1e-6 * girth * girth;
  return { girth, price: price / girth, axis: axis.map((value) => value / length) };
}

export function siteOf(terrain: Terrain, knife: Knife, cut: Cut): Site {
  const { ends, area, vectorAreas, price: patchPrice } = terrain;
  const { girth, price, axis } = measureRim(terrain, cut.rim);
  const beside = new Set<number>();
  for (const arc of cut.rim) beside.add(ends[arc]).add(ends[arc ^ 1]);
  const loops = knife.components(Uint32Array.from(beside)).length;
  const reach = Math.min(Math.max(girth / loops / Math.PI, 0.05), 0.15);
  const flanks = [true, false].map((inwards) => {
    let [size, cost, facing] = [0, 0, 0];
    const { nodes: strip, distances } = knife.strip(cut, inwards, 1.25 * reach);
    for (let at = 0; at < strip.length; at++) {
      const patch = strip[at];
      const weight = Math.min(1, 2.5 - (2 * distances[at]) / reach);
      size += weight * area[patch];
      cost += weight * area[patch] * patchPrice[patch];
      for (let i = 0; i < 3; i++) facing += weight * vectorAreas[3 * patch + i] * axis[i];
    }
    if (size < 1e-9) return { flare: 0, slope: 0, contrast: -Math.log(price) };
    return {
      flare: Math.max(-2, Math.log(size / (reach * girth))),
      slope: ((inwards ? -1 : 1) * facing) / size,
      contrast: Math.log(cost / size / price),
    };
  });
  return { girth, flanks };
}

/** A missed part costs more than a cut too many, so a cut is made at odds below even. */
export const LEAST_ODDS = 0.5;

/** The part is the smaller side of the cut, within the segment that it would divide. */
export const WEIGHTS = {
  bias: 1.78,
  /** The rim is cheaper than the surface beside it, as in a crease. */
  contrast: 3.19,
  /** The surface widens on one side, as at the base of a limb, and not on the other. */
  mostFlare: 2.7,
  leastFlare: -2.5,
  /** It turns outwards across the rim. The logarithm weighs against a plain tube, where it does not turn at all. */
  waist: 0.6,
  partSlope: 0.57,
  restSlope: 1.62,
  /** The rim is long for the part within, or so short that chance could have made it. */
  stoutness: -4.75,
  slenderness: -0.5,
  /** A larger part is likelier, but only up to 8% of the area. */
  size: 1.34,
  beyondLimb: -1.18,
  /** The part bulges, which the floor of a hollow does not. */
  convexity: 2.59,
};

export type Cues = typeof WEIGHTS;

/** `whole` is the segment that the cut would divide. */
export function cuesOf({ girth, flanks }: Site, inside: Bulk, whole: Bulk): Cues {
  const isPart = 2 * inside.area < whole.area;
  const area = isPart ? inside.area : whole.area - inside.area;
  const curvature = isPart ? inside.curvature : whole.curvature - inside.curvature;
  const [part, rest] = isPart ? flanks : flanks.toReversed();
  return {
    bias: 1,
    slenderness: Math.max(0, -Math.log(girth / Math.sqrt(area))),
    waist: Math.log(0.05 + Math.max(0, part.slope + rest.slope)),
    stoutness: Math.max(0, Math.log(girth / Math.sqrt(area)) - 0.4),
    size: Math.log(area),
    beyondLimb: Math.max(0, Math.log(area / 0.08)),
    leastFlare: Math.min(part.flare, rest.flare),
    mostFlare: Math.max(part.flare, rest.flare),
    partSlope: part.slope,
    restSlope: rest.slope,
    contrast: Math.max(part.contrast, rest.contrast),
    convexity: Math.tanh(curvature / Math.sqrt(area) / 10),
  };
}

/** The logarithm of the odds that people would cut there. */
export const scoreOf = (cues: Cues, weights: Cues = WEIGHTS): number =>
  (Object.keys(weights) as (keyof Cues)[]).reduce((sum, name) => sum + weights[name] * cues[name], 0);

/** Where the surface turns and widens by less than this together, there is little to see. */
const VISIBLE = 0.15;

/**
 * What is taken off a cut's score on a plain tube. The model would chop up a ring or a smooth handle, since among dozens
 * of like candidates one always looks a little better than it is.
 */
export function doubtOf({ flanks: [first, second] }: Site): number {
  const evidence = first.slope + second.slope + Math.max(0, first.flare, second.flare);
  return 4 * Math.min(1, Math.max(0, 1 - evidence / VISIBLE));
}
