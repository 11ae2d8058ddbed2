// Small steps on the matrices that a back end multiplies and searches.
import type { Matrix } from '../backend/dense-types.js';

export const zeros = (rows: number, columns: number): Matrix => ({
  rows,
  columns,
  values: new Float32Array(rows * columns),
});

/** Some columns of a matrix, from the first, times a weight. */
export type Block = readonly [matrix: Matrix, weight: number, columns?: number];

/** The first rows of several blocks, side by side. A block of weight 0 is left out. */
export function beside(rows: number, blocks: readonly Block[]): Matrix {
  const kept = blocks.filter(([, weight]) => weight !== 0);
  const result = zeros(
    rows,
    kept.reduce((sum, [matrix, , columns = matrix.columns]) => sum + columns, 0),
  );
  const [to, stride] = [result.values, result.columns];
  let first = 0;
  for (const [{ columns: fromStride, values }, weight, columns = fromStride] of kept) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++)
        to[row * stride + first + column] = weight * values[row * fromStride + column];
    }
    first += columns;
  }
  return result;
}

/** A copy of the top left corner. */
export const corner = (matrix: Matrix, rows: number, columns: number) => beside(rows, [[matrix, 1, columns]]);

/** Row `row` of `to` += weight × the first columns of row `fromRow` of `from`. */
export function addRow(to: Matrix, row: number, weight: number, from: Matrix, fromRow: number): void {
  const { columns, values } = to;
  const source = from.values;
  for (let at = row * columns, end = at + columns, other = fromRow * from.columns; at < end; at++, other++)
    values[at] += weight * source[other];
}

export function squaredRowDistance(first: Matrix, row: number, second: Matrix, secondRow: number): number {
  const { columns, values } = first;
  const others = second.values;
  let sum = 0;
  for (
    let at = row * columns, end = at + columns, other = secondRow * second.columns;
    at < end;
    at++, other++
  ) {
    const difference = values[at] - others[other];
    sum += difference * difference;
  }
  return sum;
}
