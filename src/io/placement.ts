// Scenes show a mesh in several places. These join the copies into one mesh.
import type { Mesh } from '../mesh/types.js';
import { checkLimit } from './failures.js';

/** 4×4, column by column. */
export type Matrix = readonly number[];

export const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export function multiply(a: Matrix, b: Matrix): Matrix {
  return IDENTITY.map((_, at) => {
    const row = at % 4;
    const column = at - row;
    return (
      a[row] * b[column] +
      a[4 + row] * b[column + 1] +
      a[8 + row] * b[column + 2] +
      a[12 + row] * b[column + 3]
    );
  });
}

export function mirrors(m: Matrix): boolean {
  return (
    m[0] * (m[5] * m[10] - m[6] * m[9]) -
      m[4] * (m[1] * m[10] - m[2] * m[9]) +
      m[8] * (m[1] * m[6] - m[2] * m[5]) <
    0
  );
}

/** One coordinate of the point that starts at `at`, transformed. */
export const transformed = (m: Matrix, points: Float64Array, at: number, axis: number): number =>
  m[axis] * points[at] + m[4 + axis] * points[at + 1] + m[8 + axis] * points[at + 2] + m[12 + axis];

export interface Piece {
  mesh: Mesh;
  matrix: Matrix;
}

/** `list` is called twice, so that no more than one piece need exist at a time. */
export function joinPieces(list: () => Iterable<Piece>): Mesh {
  let [valueCount, cornerCount] = [0, 0];
  for (const { mesh } of list()) {
    checkLimit('vertices', (valueCount += mesh.positions.length) / 3);
    checkLimit('triangles', (cornerCount += mesh.triangles.length) / 3);
  }
  const positions = new Float64Array(valueCount);
  const triangles = new Uint32Array(cornerCount);
  let start = 0;
  let length = 0;
  for (const { mesh, matrix } of list()) {
    for (let at = 0; at < mesh.positions.length; at += 3) {
      for (let axis = 0; axis < 3; axis++)
        positions[start + at + axis] = transformed(matrix, mesh.positions, at, axis);
    }
    // A mirroring transform would turn the faces inside out.
    const [second, third] = mirrors(matrix) ? [2, 1] : [1, 2];
    for (let at = 0; at < mesh.triangles.length; at += 3) {
      triangles[length++] = start / 3 + mesh.triangles[at];
      triangles[length++] = start / 3 + mesh.triangles[at + second];
      triangles[length++] = start / 3 + mesh.triangles[at + third];
    }
    start += mesh.positions.length;
  }
  return { positions, triangles };
}
