// Divides one shell, piece by piece. A cut is chosen among the patches, and then pulled tight among the triangles.
import { indexRange } from '../mesh/indices.js';
import type { Surface } from '../mesh/types.js';
import { Plot } from './choices.js';
import { sumOver, type Graph } from './graph.js';
import { Lease } from './kernels.js';
import { Knife, type Cut } from './knife.js';
import { survey, type Terrain } from './terrain.js';

/** A connected set of a shell's triangles. */
export interface Piece {
  faces: Uint32Array;
  area: number;
  /** The same among the patches, with the cuts that it offers. Null once it has been halved by force. */
  plot: Plot | null;
}

/** How far a border may move among the triangles: about the width of a patch. */
const FINE_REACH = 0.02;

/** A border that is this many times dearer among the triangles is a zigzag around large ones, and no cut. */
const MAX_DETOUR = 3;

const priceOf = ({ cost }: Graph, { rim }: Cut) => rim.reduce((sum, arc) => sum + cost[arc >> 1], 0);

export class Shell {
  readonly faces: Graph;
  readonly terrain: Terrain;
  readonly patchKnife: Knife;
  private readonly faceKnife: Knife;
  /** As the terrain's, but a triangle that a border has passed goes with a patch of its new piece. */
  private readonly patchOfFace: Int32Array;

  /** The arguments are `survey`'s. */
  constructor(surface: Surface, triangles: Uint32Array, scale: number) {
    ({ faces: this.faces, terrain: this.terrain } = survey(surface, triangles, scale));
    const lease = new Lease();
    this.patchKnife = new Knife(this.terrain, lease);
    this.faceKnife = new Knife(this.faces, lease);
    this.patchOfFace = new Int32Array(this.terrain.patchOfFace);
  }

  whole(cuts: readonly Cut[]): Piece {
    const plot = new Plot(this.terrain, this.patchKnife, indexRange(this.terrain.size), cuts);
    return this.pieceOf(indexRange(this.faces.size), plot);
  }

  /** Makes a piece's best cut. Null if that does not hold among the triangles: the piece then no longer offers it. */
  cut(piece: Piece): Piece[] | null {
    const { plot } = piece;
    const choice = plot?.best();
    if (!plot || !choice) return null;
    const sides = this.divide(piece, this.sort(piece.faces, choice.nodes).own);
    if (
      !sides ||
      priceOf(this.faces, this.faceKnife.cutAround(sides[0])) > MAX_DETOUR * priceOf(this.terrain, choice)
    ) {
      plot.drop(choice);
      return null;
    }
    const plots = plot.divide(choice);
    return sides.map((faces, side) =>
      this.pieceOf(faces, this.adopt(faces, plots[side]) ? plots[side] : null),
    );
  }

  /** Cuts a piece of two or more triangles across its length, where no cut suggests itself. */
  halve(piece: Piece): Piece[] {
    const knife = this.faceKnife;
    knife.workOn(piece.faces);
    const around = (face: number, most?: number) =>
      knife.strip(knife.cutAround(Uint32Array.of(face)), false, Infinity, most).nodes;
    const end = around(piece.faces[0])[piece.faces.length - 2];
    const near = around(end, 0.4999 * piece.area - this.faces.area[end]);
    const half = new Uint32Array(near.length + 1).fill(end);
    half.set(near);
    const [bond] = knife.bonds(half);
    return (this.divide(piece, bond) ?? [bond, knife.rest(bond)]).map((faces) => this.pieceOf(faces, null));
  }

  private pieceOf(faces: Uint32Array, plot: Plot | null): Piece {
    return { faces, area: sumOver(this.faces.area, faces), plot };
  }

  /** The inside and the outside, each connected, of the cheapest cut near the border of some of a piece's triangles. */
  private divide({ faces }: Piece, rough: Uint32Array): Uint32Array[] | null {
    const knife = this.faceKnife;
    knife.workOn(faces);
    const [inside] = knife.components(knife.tighten(knife.cutAround(rough), FINE_REACH, 0.2));
    const [outside] = inside ? knife.components(knife.rest(inside)) : [];
    return outside ? [knife.rest(outside), outside] : null;
  }

  /** The triangles that go with one of the patches, and the others. */
  private sort(faces: Uint32Array, patches: Uint32Array) {
    const { patchOfFace } = this;
    const isOwn = new Uint8Array(this.terrain.size);
    for (let at = 0; at < patches.length; at++) isOwn[patches[at]] = 1;
    const sorted = new Uint32Array(faces.length);
    let count = 0;
    for (let at = 0, end = faces.length; at < faces.length; at++) {
      sorted[isOwn[patchOfFace[faces[at]]] ? count++ : --end] = faces[at];
    }
    return { own: sorted.subarray(0, count), others: sorted.subarray(count) };
  }

  /** Gives each of the triangles a patch of the plot: its own or the nearest. False if none of them has one. */
  private adopt(faces: Uint32Array, plot: Plot): boolean {
    const { patchOfFace } = this;
    const { firstArc, arcs, ends } = this.faces;
    const { own, others } = this.sort(faces, plot.nodes);
    const [PLACED, STRAY] = [1, 2];
    const state = new Uint8Array(this.faces.size);
    for (let at = 0; at < own.length; at++) state[own[at]] = PLACED;
    for (let at = 0; at < others.length; at++) state[others[at]] = STRAY;
    // A stray that is placed puts its stray neighbours back in line.
    const queue = Array.from(others);
    for (let head = 0; head < queue.length; head++) {
      const face = queue[head];
      if (state[face] === PLACED) continue;
      const around = Array.from(arcs.subarray(firstArc[face], firstArc[face + 1]), (arc) => ends[arc ^ 1]);
      const placed = around.find((other) => state[other] === PLACED);
      if (placed === undefined) continue;
      patchOfFace[face] = patchOfFace[placed];
      state[face] = PLACED;
      queue.push(...around.filter((other) => state[other] === STRAY));
    }
    return own.length > 0;
  }
}

/** The odds of a piece's best cut; 0 if it has none. */
export const odds = (piece: Piece | null): number => Math.exp(piece?.plot?.best()?.score ?? -Infinity);
