import { nextCorner, previousCorner } from '../mesh/edges.js';
import type { Mesh } from '../mesh/types.js';

/** Stands for the missing right half in the rings of the vertices on the mirror plane. */
export const BEYOND = -1;

/** `pairs` holds the other two corners of each triangle at a vertex, in counter-clockwise order. */
function ringFrom(pairs: number[], isOnMirror: boolean): number[] {
  const ring = [isOnMirror ? BEYOND : pairs[0]];
  if (isOnMirror)
    ring.push(
      pairs.find((vertex, at) => at % 2 === 0 && pairs.indexOf(vertex) === pairs.lastIndexOf(vertex)) ??
        BEYOND,
    );
  while (ring.length < pairs.length / 2 + (isOnMirror ? 2 : 0)) {
    let at = 0;
    while (at < pairs.length && pairs[at] !== ring[ring.length - 1]) at += 2;
    ring.push(pairs[at + 1]);
  }
  return ring;
}

/** The left half of a symmetric manifold, as the counter-clockwise ring of neighbours of each vertex. */
export class HalfMesh {
  readonly positions: Float64Array;
  /** Empty for a vertex that has been collapsed. */
  readonly rings: number[][];

  constructor(positions: number[], triangles: number[]) {
    this.positions = Float64Array.from(positions);
    const pairs = Array.from({ length: positions.length / 3 }, (): number[] => []);
    for (let corner = 0; corner < triangles.length; corner++) {
      pairs[triangles[corner]].push(triangles[nextCorner(corner)], triangles[previousCorner(corner)]);
    }
    this.rings = pairs.map((around, vertex) => ringFrom(around, this.isOnMirror(vertex)));
  }

  isOnMirror(vertex: number): boolean {
    return this.positions[3 * vertex] === 0;
  }

  /** In the whole mesh. */
  valence(vertex: number): number {
    const { length } = this.rings[vertex];
    return this.isOnMirror(vertex) ? 2 * length - 4 : length;
  }

  squaredDistance(a: number, b: number): number {
    const { positions } = this;
    const x = positions[3 * a] - positions[3 * b];
    const y = positions[3 * a + 1] - positions[3 * b + 1];
    const z = positions[3 * a + 2] - positions[3 * b + 2];
    return x * x + y * y + z * z;
  }

  private unlink(vertex: number, neighbour: number): void {
    if (vertex !== BEYOND) this.rings[vertex].splice(this.rings[vertex].indexOf(neighbour), 1);
  }

  /** Whether merging `gone` into `kept` leaves a manifold, also once it is mirrored. */
  canCollapse(kept: number, gone: number): boolean {
    let common = 0;
    for (const neighbour of this.rings[gone]) {
      if (this.rings[kept].includes(neighbour)) common++;
      else if (neighbour === BEYOND) return false;
      else if (
        neighbour !== kept &&
        this.isOnMirror(neighbour) &&
        this.isOnMirror(kept) &&
        !this.isOnMirror(gone)
      )
        return false;
    }
    return common === 2;
  }

  collapse(kept: number, gone: number): void {
    const { rings, positions } = this;
    const around = rings[gone];
    const start = around.indexOf(kept);
    let insertAt = rings[kept].indexOf(gone);
    rings[kept].splice(insertAt, 1);
    for (let step = 1; step < around.length; step++) {
      const neighbour = around[(start + step) % around.length];
      if (step === 1 || step === around.length - 1) this.unlink(neighbour, gone);
      else {
        rings[neighbour][rings[neighbour].indexOf(gone)] = kept;
        rings[kept].splice(insertAt++, 0, neighbour);
      }
    }
    rings[gone] = [];
    if (this.isOnMirror(kept) !== this.isOnMirror(gone)) return;
    for (let axis = 0; axis < 3; axis++)
      positions[3 * kept + axis] = (positions[3 * kept + axis] + positions[3 * gone + axis]) / 2;
  }

  /** Replaces the edge a–b by the one between the corners to its left and right. */
  flip(a: number, b: number, left: number, right: number): void {
    const { rings } = this;
    this.unlink(a, b);
    this.unlink(b, a);
    rings[left].splice(rings[left].indexOf(b), 0, right);
    rings[right].splice(rings[right].indexOf(a), 0, left);
  }

  /** The whole mesh, and each vertex's mirror image. */
  mirrored(): { mesh: Mesh; mirror: Uint32Array } {
    const positions: number[] = [];
    const mirror: number[] = [];
    const indexOf = this.rings.map((ring, vertex) => {
      if (ring.length === 0) return BEYOND;
      const [x, y, z] = this.positions.subarray(3 * vertex, 3 * vertex + 3);
      const index = mirror.length;
      positions.push(x, y, z);
      if (x !== 0) positions.push(-x, y, z);
      mirror.push(...(x === 0 ? [index] : [index + 1, index]));
      return index;
    });
    const triangles: number[] = [];
    this.rings.forEach((ring, vertex) => {
      ring.forEach((second, place) => {
        const third = ring[(place + 1) % ring.length];
        if (second < vertex || third < vertex) return;
        const [a, b, c] = [indexOf[vertex], indexOf[second], indexOf[third]];
        triangles.push(a, b, c, mirror[a], mirror[c], mirror[b]);
      });
    });
    return {
      mesh: { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) },
      mirror: Uint32Array.from(mirror),
    };
  }
}
