import { regionColor } from '../../index.js';
import { faded, type Paint, type Rgb } from './paint.js';

type Nested = readonly { parent: number | null }[];

/** Per vertex, the smallest region that holds it, or −1; and how the regions nest. */
export interface Labelling {
  labels: Int32Array;
  regions: Nested;
}

/** The colours of the exported files. */
export const regionColors = (regions: readonly unknown[]): Rgb[] =>
  regions.map((_, index) => regionColor(index));

/** A region, then each that holds it, outwards. */
export function lineage(regions: Nested, region: number): number[] {
  const chain = [];
  for (let link: number | null = region; link !== null; link = regions[link].parent) chain.push(link);
  return chain;
}

/** The regions' indices, each followed by those within it. */
export function nestedOrder(regions: Nested, parent: number | null = null): number[] {
  return regions.flatMap((region, index) =>
    region.parent === parent ? [index, ...nestedOrder(regions, index)] : [],
  );
}

/** Each vertex takes the colour of its smallest region. With a focus, all that lies outside that region fades. */
export function regionPaint(
  { labels, regions }: Labelling,
  colors: readonly Rgb[],
  focus: number | null = null,
): Paint {
  const palette = colors.map((color, region) =>
    focus === null || lineage(regions, region).includes(focus) ? color : faded(color),
  );
  return { kind: 'regions', values: labels, borders: labels, palette };
}

/** 0 within a region and −1 elsewhere. */
export function regionMask({ labels, regions }: Labelling, region: number): Int32Array {
  const inside = regions.map((_, other) => lineage(regions, other).includes(region));
  return labels.map((label) => (inside[label] ? 0 : -1));
}
