import type { Channels } from './point-descriptors.js';

/** Some rows of a surface, each with the area that it adds to a region. A row may come more than once. */
export interface Patch {
  rows: Uint32Array;
  areas: Float64Array;
  area: number;
}

/** The area-weighted mean of a point descriptor. */
export function averageOver({ rows, areas, area }: Patch, channels: Channels): number[] {
  return channels.map((channel) => {
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += areas[i] * channel[rows[i]];
    return sum / area;
  });
}

/** The root of the area-weighted mean squared distance from the mean: the size of a difference that matters. */
export function spreadOver(patch: Patch, channels: Channels): number {
  const { rows, areas, area } = patch;
  const means = averageOver(patch, channels);
  let sum = 0;
  channels.forEach((channel, index) => {
    for (let i = 0; i < rows.length; i++) sum += areas[i] * (channel[rows[i]] - means[index]) ** 2;
  });
  return Math.sqrt(sum / area);
}
