// Products of f32 matrices, and nearest neighbours between the rows of two. Matrices are row-major, without padding.
import { Ints, Span } from '../../../wasm/assembly/span';
import { ARGUMENTS, parallel, thread } from '../../../wasm/assembly/threads';
import { LINE, Mode, multiplyRows } from '../../../wasm/assembly/tile';

type Floats = Span<f32>;

/** Rows of the left matrix per task. */
const PRODUCT_ROWS = 32;
const SEARCH_ROWS = 64;
/** A task's rows meet this many points at a time, which then stay in the first-level cache. */
const BLOCK_POINTS = 64;
/** Four rows of scores. */
const SCORE_ROW: usize = 4 * BLOCK_POINTS;
const SCRATCH_BYTES: usize = 4 * SCORE_ROW;
const LOWEST: f32 = -3e38;

@unmanaged
class Job {
  left: usize;
  /** Strips of eight columns, each with a line per term. */
  strips: usize;
  rows: i32;
  columns: i32;
  terms: i32;
  /** Per thread, SCRATCH_BYTES. */
  scratch: usize;
  transposed: bool;
  product: Floats;
  /** Per row, its best score and column. */
  rowScores: Floats;
  rowBest: Ints;
  /** Per thread and padded column, its best score and row among that thread's tasks. */
  columnScores: Floats;
  columnBest: Ints;
}

@inline
function job(): Job {
  return changetype<Job>(ARGUMENTS);
}

@inline
function roundUp(count: i32, step: i32): i32 {
  return (count + step - 1) & -step;
}

export function denseScratchBytes(): usize {
  return SCRATCH_BYTES;
}

function multiplyTask(task: i32): void {
  const rows = job().rows, columns = job().columns, terms = job().terms, product = job().product;
  const tile = changetype<Floats>(job().scratch + <usize>thread * SCRATCH_BYTES);
  const rowStep: usize = job().transposed ? 4 : 4 * <usize>terms;
  const termStep: usize = job().transposed ? 4 * <usize>rows : 4;
  const end = min(rows, (task + 1) * PRODUCT_ROWS);
  for (let column = 0; column < columns; column += 8) {
    const strip = job().strips + <usize>((column >> 3) * terms) * LINE;
    for (let row = task * PRODUCT_ROWS; row < end; row += 4) {
      const isWhole = row + 4 <= rows && column + 8 <= columns;
      const to = isWhole ? product.at(row * columns + column) : tile.at(0);
      multiplyRows<f32>(Mode.Set, to, isWhole ? 4 * <usize>columns : LINE, job().left + <usize>row * rowStep, rowStep, termStep, strip, terms);
      if (isWhole) continue;
      for (let i = 0; i < min(4, rows - row); i++) {
        for (let j = 0; j < min(8, columns - column); j++) product[(row + i) * columns + column + j] = tile[8 * i + j];
      }
    }
  }
}

/** product := left · right, or leftᵀ · right. `strips` has room for `right` with its columns rounded up to eight. */
export function multiplyDense(left: usize, transposed: bool, right: Floats, product: Floats, rows: i32, columns: i32, terms: i32, strips: usize, scratch: usize): void {
  // The last strip reads on into the next row; what comes of that is never stored.
  for (let term = 0; term < terms; term++) {
    for (let column = 0; column < columns; column += 8) {
      const to = strips + <usize>((column >> 3) * terms + term) * LINE;
      v128.store(to, v128.load(right.at(term * columns + column)));
      v128.store(to, v128.load(right.at(term * columns + column), 16), 16);
    }
  }
  job().left = left;
  job().transposed = transposed;
  job().strips = strips;
  job().product = product;
  job().rows = rows;
  job().columns = columns;
  job().terms = terms;
  job().scratch = scratch;
  parallel((rows + PRODUCT_ROWS - 1) / PRODUCT_ROWS, (task: i32) => multiplyTask(task));
}

/** Of equal scores the first wins. */
function keepRowBest(scores: Floats, row: i32, firstColumn: i32): void {
  let best = job().rowScores[row];
  for (let column = 0; column < BLOCK_POINTS; column++) {
    if (scores[column] <= best) continue;
    best = scores[column];
    job().rowBest[row] = firstColumn + column;
  }
  job().rowScores[row] = best;
}

/** Takes in the scores of four rows against a block of columns. Few of them beat what is known. */
function keepBest(scores: usize, row: i32, firstColumn: i32, slot: i32): void {
  const columnScores = job().columnScores.at(slot + firstColumn), columnBest = job().columnBest.at(slot + firstColumn);
  let top0 = f32x4.splat(LOWEST), top1 = top0, top2 = top0, top3 = top0;
  for (let at: usize = 0; at < SCORE_ROW; at += 16) {
    const s0 = v128.load(scores + at), s1 = v128.load(scores + at, SCORE_ROW);
    const s2 = v128.load(scores + at, 2 * SCORE_ROW), s3 = v128.load(scores + at, 3 * SCORE_ROW);
    top0 = f32x4.pmax(top0, s0);
    top1 = f32x4.pmax(top1, s1);
    top2 = f32x4.pmax(top2, s2);
    top3 = f32x4.pmax(top3, s3);
    const top = f32x4.pmax(f32x4.pmax(s0, s1), f32x4.pmax(s2, s3));
    const known = v128.load(columnScores + at);
    const beats = f32x4.gt(top, known);
    if (!v128.any_true(beats)) continue;
    let winner = v128.bitselect(i32x4.splat(row + 2), i32x4.splat(row + 3), f32x4.eq(s2, top));
    winner = v128.bitselect(i32x4.splat(row + 1), winner, f32x4.eq(s1, top));
    winner = v128.bitselect(i32x4.splat(row), winner, f32x4.eq(s0, top));
    v128.store(columnScores + at, f32x4.pmax(known, top));
    v128.store(columnBest + at, v128.bitselect(winner, v128.load(columnBest + at), beats));
  }
  const known = job().rowScores.at(row);
  if (v128.any_true(f32x4.gt(top0, v128.load32_splat(known)))) keepRowBest(changetype<Floats>(scores), row, firstColumn);
  if (v128.any_true(f32x4.gt(top1, v128.load32_splat(known, 4)))) keepRowBest(changetype<Floats>(scores + SCORE_ROW), row + 1, firstColumn);
  if (v128.any_true(f32x4.gt(top2, v128.load32_splat(known, 8)))) keepRowBest(changetype<Floats>(scores + 2 * SCORE_ROW), row + 2, firstColumn);
  if (v128.any_true(f32x4.gt(top3, v128.load32_splat(known, 12)))) keepRowBest(changetype<Floats>(scores + 3 * SCORE_ROW), row + 3, firstColumn);
}

function searchTask(task: i32): void {
  const terms = job().terms, columns = job().columns, left = job().left;
  const scores = job().scratch + <usize>thread * SCRATCH_BYTES;
  const rowBytes = 4 * <usize>terms, stripBytes = <usize>terms * LINE;
  const end = min(job().rows, (task + 1) * SEARCH_ROWS);
  for (let column = 0; column < columns; column += BLOCK_POINTS) {
    const block = job().strips + <usize>(column >> 3) * stripBytes;
    for (let row = task * SEARCH_ROWS; row < end; row += 4) {
      for (let strip: usize = 0; strip < <usize>(BLOCK_POINTS >> 3); strip++) {
        multiplyRows<f32>(Mode.Set, scores + strip * LINE, SCORE_ROW, left + <usize>row * rowBytes, rowBytes, 4, block + strip * stripBytes, terms);
      }
      keepBest(scores, row, column, thread * columns);
    }
  }
}

/**
 * Writes a point and two more terms, `step` apart, so that the product of two points is −½ their squared distance. A
 * point past `count` is padding, far from everything.
 */
function extendPoint(to: Floats, step: i32, points: Floats, point: i32, count: i32, dimension: i32, normSlot: i32): void {
  let squared: f32 = point < count ? 0 : 1e30;
  for (let axis = 0; axis < dimension; axis++) {
    const value = point < count ? points[point * dimension + axis] : <f32>0;
    to[axis * step] = value;
    squared += value * value;
  }
  to[(dimension + normSlot) * step] = -0.5 * squared;
  to[(dimension + 1 - normSlot) * step] = 1;
}

export function searchBytes(firstCount: i32, secondCount: i32, dimension: i32, threads: i32): usize {
  const rows = <usize>roundUp(firstCount, 4), columns = <usize>roundUp(secondCount, BLOCK_POINTS);
  return <usize>threads * (SCRATCH_BYTES + 8 * columns) + 4 * (rows + columns) * <usize>(dimension + 2) + 8 * rows;
}

/** For each point of one set, the nearest of the other; of equally near ones, the first. `work` has `searchBytes`. */
export function findNearest(first: Floats, firstCount: i32, second: Floats, secondCount: i32, dimension: i32, forward: Ints, backward: Ints, threads: i32, work: usize): void {
  const rows = roundUp(firstCount, 4), columns = roundUp(secondCount, BLOCK_POINTS), terms = dimension + 2;
  const strips = changetype<Floats>(work + <usize>threads * SCRATCH_BYTES);
  const columnScores = strips.from(columns * terms);
  const columnBest = changetype<Ints>(columnScores.at(threads * columns));
  const left = changetype<Floats>(columnBest.at(threads * columns));
  const rowScores = left.from(rows * terms);
  const rowBest = changetype<Ints>(rowScores.at(rows));
  for (let row = 0; row < rows; row++) {
    extendPoint(left.from(row * terms), 1, first, row, firstCount, dimension, 0);
    rowScores[row] = LOWEST;
    rowBest[row] = 0;
  }
  for (let column = 0; column < columns; column++) {
    extendPoint(strips.from((column & -8) * terms + (column & 7)), 8, second, column, secondCount, dimension, 1);
  }
  for (let slot = 0; slot < threads * columns; slot++) {
    columnScores[slot] = LOWEST;
    columnBest[slot] = 0;
  }
  job().left = left.at(0);
  job().strips = strips.at(0);
  job().rows = rows;
  job().columns = columns;
  job().terms = terms;
  job().scratch = work;
  job().rowScores = rowScores;
  job().rowBest = rowBest;
  job().columnScores = columnScores;
  job().columnBest = columnBest;
  parallel((rows + SEARCH_ROWS - 1) / SEARCH_ROWS, (task: i32) => searchTask(task));

  for (let row = 0; row < firstCount; row++) forward[row] = min(rowBest[row], secondCount - 1);
  for (let column = 0; column < secondCount; column++) {
    let best = column;
    for (let slot = column + columns; slot < threads * columns; slot += columns) {
      const isTie = columnScores[slot] === columnScores[best];
      if (isTie ? columnBest[slot] < columnBest[best] : columnScores[slot] > columnScores[best]) best = slot;
    }
    backward[column] = min(columnBest[best], firstCount - 1);
  }
}
