import { PlainRows } from './plain-rows.js';
import type { TextScanner } from './scanner.js';

function readRows(scanner: TextScanner, triangles: Uint32Array, base: number, vertexCount: number): void {
  const plainRows = new PlainRows(scanner);
  for (
    let at = 0;
    (at = plainRows.triangles(triangles, at, '', base, vertexCount)) < triangles.length;
    at += 3
  ) {
    for (let corner = 0; corner < 3; corner++) triangles[at + corner] = scanner.index(base, vertexCount);
    if (scanner.seekWordInLine())
      throw scanner.failure('the row has more than the three indices of a triangle');
    scanner.seekWord();
  }
}

/** Reads rows of three indices. They count from 1, as in MATLAB, unless all fit when counted from 0 and one is 0. */
export function readTriangleRows(
  scanner: TextScanner,
  triangleCount: number,
  vertexCount: number,
): { triangles: Uint32Array; base: number } {
  const triangles = new Uint32Array(3 * triangleCount);
  const start = scanner.offset;
  try {
    readRows(scanner, triangles, 1, vertexCount);
    return { triangles, base: 1 };
  } catch (fromOne) {
    const reached = scanner.offset;
    scanner.offset = start;
    try {
      readRows(scanner, triangles, 0, vertexCount);
      return { triangles, base: 0 };
    } catch (fromZero) {
      // The reading that got further names the real fault.
      throw scanner.offset > reached ? fromZero : fromOne;
    }
  }
}
