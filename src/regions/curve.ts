/** The length and the spread of a set of line segments in space. */
export class Curve {
  length = 0;
  /** Moments are taken about the first point, so that a mesh far from the origin loses no digits. */
  private readonly origin = [0, 0, 0];
  private readonly firstMoment = [0, 0, 0];
  private secondMoment = 0;

  /** Adds the segment between two of `points`, which holds x, y, z for each, and returns its length. */
  add(points: Float64Array, from: number, to: number): number {
    const { origin, firstMoment } = this;
    let squaredLength = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (this.length === 0) origin[axis] = points[3 * from + axis];
      squaredLength += (points[3 * to + axis] - points[3 * from + axis]) ** 2;
    }
    const length = Math.sqrt(squaredLength);
    for (let axis = 0; axis < 3; axis++) {
      const middle = (points[3 * from + axis] + points[3 * to + axis]) / 2 - origin[axis];
      firstMoment[axis] += length * middle;
      this.secondMoment += length * middle * middle;
    }
    this.secondMoment += (length * squaredLength) / 12;
    this.length += length;
    return length;
  }

  /** The length of the circle with the same radius of gyration. Noise and spikes add to `length`, but hardly to this. */
  get girth(): number {
    const squaredRadius =
      this.secondMoment / this.length - (Math.hypot(...this.firstMoment) / this.length) ** 2;
    return squaredRadius > 0 ? 2 * Math.PI * Math.sqrt(squaredRadius) : 0;
  }
}
