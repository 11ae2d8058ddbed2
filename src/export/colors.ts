import { checkValue } from '../support/check-options.js';

import type { Segmentation } from '../shape/segmentation.js';

export type Color = [red: number, green: number, blue: number];

/** From two palettes made for colour-blind readers: Okabe and Ito's seven hues, then four of Paul Tol's. */
const PALETTE = [
  0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0x56b4e9, 0xcc79a7, 0xf0e442, 0x332288, 0x882255, 0x999933,
  0x117733,
];
/** Later turns through the palette are mixed with a grey: [share, grey]. */
const TINTS = [
  [0, 0],
  [0.4, 255],
  [0.35, 0],
];
const UNLABELLED = 200;

/** The sRGB colour, from 0 to 255, of a region's index or of a label. −1 is light grey. */
export function regionColor(index: number): Color {
  checkValue("A region's index", index, { expected: 'a whole number', holds: Number.isInteger });
  if (index < 0) return [UNLABELLED, UNLABELLED, UNLABELLED];
  const [share, grey] = TINTS[Math.floor(index / PALETTE.length) % TINTS.length];
  const channel = (shift: number) =>
    Math.round((1 - share) * ((PALETTE[index % PALETTE.length] >> shift) & 255) + share * grey);
  return [channel(16), channel(8), channel(0)];
}

/** Red, green and blue per vertex. */
export function labelColors(labels: Int32Array): Uint8Array {
  const known: Color[] = [];
  const colors = new Uint8Array(3 * labels.length);
  for (let vertex = 0; vertex < labels.length; vertex++) {
    const color = (known[labels[vertex] + 1] ??= regionColor(labels[vertex]));
    for (let channel = 0; channel < 3; channel++) colors[3 * vertex + channel] = color[channel];
  }
  return colors;
}

/** Red, green and blue per triangle. A segment keeps its colour at every count. */
export const segmentColors = ({ faceLabels, segments }: Segmentation): Uint8Array =>
  labelColors(Int32Array.from(faceLabels, (label) => segments[label].id));
