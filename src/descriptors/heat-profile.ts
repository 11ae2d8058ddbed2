// The default descriptor. It reads only large scales, which noise and small holes hardly move, and which need no more
// eigenpairs than the default detector does. Every entry is a logarithm, so a distance is about a relative difference.
import type { Modes } from '../diffusion/modes.js';
import { heatKernelSignature, type Channels } from './point-descriptors.js';
import { averageOver, deviationsOver, type Patch } from './region-average.js';

/** Heat has crossed a limb at the first, and most of the shape at the second. */
export const PROFILE_SCALES = [1 / 16, 1 / 4];
/** Deviations are about half as large as differences of means. */
const DEVIATION_WEIGHT = 2;

/** ln h_t(v, v) at each scale, less its mean over the surface: that removes the unit, and most of a distant hole's effect. */
export async function heatProfile(modes: Modes, surface: Patch): Promise<Channels> {
  const signature = await heatKernelSignature(modes, PROFILE_SCALES);
  const logs = signature.map((channel) => channel.map(Math.log));
  const means = averageOver(surface, logs);
  return logs.map((channel, index) => channel.map((value) => value - means[index]));
}

/** How large a region is, how far out on a limb, and how long. `share` is of the surface's area. */
export function profileOver(patch: Patch, channels: Channels, share: number): number[] {
  const deviations = deviationsOver(patch, channels).map((deviation) => DEVIATION_WEIGHT * deviation);
  return [Math.log(share), ...averageOver(patch, channels), ...deviations];
}
