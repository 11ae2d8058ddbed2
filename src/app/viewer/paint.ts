import type { Vector3Like } from 'three';

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

/** How a mesh is coloured. Each array is sent to the GPU again only when it is a new object. */
export interface Paint {
  kind: 'regions' | 'field' | 'faces' | 'pattern';
  /**
   * For regions, an index into `palette` per vertex, or −1 for bare surface. A field has fractions, and faces have an
   * index per triangle. A pattern has a place in the unit cube per vertex, as three numbers, which decides the colour.
   */
  values: Int32Array | Float32Array;
  palette: readonly Rgb[];
  /** Labels per vertex, with a line drawn where they differ. For regions these are the values again. */
  borders?: Int32Array;
  /** How many checks a pattern has along each side of its cube. */
  checks?: Vector3Like;
}

/** A saved picture has this many pixels for each of the page's. */
export const PICTURE_PIXEL_RATIO = 3;

export const BARE_SURFACE: Rgb = [222, 220, 216];

export const cssColor = ([red, green, blue]: Rgb): string => `rgb(${red}, ${green}, ${blue})`;

/** Nearly the bare surface's colour: for what is not in focus. */
export function faded(color: Rgb): Rgb {
  const [red, green, blue] = BARE_SURFACE.map((bare, channel) =>
    Math.round(0.88 * bare + 0.12 * color[channel]),
  );
  return [red, green, blue];
}
