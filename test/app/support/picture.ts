import { lab, rgb } from 'd3';
import { PNG } from 'pngjs';

/** Light changes a colour's brightness much more than its hue. */
const HUE_TOLERANCE_DEGREES = 7;
const LEAST_CHROMA = 22;

function hueAndChroma(color) {
  const { a, b } = lab(rgb(...color));
  return { hue: (Math.atan2(b, a) * 180) / Math.PI, chroma: Math.hypot(a, b) };
}

/** The strongly coloured pixels of a PNG. The backdrop, bare surface and faded regions are not among them. */
export class Picture {
  constructor(bytes) {
    const { width, height, data } = PNG.sync.read(Buffer.from(bytes));
    Object.assign(this, { width, height, data, colored: [] });
    for (let pixel = 0; pixel < width * height; pixel++) {
      const color = [data[4 * pixel], data[4 * pixel + 1], data[4 * pixel + 2]];
      if (Math.max(...color) - Math.min(...color) < LEAST_CHROMA || data[4 * pixel + 3] < 255) continue;
      const { hue, chroma } = hueAndChroma(color);
      if (chroma >= LEAST_CHROMA) this.colored.push({ x: pixel % width, y: Math.floor(pixel / width), hue });
    }
  }

  /** The pixels that show a colour, however it is lit. */
  showing(color) {
    const { hue } = hueAndChroma(color);
    return this.colored.filter(
      (pixel) => Math.abs(((pixel.hue - hue + 540) % 360) - 180) < HUE_TOLERANCE_DEGREES,
    );
  }

  /** A pixel well inside a patch of the colour. */
  middleOf(color) {
    const pixels = this.showing(color);
    const present = new Set(pixels.map(({ x, y }) => `${x} ${y}`));
    const around = [-4, 0, 4].flatMap((across) => [-4, 0, 4].map((down) => [across, down]));
    const inner = pixels.filter(({ x, y }) =>
      around.every(([across, down]) => present.has(`${x + across} ${y + down}`)),
    );
    const { x, y } = inner[Math.floor(inner.length / 2)];
    return { x, y };
  }

  /** The share of the height that the coloured pixels span. */
  get heightFilled() {
    return (this.colored.at(-1).y - this.colored[0].y) / this.height;
  }
}
