import type { NumberArray } from './binary.js';
import { indexOutOfRange, malformed } from './failures.js';

/** A copy with twice the room, and at least `length`. */
export function grown<Values extends Float64Array | Uint32Array>(values: Values, length: number): Values {
  const Constructor = values.constructor as new (length: number) => Values;
  const larger = new Constructor(Math.max(length, 2 * values.length));
  larger.set(values);
  return larger;
}

/** The first `length` values, in a buffer of exactly their size. */
export function trimmed<Values extends Float64Array | Uint32Array>(values: Values, length: number): Values {
  return values.length === length ? values : (values.slice(0, length) as Values);
}

/** Three columns of one length, as rows of three. */
export function interleave([xs, ys, zs]: ArrayLike<number>[]): Float64Array {
  const rows = new Float64Array(3 * xs.length);
  for (let row = 0, at = 0; at < rows.length; row++) {
    rows[at++] = xs[row];
    rows[at++] = ys[row];
    rows[at++] = zs[row];
  }
  return rows;
}

/** All x, then all y, then all z, as rows of three. */
export function interleaveThirds(values: NumberArray): Float64Array {
  const rows = values.length / 3;
  return interleave([0, 1, 2].map((axis) => values.subarray(axis * rows, (axis + 1) * rows)));
}

export function checkFinite(positions: Float64Array): Float64Array {
  // The built-in search needs no JIT, and beats a loop of ours in a new process.
  if (![NaN, Infinity, -Infinity].some((value) => positions.includes(value))) return positions;
  const at = positions.findIndex((value) => !Number.isFinite(value));
  throw malformed(
    `vertex ${Math.floor(at / 3)}`,
    `a coordinate is ${positions[at]}`,
    'correct or remove that vertex',
  );
}

/** An index that the file counts from `base`, checked and counted from 0. */
export function checkedIndex(stored: number, base: number, vertexCount: number, face: number): number {
  const index = stored - base;
  if (index >>> 0 === index && index < vertexCount) return index;
  throw malformed(`face ${face}`, indexOutOfRange(stored, base, vertexCount));
}

export function checkedTriangles(stored: ArrayLike<number>, base: number, vertexCount: number): Uint32Array {
  const triangles = new Uint32Array(stored.length);
  for (let at = 0; at < stored.length; at++) {
    triangles[at] = checkedIndex(stored[at], base, vertexCount, (at / 3) | 0);
  }
  return triangles;
}

export function concatenate(pieces: Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
