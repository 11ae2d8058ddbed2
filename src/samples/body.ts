import type { Figure, Lump } from './figure.js';

/** Edge length over the radius of the limb. */
const EDGE_PER_RADIUS = 0.5;
/** How fast the edge length may grow with the distance from a thin limb. */
const GRADING = 0.2;

/** A lump in coordinates that make it round. */
class RoundLump {
  readonly bone: number;
  readonly blend: number;
  readonly thinnest: number;
  /** Per axis: the first centre, one over the stretch, and the way to the second centre. Then the rest. */
  private readonly numbers: Float64Array;

  constructor({ from, to = from, stretch = [1, 1, 1], blend }: Lump, bone: number) {
    const way = stretch.map((factor, axis) => (to[axis] - from[axis]) / factor);
    const squaredLength = way.reduce((sum, step) => sum + step * step, 0);
    const least = Math.min(...stretch);
    this.bone = bone;
    this.blend = blend;
    this.thinnest = (least * (from[3] + to[3])) / 2;
    this.numbers = Float64Array.of(
      ...from.slice(0, 3),
      ...stretch.map((factor) => 1 / factor),
      ...way,
      squaredLength && 1 / squaredLength,
      from[3],
      to[3] - from[3],
      least,
    );
  }

  distance(x: number, y: number, z: number): number {
    const { numbers } = this;
    x = (x - numbers[0]) * numbers[3];
    y = (y - numbers[1]) * numbers[4];
    z = (z - numbers[2]) * numbers[5];
    const projection = (x * numbers[6] + y * numbers[7] + z * numbers[8]) * numbers[9];
    const along = projection < 0 ? 0 : projection > 1 ? 1 : projection;
    x -= along * numbers[6];
    y -= along * numbers[7];
    z -= along * numbers[8];
    return (Math.sqrt(x * x + y * y + z * z) - numbers[10] - along * numbers[11]) * numbers[12];
  }
}

/** A figure as a field over space. It uses only correctly rounded arithmetic, so every platform gets one mesh. */
export class Body {
  private readonly lumps: RoundLump[];
  private readonly figure: Figure;

  constructor(figure: Figure) {
    this.figure = figure;
    this.lumps = Object.values(figure.bones).flatMap(({ lumps }, bone) =>
      lumps.map((lump) => new RoundLump(lump, bone)),
    );
  }

  /** Roughly the distance to the skin, negative inside. */
  distance(x: number, y: number, z: number): number {
    const { lumps } = this;
    const { cellSize } = this.figure;
    // A rounded |x|, so that the two halves meet without a crease.
    const side = Math.sqrt(x * x + cellSize * cellSize);
    let nearest = 1e9;
    for (let index = 0; index < lumps.length; index++) {
      const { blend } = lumps[index];
      const distance = lumps[index].distance(side, y, z);
      const overlap = blend - Math.abs(distance - nearest);
      if (distance < nearest) nearest = distance;
      if (overlap > 0) nearest -= (overlap * overlap) / (4 * blend);
    }
    return nearest;
  }

  /** How long edges should be near a point of the left half. */
  edgeLength(x: number, y: number, z: number): number {
    let length = this.figure.longestEdge;
    for (const lump of this.lumps) {
      const own = EDGE_PER_RADIUS * lump.thinnest;
      if (own < length) length = Math.min(length, own + GRADING * Math.abs(lump.distance(x, y, z)));
    }
    return length;
  }

  /** The index of the bone that a point of the left half belongs to. */
  boneAt(x: number, y: number, z: number): number {
    let bone = 0;
    let nearest = Infinity;
    for (const lump of this.lumps) {
      const distance = lump.distance(x, y, z);
      if (distance < nearest) [bone, nearest] = [lump.bone, distance];
    }
    return bone;
  }
}
