// Divides one shell, piece by piece. A cut is chosen among the patches, and then pulled tight among the triangles.
import { facesOf, type Faces } from './faces.js';
import type { Surface } from '../mesh/types.js';
import { dividePlot, plotOf, type Plot } from './choices.js';
import { allNodes, sumOver } from './graph.js';
import { Knife, type Cut } from './knife.js';
import { patchesOf } from './patches.js';
import { edgePrices, terrainOf, type Terrain } from './terrain.js';

/** A connected set of a shell's triangles. */
export interface Piece {
  faces: Uint32Array;
  area: number;
  /** The same among the patches, with the cuts that it offers. Null once it has been halved by force. */
  plot: Plot | null;
}

/** How far a border may move among the triangles: about the width of a patch. */
const FINE_REACH = 0.02;

export class Shell {
  readonly faces: Faces;
  readonly terrain: Terrain;
  readonly patchKnife: Knife;
  /** Per link of `faces`. */
  readonly cost: Float64Array;
  private readonly faceKnife: Knife;
  /** As the terrain's, but a triangle that a border has passed goes with a patch of its new piece. */
  private readonly patchOfFace: Int32Array;

  constructor(surface: Surface) {
    this.faces = facesOf(surface);
    this.terrain = terrainOf(patchesOf(this.faces));
    this.patchKnife = new Knife(this.terrain, this.terrain.step, this.terrain.cost);
    const { step, cost } = edgePrices(this.faces, this.terrain);
    this.faceKnife = new Knife(this.faces, step, (this.cost = cost));
    this.patchOfFace = new Int32Array(this.terrain.patchOfFace);
  }

  whole(cuts: readonly Cut[]): Piece {
    const plot = plotOf(this.terrain, this.patchKnife, allNodes(this.terrain), cuts);
    return this.pieceOf(allNodes(this.faces), plot);
  }

  /** Makes a piece's best cut. Null if that does not hold among the triangles: the piece then no longer offers it. */
  cut(piece: Piece): Piece[] | null {
    const { plot } = piece;
    if (!plot) return null;
    const [choice] = plot.choices;
    const isInside = new Uint8Array(this.terrain.size);
    for (const patch of choice.nodes) isInside[patch] = 1;
    const sides = this.divide(
      piece,
      piece.faces.filter((face) => isInside[this.patchOfFace[face]]),
    );
    if (!sides) {
      plot.choices.shift();
      return null;
    }
    const plots = dividePlot(this.terrain, this.patchKnife, plot, choice);
    return sides.map((faces, side) =>
      this.pieceOf(faces, this.adopt(faces, plots[side]) ? plots[side] : null),
    );
  }

  /** Cuts a piece of two or more triangles across its length, where no cut suggests itself. */
  halve(piece: Piece): Piece[] {
    const knife = this.faceKnife;
    knife.workOn(piece.faces);
    const around = (face: number, most?: number) =>
      knife.strip(knife.cutAround(Uint32Array.of(face)), false, Infinity, most);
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

  /** Gives each of the triangles a patch of the plot: its own or the nearest. False if none of them has one. */
  private adopt(faces: Uint32Array, plot: Plot): boolean {
    const { patchOfFace } = this;
    const { firstArc, arcs, ends } = this.faces;
    const isOwn = new Uint8Array(this.terrain.size);
    for (const patch of plot.nodes) isOwn[patch] = 1;
    const isStray = new Uint8Array(this.faces.size);
    const queue = new Uint32Array(faces.length);
    let count = 0;
    for (let at = 0; at < faces.length; at++) {
      if (isOwn[patchOfFace[faces[at]]]) queue[count++] = faces[at];
      else isStray[faces[at]] = 1;
    }
    for (let head = 0; head < count && count < faces.length; head++) {
      for (let slot = firstArc[queue[head]]; slot < firstArc[queue[head] + 1]; slot++) {
        const other = ends[arcs[slot] ^ 1];
        if (!isStray[other]) continue;
        isStray[(queue[count++] = other)] = 0;
        patchOfFace[other] = patchOfFace[queue[head]];
      }
    }
    return count > 0;
  }
}

/** The odds of a piece's best cut; 0 if it has none. */
export const odds = (piece: Piece | null): number => Math.exp(piece?.plot?.choices.at(0)?.score ?? -Infinity);
