import type { NumberArray } from './binary.js';
import { indexOutOfRange, malformed } from './failures.js';
import { INPUT, openKernel, OUTPUT, PIECE_ROWS } from './kernel.js';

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
export function interleave(columns: NumberArray[]): Float64Array {
  const { kernel, memory } = openKernel();
  const rows = new Float64Array(3 * columns[0].length);
  for (let first = 0; 3 * first < rows.length; first += PIECE_ROWS) {
    const count = Math.min(PIECE_ROWS, columns[0].length - first);
    columns.forEach((column, axis) =>
      new Float64Array(memory, INPUT).set(column.subarray(first, first + count), axis * count),
    );
    kernel.interleave(INPUT, count, OUTPUT);
    rows.set(new Float64Array(memory, OUTPUT, 3 * count), 3 * first);
  }
  return rows;
}

/** All x, then all y, then all z, as rows of three. */
export function interleaveThirds(values: NumberArray): Float64Array {
  const rows = values.length / 3;
  return interleave([0, 1, 2].map((axis) => values.subarray(axis * rows, (axis + 1) * rows)));
}

/** An index that the file counts from `base`, checked and counted from 0. */
export function checkedIndex(stored: number, base: number, vertexCount: number, face: number): number {
  const index = stored - base;
  if (index >>> 0 === index && index < vertexCount) return index;
  throw malformed(`face ${face}`, indexOutOfRange(stored, base, vertexCount));
}

export function checkedTriangles(stored: NumberArray, base: number, vertexCount: number): Uint32Array {
  const { kernel, memory } = openKernel();
  const triangles = new Uint32Array(stored.length);
  for (let first = 0; first < stored.length; first += 3 * PIECE_ROWS) {
    const piece = stored.subarray(first, first + 3 * PIECE_ROWS);
    new Float64Array(memory, INPUT).set(piece);
    const valid = kernel.toIndices(INPUT, piece.length, OUTPUT, base, vertexCount);
    if (valid < piece.length)
      throw malformed(
        `face ${Math.floor((first + valid) / 3)}`,
        indexOutOfRange(piece[valid], base, vertexCount),
      );
    triangles.set(new Uint32Array(memory, OUTPUT, valid), first);
  }
  return triangles;
}
