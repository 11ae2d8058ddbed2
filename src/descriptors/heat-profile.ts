// The default descriptor. It reads only large scales, which noise and small holes hardly move, and which need no more
// eigenpairs than the default detector does.
import type { Modes } from '../diffusion/modes.js';
import { heatKernelSignature, type Channels } from './point-descriptors.js';
import { averageOver, deviationsOver, type Patch } from './region-average.js';

/** Heat has crossed a limb at the first, and all of the shape at the second. */
export const PROFILE_SCALES = [1 / 16, 1 / 2];
/** The deviation over the surface that the second channel is given. Its own moves with every hole and weld. */
const FAR_DEVIATION = 0.25;
/** Below these, a deviation over a surface, such as a sphere's, or over a region is noise. */
const LEAST_OVER_SURFACE = 1e-5;
const LEAST_OVER_REGION = 0.01;
const NEAR_WEIGHT = 0.5;

/** ln h_t(v, v) at each scale, less its mean over the surface: that removes the unit, and most of a distant hole's effect. */
export async function heatProfile(modes: Modes, surface: Patch): Promise<Channels> {
  const signature = await heatKernelSignature(modes, PROFILE_SCALES);
  const logs = signature.map((channel) => channel.map(Math.log));
  const means = averageOver(surface, logs);
  const [, deviation] = deviationsOver(surface, logs);
  const factors = [1, FAR_DEVIATION / (deviation + LEAST_OVER_SURFACE)];
  return logs.map((channel, index) => channel.map((value) => factors[index] * (value - means[index])));
}

/** How large a region is, how long, how far out on its limb, and how far from the rest. `share` is of the surface's area. */
export function profileOver(patch: Patch, channels: Channels, share: number): number[] {
  const [near, far] = averageOver(patch, channels);
  const [deviation] = deviationsOver(patch, channels.slice(0, 1));
  return [Math.log(share), Math.log(deviation + LEAST_OVER_REGION), NEAR_WEIGHT * near, far];
}
