// Eigenvectors of a narrow symmetric band matrix from their eigenvalues, each by two solves with the shifted matrix.
// It takes a thirtieth of the work of replaying the rotations, but cannot tell close eigenvalues apart.
import { Doubles, Ints } from '../../wasm/assembly/span';
import { ARGUMENTS, parallel, thread } from '../../wasm/assembly/threads';

@unmanaged
class Inversion {
  /** Entry (i, j), for j ≤ i ≤ j + band, is matrix[i·(band + 1) + j]. */
  matrix: Doubles;
  size: i32;
  band: i32;
  /** Takes the place of a pivot that vanishes, as the last one should. */
  tiny: f64;
  eigenvalues: Doubles;
  /** One after another. */
  vectors: Doubles;
  /** Per thread, size × (3·band + 2) values. */
  scratch: Doubles;
}

@inline
function job(): Inversion {
  return changetype<Inversion>(ARGUMENTS);
}

/** Indexed by column, from row − band to row + 2·band: exchanging rows widens the upper band. */
@inline
function rowOf(factor: Doubles, band: i32, row: i32): Doubles {
  return factor.from(3 * band * row + band);
}

/** LU with partial pivoting. The multipliers stay where the entries were that they removed. */
function factorShifted(factor: Doubles, pivots: Ints, eigenvalue: f64): void {
  const size = job().size;
  const band = job().band;
  const matrix = job().matrix;
  for (let row = 0; row < size; row++) {
    const line = rowOf(factor, band, row);
    for (let column = max(0, row - band); column <= row; column++) line[column] = matrix[row * (band + 1) + column];
    for (let column = row + 1; column <= row + 2 * band; column++) {
      line[column] = column <= row + band && column < size ? matrix[column * (band + 1) + row] : 0;
    }
    line[row] -= eigenvalue;
  }
  for (let step = 0; step < size; step++) {
    const last = min(size - 1, step + band);
    let best = step;
    for (let row = step + 1; row <= last; row++) {
      if (abs(rowOf(factor, band, row)[step]) > abs(rowOf(factor, band, best)[step])) best = row;
    }
    pivots[step] = best;
    const top = rowOf(factor, band, step);
    const other = rowOf(factor, band, best);
    for (let column = step; column <= step + 2 * band; column++) {
      const value = top[column];
      top[column] = other[column];
      other[column] = value;
    }
    if (abs(top[step]) < job().tiny) top[step] = job().tiny;
    for (let row = step + 1; row <= last; row++) {
      const line = rowOf(factor, band, row);
      line[step] /= top[step];
      const multiplier = f64x2.splat(line[step]);
      for (let column = step + 1; column < step + 2 * band; column += 2) {
        v128.store(line.at(column), f64x2.sub(v128.load(line.at(column)), f64x2.mul(multiplier, v128.load(top.at(column)))));
      }
    }
  }
}

/** Also scales x to length 1. */
function solveInPlace(factor: Doubles, pivots: Ints, x: Doubles): void {
  const size = job().size;
  const band = job().band;
  for (let step = 0; step < size; step++) {
    const value = x[pivots[step]];
    x[pivots[step]] = x[step];
    x[step] = value;
    for (let row = step + 1, last = min(size - 1, step + band); row <= last; row++) x[row] -= rowOf(factor, band, row)[step] * value;
  }
  let square = 0.0;
  for (let row = size - 1; row >= 0; row--) {
    const line = rowOf(factor, band, row);
    let rest = x[row];
    for (let column = min(size - 1, row + 2 * band); column > row; column--) rest -= line[column] * x[column];
    x[row] = rest / line[row];
    square += x[row] * x[row];
  }
  const scale = 1 / sqrt(square);
  for (let row = 0; row < size; row++) x[row] *= scale;
}

function findVector(index: i32): void {
  const size = job().size;
  const entries = size * (3 * job().band + 1);
  const factor = job().scratch.from(thread * (entries + size));
  const pivots = changetype<Ints>(factor.at(entries));
  const x = job().vectors.from(index * size);
  for (let row = 0, bits = <u32>index; row < size; row++) {
    bits = bits * 1664525 + 1013904223;
    x[row] = <f64>(<i32>bits);
  }
  factorShifted(factor, pivots, job().eigenvalues[index]);
  solveInPlace(factor, pivots, x);
  solveInPlace(factor, pivots, x);
}

export function iterateInverse(matrix: Doubles, size: i32, band: i32, tiny: f64, eigenvalues: Doubles, count: i32, vectors: Doubles, scratch: Doubles): void {
  job().matrix = matrix;
  job().size = size;
  job().band = band;
  job().tiny = tiny;
  job().eigenvalues = eigenvalues;
  job().vectors = vectors;
  job().scratch = scratch;
  parallel(count, findVector);
}
