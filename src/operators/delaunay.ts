// The intrinsic Delaunay triangulation (Bobenko and Springborn): edges are flipped within the surface, which keeps
// its shape, until the two angles that face each edge add up to at most π.
import { edgeDegrees, findEdges, nextCorner, previousCorner } from '../mesh/edges.js';
import { indexRange } from '../mesh/indices.js';
import type { Surface } from '../mesh/types.js';

/** Cotangent sums above this count as Delaunay, so that rounding cannot flip a square's diagonal back and forth. */
const TOLERANCE = -1e-10;
/** Real meshes need less than one flip per edge. The operator is valid wherever the flipping stops. */
const MAX_FLIPS_PER_EDGE = 1000;

class FlippableSurface {
  readonly triangles: Uint32Array;
  /** Per corner, the side that faces it. Flips can give two vertices several sides, or a vertex a side to itself. */
  readonly sides: Uint32Array;
  /** Per side, the two corners that face it; −1 for boundary and non-manifold edges, which stay. */
  private readonly facing: Int32Array;
  /** Per corner, 1 if its side's own direction is against the triangle's. Vertex indices cannot tell this on a loop. */
  private readonly reversed: Uint8Array;
  private readonly lengths: Float64Array;

  constructor(surface: Surface, lengths: Float64Array) {
    const triangles = (this.triangles = surface.triangles.slice());
    this.sides = surface.triangleEdges.slice();
    this.lengths = lengths;
    this.facing = new Int32Array(2 * lengths.length).fill(-1);
    this.reversed = new Uint8Array(triangles.length);
    const degrees = edgeDegrees(surface);
    for (let corner = 0; corner < triangles.length; corner++) {
      const side = this.sides[corner];
      if (degrees[side] === 2) this.facing[2 * side + (this.facing[2 * side] < 0 ? 0 : 1)] = corner;
      this.reversed[corner] = triangles[nextCorner(corner)] > triangles[previousCorner(corner)] ? 1 : 0;
    }
  }

  /** tan(θ/2) at a corner, which stays accurate in needles. */
  private halfTangent(corner: number): number {
    const a = this.lengths[this.sides[corner]];
    const b = this.lengths[this.sides[nextCorner(corner)]];
    const c = this.lengths[this.sides[previousCorner(corner)]];
    return Math.sqrt(((a - b + c) * (a + b - c)) / ((a + b + c) * (b + c - a)));
  }

  needsFlip(side: number): boolean {
    const first = this.facing[2 * side];
    if (first < 0) return false;
    return 1 - this.halfTangent(first) * this.halfTangent(this.facing[2 * side + 1]) < TOLERANCE;
  }

  /** Swaps the sides that two corners face. */
  private swapSides(a: number, b: number): void {
    const { sides, facing, reversed } = this;
    const sideA = sides[a];
    const sideB = sides[b];
    const slotA = 2 * sideA + (facing[2 * sideA] === a ? 0 : 1);
    const slotB = 2 * sideB + (facing[2 * sideB] === b ? 0 : 1);
    if (facing[slotA] >= 0) facing[slotA] = b;
    if (facing[slotB] >= 0) facing[slotB] = a;
    sides[a] = sideB;
    sides[b] = sideA;
    const wasReversed = reversed[a];
    reversed[a] = reversed[b];
    reversed[b] = wasReversed;
  }

  /** Reverses the triangle of a corner, which stays in its place. */
  private turnOver(corner: number): void {
    const { triangles, reversed } = this;
    const next = nextCorner(corner);
    const previous = previousCorner(corner);
    const vertex = triangles[next];
    triangles[next] = triangles[previous];
    triangles[previous] = vertex;
    this.swapSides(next, previous);
    reversed[corner] ^= 1;
    reversed[next] ^= 1;
    reversed[previous] ^= 1;
  }

  /** Triangles (p, a, b) and (q, b, a) become (p, a, q) and (q, b, p). Writes their four outer sides to `rim`. */
  flip(side: number, rim: Uint32Array): void {
    const { triangles, sides, lengths, reversed } = this;
    const p = this.facing[2 * side];
    const q = this.facing[2 * side + 1];
    if (reversed[p] === reversed[q]) this.turnOver(q);
    const afterP = nextCorner(p);
    const beforeP = previousCorner(p);
    const afterQ = nextCorner(q);
    const beforeQ = previousCorner(q);

    // The law of cosines across the two angles at a, in a form that does not cancel when they are small.
    const pa = lengths[sides[beforeP]];
    const qa = lengths[sides[afterQ]];
    const s = this.halfTangent(afterP);
    const t = this.halfTangent(beforeQ);
    lengths[side] = Math.sqrt((pa - qa) ** 2 + (4 * pa * qa * (s + t) ** 2) / ((1 + s * s) * (1 + t * t)));

    triangles[beforeP] = triangles[q];
    triangles[beforeQ] = triangles[p];
    this.swapSides(p, afterQ);
    this.swapSides(q, afterP);
    rim[0] = sides[p];
    rim[1] = sides[beforeP];
    rim[2] = sides[q];
    rim[3] = sides[beforeQ];
  }
}

/** Overwrites `lengths`. Sides that join the same two vertices share one of the result's edges. */
export function flipToDelaunay(surface: Surface, lengths: Float64Array) {
  const mesh = new FlippableSurface(surface, lengths);
  const count = lengths.length;
  const pending = indexRange(count);
  const isPending = new Uint8Array(count).fill(1);
  const rim = new Uint32Array(4);
  let pendingCount = count;
  for (let flips = 0; pendingCount > 0 && flips < MAX_FLIPS_PER_EDGE * count;) {
    const side = pending[--pendingCount];
    isPending[side] = 0;
    if (!mesh.needsFlip(side)) continue;
    mesh.flip(side, rim);
    flips++;
    for (const neighbour of rim) {
      if (!isPending[neighbour]) pending[pendingCount++] = neighbour;
      isPending[neighbour] = 1;
    }
  }
  return {
    triangles: mesh.triangles,
    ...findEdges(surface.positions.length / 3, mesh.triangles),
    triangleSides: mesh.sides,
    lengths,
  };
}
