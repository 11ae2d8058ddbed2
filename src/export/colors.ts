import { checkValue } from '../support/check-options.js';

import type { Segmentation } from '../shape/segmentation.js';

export type Color = [red: number, green: number, blue: number];

const PALETTE = [
  // From two palettes made for colour-blind readers: Okabe and Ito's seven hues, then four of Paul Tol's.
  0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0x56b4e9, 0xcc79a7, 0xf0e442, 0x332288, 0x882255, 0x999933,
  0x117733,
  // Each as far as can be, in CIELAB, from grey and from all before it. Lightness counts for less, as shading changes it.
  0xff5566,
  0x774422, 0xdd88ff, 0x88dd55, 0xffcc99, 0x00eeee, 0xccbbff, 0x5588ff, 0xff55aa, 0x990088, 0x00ee99,
  0x006666, 0xaadd99, 0xff9999, 0x665588, 0x667744, 0x992211, 0x996600, 0xff9966, 0xbb0055, 0x008800,
  0x77ccbb,
];
const UNLABELLED = 0xc8c8c8;

function packedColor(index: number): number {
  if (!Number.isInteger(index))
    checkValue("A region's index", index, { expected: 'a whole number', holds: Number.isInteger });
  return index < 0 ? UNLABELLED : PALETTE[index % PALETTE.length];
}

/** The sRGB colour, from 0 to 255, of a region's index or of a label. −1 is light grey. */
export function regionColor(index: number): Color {
  const color = packedColor(index);
  return [color >> 16, (color >> 8) & 255, color & 255];
}

/** Red, green and blue per vertex. */
export function labelColors(labels: Int32Array): Uint8Array {
  const colors = new Uint8Array(3 * labels.length);
  for (let vertex = 0; vertex < labels.length; vertex++) {
    const color = packedColor(labels[vertex]);
    colors[3 * vertex] = color >> 16;
    colors[3 * vertex + 1] = color >> 8;
    colors[3 * vertex + 2] = color;
  }
  return colors;
}

/** Red, green and blue per triangle. A segment keeps its colour at every count. */
export const segmentColors = ({ faceLabels, segments }: Segmentation): Uint8Array =>
  labelColors(Int32Array.from(faceLabels, (label) => segments[label].id));
