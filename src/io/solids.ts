// The boundary of a volume mesh: the faces that belong to one solid cell only.
import { grown } from './arrays.js';
import { checkLimit } from './failures.js';

/** A solid's faces, each as places in its list of corners. Either sense will do. */
export type Solid = readonly (readonly number[])[];

const ring = (sides: number): number[] => Array.from({ length: sides }, (_, at) => at);

/** The base first, then the apex. */
export const pyramid = (sides: number): Solid => [
  ring(sides),
  ...ring(sides).map((at) => [at, (at + 1) % sides, sides]),
];

/** The base first, then the top, in the same order. */
export const prism = (sides: number): Solid => [
  ring(sides),
  ring(sides).map((at) => at + sides),
  ...ring(sides).map((at) => [at, (at + 1) % sides, ((at + 1) % sides) + sides, at + sides]),
];

/** Collects cells, and cancels the faces that two solids share. */
export class CellBoundary {
  solidCount = 0;
  readonly positions: Float64Array;
  /** Face after face: its number of corners, then those. */
  private faces = new Uint32Array(1024);
  private length = 0;
  private faceCount = 0;
  /** Where the faces start that are cells of their own. */
  private flatStart = Infinity;
  private readonly centre = new Float64Array(3);

  constructor(positions: Float64Array) {
    this.positions = positions;
  }

  /** `corners` must lie within the positions. */
  addSolid(solid: Solid, corners: ArrayLike<number>): void {
    const { positions, centre } = this;
    centre.fill(0);
    for (let at = 0; at < corners.length; at++) {
      for (let axis = 0; axis < 3; axis++) centre[axis] += positions[3 * corners[at] + axis] / corners.length;
    }
    for (const face of solid) {
      const start = this.length;
      if (this.addFace(corners, face) && this.facesCentre(start))
        this.faces.subarray(start + 1, this.length).reverse();
    }
    this.solidCount++;
  }

  /** After all solids. A flat cell that lies on the face of a solid only labels it, and adds nothing. */
  addFlat(corners: ArrayLike<number>): void {
    this.flatStart = Math.min(this.flatStart, this.length);
    this.addFace(corners, ring(corners.length));
  }

  addTo(list: { addPolygonCorner(vertex: number): void; endPolygon(): void }): void {
    const { faces } = this;
    const isHidden = this.findHidden();
    for (let at = 0; at < this.length; at += faces[at] + 1) {
      if (isHidden[at]) continue;
      for (let corner = 1; corner <= faces[at]; corner++) list.addPolygonCorner(faces[at + corner]);
      list.endPolygon();
    }
  }

  /** A cell with repeated corners stands for a simpler one, so a face may lose corners, or vanish. */
  private addFace(corners: ArrayLike<number>, outline: readonly number[]): boolean {
    const start = this.length;
    if (start + outline.length >= this.faces.length)
      this.faces = grown(this.faces, start + outline.length + 1);
    let size = 0;
    for (let at = 0, previous = corners[outline[outline.length - 1]]; at < outline.length; at++) {
      if (corners[outline[at]] !== previous) this.faces[start + ++size] = previous = corners[outline[at]];
    }
    if (size < 3) return false;
    this.faces[start] = size;
    this.length += size + 1;
    checkLimit('triangles', ++this.faceCount / 2);
    return true;
  }

  private facesCentre(start: number): boolean {
    const { positions: p, faces, centre } = this;
    const a = 3 * faces[start + 1];
    let volume = 0;
    for (let at = start + 2; at < start + faces[start]; at++) {
      const b = 3 * faces[at];
      const c = 3 * faces[at + 1];
      for (let x = 0, y = 1, z = 2; x < 3; y = z, z = x++) {
        const normal =
          (p[b + y] - p[a + y]) * (p[c + z] - p[a + z]) - (p[b + z] - p[a + z]) * (p[c + y] - p[a + y]);
        volume += normal * (centre[x] - p[a + x]);
      }
    }
    return volume > 0;
  }

  /** Writes a face's three lowest corners, which no other face has. */
  private keyOf(start: number, key: Uint32Array): void {
    key.fill(0xffffffff);
    for (let at = start + 1; at <= start + this.faces[start]; at++) {
      for (let rank = 0, corner = this.faces[at]; rank < 3; rank++) {
        const kept = Math.min(corner, key[rank]);
        corner = Math.max(corner, key[rank]);
        key[rank] = kept;
      }
    }
  }

  /** Marks the start of each face that is not on the surface. */
  private findHidden(): Uint8Array {
    const isHidden = new Uint8Array(this.length);
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.faceCount + 1))).fill(-1);
    const [key, other] = [new Uint32Array(3), new Uint32Array(3)];
    for (let at = 0; at < this.length; at += this.faces[at] + 1) {
      this.keyOf(at, key);
      const hash = Math.imul(
        Math.imul(Math.imul(key[0], 0x9e3779b1) + key[1], 0x85ebca6b) + key[2],
        0xc2b2ae35,
      );
      let slot = (hash ^ (hash >>> 15)) & (slots.length - 1);
      for (; slots[slot] >= 0; slot = (slot + 1) & (slots.length - 1)) {
        this.keyOf(slots[slot], other);
        if (key[0] === other[0] && key[1] === other[1] && key[2] === other[2]) break;
      }
      if (slots[slot] < 0) slots[slot] = at;
      else if (at < this.flatStart) isHidden[at] = isHidden[slots[slot]] = 1;
      else isHidden[at] = 1;
    }
    return isHidden;
  }
}

/** The boundary of solids of one kind, whose corners follow each other in `cells`. */
export function boundaryOf(positions: Float64Array, solid: Solid, cells: Uint32Array): CellBoundary {
  const boundary = new CellBoundary(positions);
  const size = Math.max(...solid.flat()) + 1;
  for (let at = 0; at < cells.length; at += size) boundary.addSolid(solid, cells.subarray(at, at + size));
  return boundary;
}
