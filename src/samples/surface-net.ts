import type { Body } from './body.js';
import type { Vector } from './figure.js';

/** Cells per axis in a key. Cell 0 straddles the mirror plane in x; in y and z the origin is in the middle. */
const SPAN = 1024;
const STRIDES = [1, SPAN, SPAN * SPAN];
/** Corner c of a cell is one step further along each axis whose bit is set in c. */
const CORNER_OFFSETS = [0, 1, 2, 3, 4, 5, 6, 7].map(
  (c) => (c & 1) + ((c >> 1) & 1) * SPAN + (c >> 2) * SPAN * SPAN,
);

/** Per axis, a bit for each corner of a cell's lower face. */
const LOW_FACES = [0b01010101, 0b00110011, 0b00001111];

const isMixed = (bits: number, mask: number) => (bits & mask) !== 0 && (bits & mask) !== mask;

/** Whether a set of a cell's corners, a bit for each, hangs together along the cell's edges. */
function isConnected(corners: number): boolean {
  let reached = corners & -corners;
  for (let step = 0; step < 4; step++) {
    for (let axis = 0; axis < 3; axis++) {
      const face = LOW_FACES[axis];
      reached |= corners & (((reached & face) << (1 << axis)) | ((reached & ~face) >> (1 << axis)));
    }
  }
  return reached === corners;
}

/** Follows the skin from cell to cell, so that the rest of the grid is never visited. */
class Tracer {
  readonly positions: number[] = [];
  readonly triangles: number[] = [];
  /** Per vertex, the key of its cell, which is also that of the cell's lowest corner. */
  readonly cells: number[] = [];
  private readonly vertexOfCell = new Map<number, number>();
  /** Set once a distance has been changed, which spoils the cells that were already placed. */
  isStale = false;
  private readonly distances: Map<number, number>;
  private readonly corners = new Float64Array(8);
  private readonly body: Body;
  private readonly cellSize: number;

  constructor(body: Body, cellSize: number, distances: Map<number, number>) {
    this.body = body;
    this.distances = distances;
    this.cellSize = cellSize;
  }

  private coordinate(key: number, axis: number): number {
    return (((key >> (10 * axis)) & (SPAN - 1)) - (axis === 0 ? 0.5 : SPAN / 2)) * this.cellSize;
  }

  distanceAt(key: number): number {
    let distance = this.distances.get(key);
    if (distance === undefined) {
      distance = this.body.distance(
        this.coordinate(key, 0),
        this.coordinate(key, 1),
        this.coordinate(key, 2),
      );
      this.distances.set(key, distance);
    }
    return distance;
  }

  vertexIn(cell: number): number {
    let vertex = this.vertexOfCell.get(cell);
    if (vertex === undefined) this.vertexOfCell.set(cell, (vertex = this.cells.push(cell) - 1));
    return vertex;
  }

  /** Puts a cell's vertex at the mean of the points where the skin crosses the cell's edges. */
  place(cell: number): void {
    const { corners, positions } = this;
    for (let corner = 0; corner < 8; corner++)
      corners[corner] = this.distanceAt(cell + CORNER_OFFSETS[corner]);
    let x = 0;
    let y = 0;
    let z = 0;
    let crossings = 0;
    for (let corner = 0; corner < 8; corner++) {
      for (let bit = 1; bit < 8; bit *= 2) {
        if (corners[corner] < 0 === corners[corner | bit] < 0) continue;
        const along = corners[corner] / (corners[corner] - corners[corner | bit]);
        x += bit === 1 ? along : corner & 1;
        y += bit === 2 ? along : (corner >> 1) & 1;
        z += bit === 4 ? along : corner >> 2;
        crossings++;
      }
    }
    const step = this.cellSize / crossings;
    positions.push(
      cell % SPAN === 0 ? 0 : this.coordinate(cell, 0) + x * step,
      this.coordinate(cell, 1) + y * step,
      this.coordinate(cell, 2) + z * step,
    );
  }

  /** Joins the four cells around each crossed edge that ends in the highest corner of the cell last placed. */
  connect(cell: number): void {
    const { corners } = this;
    for (let axis = 0; axis < 3; axis++) {
      if (corners[7] < 0 === corners[7 - (1 << axis)] < 0) continue;
      const u = STRIDES[(axis + (corners[7] < 0 ? 2 : 1)) % 3];
      const v = STRIDES[(axis + (corners[7] < 0 ? 1 : 2)) % 3];
      const near = this.vertexIn(cell);
      const far = this.vertexIn(cell + u + v);
      this.triangles.push(near, this.vertexIn(cell + u), far, near, far, this.vertexIn(cell + v));
    }
  }

  /** A cell that the skin crosses twice would pinch the net, so its shallowest inner corner is moved outside. */
  private carve(cell: number): void {
    const shallowest = Math.max(...this.corners.filter((distance) => distance < 0));
    this.distances.set(cell + CORNER_OFFSETS[this.corners.indexOf(shallowest)], 1e-6);
    this.isStale = true;
  }

  /** Reaches the neighbours that the skin passes into from the cell last placed. */
  spread(cell: number): void {
    let inside = 0;
    for (let corner = 0; corner < 8; corner++) if (this.corners[corner] < 0) inside |= 1 << corner;
    if (!isConnected(inside) || !isConnected(255 - inside)) this.carve(cell);
    for (let axis = 0; axis < 3; axis++) {
      const face = LOW_FACES[axis];
      if (isMixed(inside, face) && (axis > 0 || cell % SPAN > 0)) this.vertexIn(cell - STRIDES[axis]);
      if (isMixed(inside, 255 - face)) this.vertexIn(cell + STRIDES[axis]);
    }
  }
}

/** The left half of the skin as a surface net: a vertex in each cell that it crosses. Its rim has x = 0. */
export function traceSkin(
  body: Body,
  cellSize: number,
  inside: Vector,
): { positions: number[]; triangles: number[] } {
  const distances = new Map<number, number>();
  const keyAlong = (axis: number) => (Math.round(inside[axis] / cellSize) + SPAN / 2) * STRIDES[axis];
  let tracer: Tracer;
  // This ends, as every pass but the last leaves fewer corners inside.
  do {
    tracer = new Tracer(body, cellSize, distances);
    let start = keyAlong(1) + keyAlong(2);
    while (tracer.distanceAt(start + STRIDES[2]) < 0) start += STRIDES[2];
    tracer.vertexIn(start);
    for (const cell of tracer.cells) {
      tracer.place(cell);
      tracer.connect(cell);
      tracer.spread(cell);
    }
  } while (tracer.isStale);
  return { positions: tracer.positions, triangles: tracer.triangles };
}
