/** The length and the spread of a set of line segments in space. */
export class Curve {
  length = 0;
  /** Integrals along the segments of x, y, z and of their squares' sum. */
  private x = 0;
  private y = 0;
  private z = 0;
  private squares = 0;
  private readonly points: Float64Array;
  private readonly origin: number;

  /** `points` holds x, y, z for each. Sums are taken about point `origin`, so a far-off mesh loses no digits. */
  constructor(points: Float64Array, origin: number) {
    this.points = points;
    this.origin = origin;
  }

  /** Adds the segment between two points, or with a `sign` of −1 takes it away again. Returns its length. */
  add(from: number, to: number, sign = 1): number {
    const { points, origin } = this;
    const dx = points[3 * to] - points[3 * from];
    const dy = points[3 * to + 1] - points[3 * from + 1];
    const dz = points[3 * to + 2] - points[3 * from + 2];
    const x = points[3 * from] - points[3 * origin] + dx / 2;
    const y = points[3 * from + 1] - points[3 * origin + 1] + dy / 2;
    const z = points[3 * from + 2] - points[3 * origin + 2] + dz / 2;
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
    const weight = sign * length;
    this.length += weight;
    this.x += weight * x;
    this.y += weight * y;
    this.z += weight * z;
    this.squares += weight * (x * x + y * y + z * z + (length * length) / 12);
    return length;
  }

  /** The length of the circle with the same radius of gyration. Noise and spikes add to `length`, but hardly to this. */
  girth(): number {
    const { length, x, y, z, squares } = this;
    const squaredRadius = (squares - (x * x + y * y + z * z) / length) / length;
    return squaredRadius > 0 ? 2 * Math.PI * Math.sqrt(squaredRadius) : 0;
  }
}
