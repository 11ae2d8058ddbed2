// Measures a triangle among the points near it.
import { dotAt, type Neighbourhoods } from './neighbourhoods.js';

/** Points whose normals agree less than this lie on another sheet, however near they are. */
const LEAST_AGREEMENT = -0.3;

/** The neighbours of an edge's two ends, and one triangle on that edge at a time. */
export class LocalGeometry {
  readonly nearby: Uint32Array;
  count = 0;
  /** The triangle's unit normal, and the squared radius of its circle. */
  nx = 0;
  ny = 0;
  nz = 0;
  squaredRadius = 0;
  private readonly points: Neighbourhoods;
  /** The nearby points, from the edge's start. */
  private readonly offsets: Float64Array;
  private readonly visits: Uint32Array;
  private visit = 0;
  /** The centre of the triangle's circle, from its first corner. */
  private cx = 0.5;
  private cy = 0.5;
  private cz = 0.5;

  constructor(points: Neighbourhoods) {
    this.points = points;
    this.nearby = new Uint32Array(2 * points.k + 2);
    this.offsets = new Float64Array(3 * this.nearby.length);
    this.visits = new Uint32Array(points.count);
  }

  /** Lists the neighbours of a and b, and two more points. */
  gather(a: number, b: number, first: number, second: number): void {
    const { visits, nearby, offsets } = this;
    const { lists, k, positions, normals } = this.points;
    const visit = (visits[a] = visits[b] = ++this.visit);
    let count = 0;
    for (let at = 0; at < 2 * k + 2; at++) {
      const point = at < 2 * k ? lists[k * (at & 1 ? b : a) + (at >> 1)] : at & 1 ? second : first;
      if (visits[point] === visit) continue;
      visits[point] = visit;
      if (normals && at < 2 * k && dotAt(normals, point, a) + dotAt(normals, point, b) < 2 * LEAST_AGREEMENT)
        continue;
      for (let axis = 0; axis < 3; axis++)
        offsets[3 * count + axis] = positions[3 * point + axis] - positions[3 * a + axis];
      nearby[count++] = point;
    }
    this.count = count;
  }

  /** Takes up a triangle. False if it has no area. */
  measure(a: number, b: number, c: number): boolean {
    const p = this.points.positions;
    const ux = p[3 * b] - p[3 * a];
    const uy = p[3 * b + 1] - p[3 * a + 1];
    const uz = p[3 * b + 2] - p[3 * a + 2];
    const vx = p[3 * c] - p[3 * a];
    const vy = p[3 * c + 1] - p[3 * a + 1];
    const vz = p[3 * c + 2] - p[3 * a + 2];
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const square = nx * nx + ny * ny + nz * nz;
    const inverse = 1 / Math.sqrt(square);
    const half = 0.5 * inverse * inverse;
    const uu = (ux * ux + uy * uy + uz * uz) * half;
    const vv = (vx * vx + vy * vy + vz * vz) * half;
    const wx = uu * vx - vv * ux;
    const wy = uu * vy - vv * uy;
    const wz = uu * vz - vv * uz;
    const cx = (this.cx = wy * nz - wz * ny);
    const cy = (this.cy = wz * nx - wx * nz);
    const cz = (this.cz = wx * ny - wy * nx);
    this.squaredRadius = cx * cx + cy * cy + cz * cz;
    this.nx = nx * inverse;
    this.ny = ny * inverse;
    this.nz = nz * inverse;
    return square > 0;
  }

  /** The cosine of the angle between the triangle's normal and another's. */
  bendTo(a: number, b: number, c: number): number {
    const p = this.points.positions;
    const ux = p[3 * b] - p[3 * a];
    const uy = p[3 * b + 1] - p[3 * a + 1];
    const uz = p[3 * b + 2] - p[3 * a + 2];
    const vx = p[3 * c] - p[3 * a];
    const vy = p[3 * c + 1] - p[3 * a + 1];
    const vz = p[3 * c + 2] - p[3 * a + 2];
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    return (nx * this.nx + ny * this.ny + nz * this.nz) / Math.sqrt(nx * nx + ny * ny + nz * nz);
  }

  /** The cosine of the angle between the triangle's normal and a point's. */
  facing(normals: Float64Array, point: number): number {
    return this.nx * normals[3 * point] + this.ny * normals[3 * point + 1] + this.nz * normals[3 * point + 2];
  }

  /**
   * The squared radius of the smallest ball through the triangle's corners that holds no nearby point. Infinite if
   * there is none below `bound`: the triangle is then no part of the Delaunay complex, or a poor one.
   * The triangle must be on the gathered edge, and `apex` its third corner.
   */
  emptyBall(apex: number, bound: number): number {
    const { offsets, nearby, count, nx, ny, nz, cx, cy, cz } = this;
    // The centre lies at some height over the circle's, and each point bounds that from one side.
    let high = Math.sqrt(bound - this.squaredRadius);
    let low = -high;
    for (let at = 0; at < count; at++) {
      if (nearby[at] === apex) continue;
      const x = offsets[3 * at];
      const y = offsets[3 * at + 1];
      const z = offsets[3 * at + 2];
      const power = x * (x - 2 * cx) + y * (y - 2 * cy) + z * (z - 2 * cz);
      const height = 2 * (x * nx + y * ny + z * nz);
      if (height >= 0) {
        if (power < high * height) high = power / height;
      } else if (power < low * height) low = power / height;
      if (low > high) return Infinity;
    }
    const lift = Math.max(0, low, -high);
    return this.squaredRadius + lift * lift;
  }
}
