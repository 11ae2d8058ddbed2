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

/** The area-weighted standard deviation of each entry. */
export function deviationsOver(patch: Patch, channels: Channels): number[] {
  const { rows, areas, area } = patch;
  return averageOver(patch, channels).map((mean, index) => {
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += areas[i] * (channels[index][rows[i]] - mean) ** 2;
    return Math.sqrt(sum / area);
  });
}
