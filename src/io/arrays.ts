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

/** Writes `column` to every third place of `rows`, starting at `axis`. */
function spreadColumn(column: ArrayLike<number>, rows: Float64Array, axis: number): void {
  for (let row = 0; row < column.length; row++) rows[3 * row + axis] = column[row];
}

/** Three columns of one length, as rows of three. */
export function interleave(columns: ArrayLike<number>[]): Float64Array {
  const rows = new Float64Array(3 * columns[0].length);
  columns.forEach((column, axis) => spreadColumn(column, rows, axis));
  return rows;
}

/** All x, then all y, then all z, as rows of three. */
export function interleaveThirds(values: NumberArray): Float64Array {
  const rows = values.length / 3;
  return interleave([0, 1, 2].map((axis) => values.subarray(axis * rows, (axis + 1) * rows)));
}

export function checkFinite(positions: Float64Array): Float64Array {
  for (let at = 0; at < positions.length; at++) {
    if (Number.isFinite(positions[at])) continue;
    const place = `vertex ${Math.floor(at / 3)}`;
    throw malformed(place, `a coordinate is ${positions[at]}`, 'correct or remove that vertex');
  }
  return positions;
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
