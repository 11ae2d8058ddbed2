// Eigenvalues of a symmetric band matrix by plane rotations: Schwarz's reduction to tridiagonal form, then implicit QR.
// The rotations are logged, not accumulated. Replaying the log gives just those rows or columns of the eigenvector
// matrix that are wanted, and a convergence check wants very few.
import { Doubles } from '../../wasm/assembly/span';
import { ARGUMENTS, parallel } from '../../wasm/assembly/threads';

/** Rows (index, index + 1) become (c·x + s·y, c·y − s·x). */
@unmanaged
class Rotation {
  cosine: f64;
  sine: f64;
  index: i32;
}
const ROTATION_BYTES: usize = 24;
/** A replay works on strips of 8 values per row. */
const STRIP_ROW_BYTES: usize = 64;

@inline
function record(log: usize, index: i32, cosine: f64, sine: f64): usize {
  const rotation = changetype<Rotation>(log);
  rotation.cosine = cosine;
  rotation.sine = sine;
  rotation.index = index;
  return log + ROTATION_BYTES;
}

@inline
function rotate(first: usize, second: usize, cosine: f64, sine: f64): void {
  const x = load<f64>(first);
  const y = load<f64>(second);
  store<f64>(first, cosine * x + sine * y);
  store<f64>(second, cosine * y - sine * x);
}

/** Rotates both sides of the 2×2 block whose lower triangle is at these addresses. */
@inline
function rotateBlock(upper: usize, between: usize, lower: usize, cosine: f64, sine: f64): void {
  const a = load<f64>(upper);
  const b = load<f64>(between);
  const d = load<f64>(lower);
  const mixed = sine * (d - a) + 2 * cosine * b;
  store<f64>(upper, a + sine * mixed);
  store<f64>(lower, d - sine * mixed);
  store<f64>(between, cosine * mixed - b);
}

/** Zeroes the entry (row, column), and chases the bulge that this makes off the end of the matrix. */
function annihilate(matrix: Doubles, size: i32, band: i32, row: i32, column: i32, log: usize): usize {
  const stride = band + 1;
  for (; row < size; column = row - 1, row += band) {
    const upper = matrix.from((row - 1) * stride);
    const lower = matrix.from(row * stride);
    const length = sqrt(upper[column] * upper[column] + lower[column] * lower[column]);
    if (lower[column] === 0 || length < 1e-150) {
      lower[column] = 0;
      break;
    }
    const cosine = upper[column] / length;
    const sine = lower[column] / length;
    upper[column] = length;
    lower[column] = 0;
    for (let index = column + 1; index < row - 1; index++) rotate(upper.at(index), lower.at(index), cosine, sine);
    rotateBlock(upper.at(row - 1), lower.at(row - 1), lower.at(row), cosine, sine);
    for (let below = row + 1, last = min(size - 1, row + band); below <= last; below++) {
      const pair = matrix.at(below * stride + row - 1);
      rotate(pair, pair + 8, cosine, sine);
    }
    log = record(log, row - 1, cosine, sine);
  }
  return log;
}

/** One QR step with Wilkinson's shift on the rows `first` … `last`. */
function sweep(diagonal: Doubles, off: Doubles, first: i32, last: i32, log: usize): usize {
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const square = off[last - 1] * off[last - 1];
  let x = diagonal[first] - diagonal[last] + square / (half + copysign(sqrt(half * half + square), half));
  let bulge = off[first];
  for (let row = first; row < last; row++) {
    const length = sqrt(x * x + bulge * bulge);
    if (length === 0) break;
    const cosine = x / length;
    const sine = bulge / length;
    if (row > first) off[row - 1] = length;
    rotateBlock(diagonal.at(row), off.at(row), diagonal.at(row + 1), cosine, sine);
    log = record(log, row, cosine, sine);
    if (row + 1 === last) break;
    x = off[row];
    bulge = sine * off[row + 1];
    off[row + 1] *= cosine;
  }
  return log;
}

@inline
function negligible(diagonal: Doubles, off: Doubles, row: i32): bool {
  return abs(off[row]) <= f64.EPSILON * (abs(diagonal[row]) + abs(diagonal[row + 1]));
}

/**
 * Entry (i, j), for j ≤ i ≤ j + band + 1, is matrix[i·(band + 1) + j]; the outermost diagonal is room for the bulge and
 * starts at zero. Leaves the eigenvalues, unsorted, in `diagonal`. Returns the number of rotations, or −1 if they did not
 * fit in `capacity`, which is at least size².
 */
export function diagonalizeBand(matrix: Doubles, size: i32, band: i32, diagonal: Doubles, off: Doubles, log: usize, capacity: i32): i32 {
  let end = log;
  for (let column = 0; column < size - 2; column++) {
    for (let row = min(size - 1, column + band); row > column + 1; row--) end = annihilate(matrix, size, band, row, column, end);
  }
  for (let row = 0; row < size; row++) {
    diagonal[row] = matrix[row * (band + 2)];
    if (row > 0) off[row - 1] = matrix[row * (band + 2) - 1];
  }
  for (let last = size - 1; last > 0; ) {
    let first = last;
    while (first > 0 && !negligible(diagonal, off, first - 1)) first--;
    if (first === last) last--;
    else if (<i32>((end - log) / ROTATION_BYTES) + size > capacity) return -1;
    else end = sweep(diagonal, off, first, last, end);
  }
  return <i32>((end - log) / ROTATION_BYTES);
}

@unmanaged
class Replay {
  log: usize;
  rotations: i32;
  strips: usize;
  size: i32;
  backward: bool;
}

@inline
function rotateLanes(row: usize, cosine: v128, sine: v128): void {
  const x = v128.load(row);
  const y = v128.load(row, STRIP_ROW_BYTES);
  v128.store(row, f64x2.add(f64x2.mul(cosine, x), f64x2.mul(sine, y)));
  v128.store(row, f64x2.sub(f64x2.mul(cosine, y), f64x2.mul(sine, x)), STRIP_ROW_BYTES);
}

function replayStrip(index: i32): void {
  const job = changetype<Replay>(ARGUMENTS);
  const strip = job.strips + <usize>(index * job.size) * STRIP_ROW_BYTES;
  const step = job.backward ? -ROTATION_BYTES : ROTATION_BYTES;
  const sign = f64x2.splat(job.backward ? -1 : 1);
  let at = job.backward ? job.log + <usize>(job.rotations - 1) * ROTATION_BYTES : job.log;
  for (let left = job.rotations; left > 0; left--, at += step) {
    const rotation = changetype<Rotation>(at);
    const cosine = f64x2.splat(rotation.cosine);
    const sine = f64x2.mul(f64x2.splat(rotation.sine), sign);
    const row = strip + <usize>rotation.index * STRIP_ROW_BYTES;
    rotateLanes(row, cosine, sine);
    rotateLanes(row + 16, cosine, sine);
    rotateLanes(row + 32, cosine, sine);
    rotateLanes(row + 48, cosine, sine);
  }
}

/** With Q the matrix of eigenvectors, multiplies `count` strips of size × 8 values by Qᵀ, or by Q if `backward`. */
export function replayRotations(log: usize, rotations: i32, strips: usize, count: i32, size: i32, backward: bool): void {
  const job = changetype<Replay>(ARGUMENTS);
  job.log = log;
  job.rotations = rotations;
  job.strips = strips;
  job.size = size;
  job.backward = backward;
  parallel(count, replayStrip);
}
