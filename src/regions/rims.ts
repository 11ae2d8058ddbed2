import { DisjointSets } from '../mesh/disjoint-sets.js';
import { edgeDegrees } from '../mesh/edges.js';
import type { Surface } from '../mesh/types.js';
import { Curve } from './curve.js';

/** A rim that spans more of the area than this is the edge of an open shape, and not damage. */
const MAX_HOLE_SHARE = 0.03;

/** One connected piece of a surface's boundary. */
export interface Rim {
  curve: Curve;
  /** The area that is missing within it; 0 if it is too large to be a hole. */
  holeArea: number;
}

export interface Rims {
  /** Per edge, its count of triangles: 1 on a rim. */
  degrees: ArrayLike<number>;
  /** The rim of each such edge, and the edge's length. */
  byEdge: Map<number, { rim: Rim; length: number }>;
}

export function findRims(surface: Surface, totalArea: number): Rims {
  const { positions, edges } = surface;
  const degrees = edgeDegrees(surface);
  const pieces = new DisjointSets(positions.length / 3);
  const boundary: number[] = [];
  for (let edge = degrees.indexOf(1); edge >= 0; edge = degrees.indexOf(1, edge + 1)) {
    pieces.join(edges[2 * edge], edges[2 * edge + 1]);
    boundary.push(edge);
  }
  const rimOfPiece = new Map<number, Rim>();
  const byEdge: Rims['byEdge'] = new Map();
  for (const edge of boundary) {
    const piece = pieces.find(edges[2 * edge]);
    const rim = rimOfPiece.get(piece) ?? { curve: new Curve(positions, piece), holeArea: 0 };
    rimOfPiece.set(piece, rim);
    byEdge.set(edge, { rim, length: rim.curve.add(edges[2 * edge], edges[2 * edge + 1]) });
  }
  for (const rim of rimOfPiece.values()) {
    const discArea = rim.curve.girth() ** 2 / (4 * Math.PI);
    if (discArea < MAX_HOLE_SHARE * totalArea) rim.holeArea = discArea;
  }
  return { degrees, byEdge };
}
