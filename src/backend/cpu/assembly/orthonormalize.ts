// One pass of block Gram-Schmidt and Cholesky-QR, in three sweeps over ranges of rows.
import { Basis, weigh } from './basis';
import { CACHED_BYTES, clear, Doubles, Span, touch } from '../../../wasm/assembly/span';
import { ARGUMENTS, parallel, thread } from '../../../wasm/assembly/threads';
import { LINE, Mode, multiplyRows, multiplyTile, width } from '../../../wasm/assembly/tile';

/** Rows that stay in cache while the whole basis passes by. */
const CHUNK_ROWS = 1024;
/** Rows summed in registers before they join a partial sum. Short sums are accurate, and keep the memory stream even. */
const RUN_ROWS = 64;
/** Blocks subtracted in one visit to a tile: each is one more stream for the prefetcher. */
const BLOCK_GROUP = 4;

@unmanaged
class Pass {
  basis: Basis;
  block: i32;
  /** The block that holds NX. */
  weighted: i32;
  first: i32;
  taskRows: i32;
  /** A pass against the latest blocks leaves the null vector to the full one that follows. */
  deflates: bool;
  /** Whether X stays as it is after the subtraction. */
  keepsBasis: bool;
  /**
   * Sums, a line per basis vector: the blocks from `first` on, then one for the null vector.
   * The total comes first, and each task's share follows, `sumBytes` apart.
   */
  sums: usize;
  sumBytes: usize;
  /** R⁻¹, a line per row. */
  inverse: usize;
  /** Per block of the basis, whether X's component along it is worth subtracting. */
  matters: Span<bool>;
}

@inline
function job(): Pass {
  return changetype<Pass>(ARGUMENTS);
}

@inline
function sumsOf(task: i32): usize {
  return job().sums + <usize>(task + 1) * job().sumBytes;
}

function fetch(block: i32, row: i32, rows: i32): void {
  const basis = job().basis;
  if (basis.blockBytes * <usize>job().block < CACHED_BYTES) return;
  touch(basis.line(block, row), basis.line(block, row + rows), basis.sinks + <usize>thread * 4 * LINE);
}

/** to += Vᵀ X over `rows` lines. */
function addProducts<T>(to: usize, v: usize, x: usize, rows: i32): void {
  for (; rows > 0; rows -= RUN_ROWS) {
    const run = min(rows, RUN_ROWS);
    multiplyRows<T>(Mode.Add, to, LINE, v, sizeof<T>(), LINE, x, run);
    if (width<T>() > 4) multiplyRows<T>(Mode.Add, to + 4 * LINE, LINE, v + 16, sizeof<T>(), LINE, x, run);
    v += RUN_ROWS * LINE;
    x += RUN_ROWS * LINE;
  }
}

/** to += Σ weight × line, over an even number of rows. */
function addWeightedLines<T>(to: usize, weights: usize, x: usize, rows: i32): void {
  const zero = i32x4.splat(0);
  let low0 = zero, high0 = zero, low1 = zero, high1 = zero;
  for (const end = x + <usize>rows * LINE; x < end; x += 2 * LINE, weights += 2 * sizeof<T>()) {
    const first = v128.load_splat<T>(weights);
    const second = v128.load_splat<T>(weights + sizeof<T>());
    low0 = v128.add<T>(low0, v128.mul<T>(first, v128.load(x)));
    high0 = v128.add<T>(high0, v128.mul<T>(first, v128.load(x, 16)));
    low1 = v128.add<T>(low1, v128.mul<T>(second, v128.load(x, 32)));
    high1 = v128.add<T>(high1, v128.mul<T>(second, v128.load(x, 48)));
  }
  v128.store(to, v128.add<T>(v128.load(to), v128.add<T>(low0, low1)));
  v128.store(to, v128.add<T>(v128.load(to, 16), v128.add<T>(high0, high1)), 16);
}

function projectRows<T>(task: i32): void {
  const basis = job().basis;
  const end = min((task + 1) * job().taskRows, basis.rows);
  clear(sumsOf(task), job().sumBytes);
  for (let row = task * job().taskRows; row < end; row += CHUNK_ROWS) {
    const rows = min(CHUNK_ROWS, end - row);
    const x = basis.line(job().weighted, row);
    let to = sumsOf(task);
    for (let block = job().first; block < job().block; block++, to += width<T>() * LINE) {
      fetch(block, row, rows);
      addProducts<T>(to, basis.line(block, row), x, rows);
    }
    if (job().deflates) addWeightedLines<T>(to, basis.rootMass + <usize>row * sizeof<T>(), x, rows);
  }
}

/** X −= V C, for `blocks` blocks. */
function subtractBlocks<T>(x: usize, v: usize, blockBytes: usize, blocks: i32, c: usize, rows: i32): void {
  for (const end = x + <usize>rows * LINE; x < end; x += 4 * LINE, v += 4 * LINE) {
    multiplyTile<T>(Mode.Subtract, x, x + 32, x + 64, x + 96, v, LINE, sizeof<T>(), c, blocks * width<T>(), false, 0, width<T>(), blockBytes - LINE);
  }
}

function subtractRootMass<T>(x: usize, rootMass: usize, c: usize, rows: i32): void {
  for (const end = x + <usize>rows * LINE; x < end; x += 4 * LINE, rootMass += 4 * sizeof<T>()) {
    multiplyRows<T>(Mode.Subtract, x, LINE, rootMass, sizeof<T>(), 0, c, 1);
  }
}

/** Also leaves the task's share of XᵀX in its sums, where there is no metric. */
function subtractRows<T>(task: i32): void {
  const basis = job().basis;
  const blockSumBytes = width<T>() * LINE;
  const end = min((task + 1) * job().taskRows, basis.rows);
  clear(sumsOf(task), blockSumBytes);
  for (let row = task * job().taskRows; row < end; row += CHUNK_ROWS) {
    const rows = min(CHUNK_ROWS, end - row);
    const x = basis.line(job().block, row);
    let c = job().sums;
    for (let block = job().first; block < job().block; ) {
      let blocks = 0;
      while (blocks < BLOCK_GROUP && block + blocks < job().block && job().matters[block + blocks]) {
        fetch(block + blocks++, row, rows);
      }
      if (blocks > 0) subtractBlocks<T>(x, basis.line(block, row), basis.blockBytes, blocks, c, rows);
      block += max(1, blocks);
      c += max(1, blocks) * blockSumBytes;
    }
    if (job().deflates) subtractRootMass<T>(x, basis.rootMass + <usize>row * sizeof<T>(), c, rows);
    if (basis.weighted < 0 && !job().keepsBasis) addProducts<T>(sumsOf(task), x, x, rows);
  }
}

/** The task's share of XᵀNX. */
function squareRows<T>(task: i32): void {
  const basis = job().basis;
  const row = task * job().taskRows;
  addProducts<T>(sumsOf(task), basis.line(job().block, row), basis.line(job().weighted, row), min(job().taskRows, basis.rows - row));
}

function divideRows<T>(task: i32): void {
  const basis = job().basis;
  const inverse = job().inverse;
  const end = basis.line(job().block, min((task + 1) * job().taskRows, basis.rows));
  for (let x = basis.line(job().block, task * job().taskRows); x < end; x += 4 * LINE) {
    multiplyRows<T>(Mode.Set, x, LINE, x, LINE, sizeof<T>(), inverse, width<T>());
  }
}

function addShares<T>(tasks: i32, values: i32): void {
  const total = changetype<Span<T>>(job().sums);
  const stride = <i32>(job().sumBytes / sizeof<T>());
  for (let index = 0; index < values; index++) {
    let sum = 0.0;
    for (let task = 1; task <= tasks; task++) sum += <f64>total[task * stride + index];
    total[index] = <T>sum;
  }
}

/** RᵀR = gram, with the floors that KrylovSpace.orthonormalize describes. */
function cholesky<T>(gram: Span<T>, r: Doubles, pivotFloor: f64, tinyPivot: f64): void {
  const size = width<T>();
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < row; column++) r[row * size + column] = 0;
    for (let column = row; column < size; column++) {
      const entry = <f64>gram[row * size + column];
      let rest = entry;
      for (let above = 0; above < row; above++) rest -= r[above * size + row] * r[above * size + column];
      r[row * size + column] = column > row ? rest / r[row * size + row] : sqrt(max(rest, max(pivotFloor * entry, tinyPivot)));
    }
  }
}

function invertTriangle<T>(r: Doubles, inverse: Span<T>): void {
  const size = width<T>();
  for (let row = size - 1; row >= 0; row--) {
    for (let column = 0; column < size; column++) {
      let rest = row === column ? 1.0 : 0.0;
      for (let below = row + 1; below <= column; below++) rest -= r[row * size + below] * <f64>inverse[below * size + column];
      inverse[row * size + column] = <T>(rest / r[row * size + row]);
    }
  }
}

/**
 * Orthogonality is lost along converged Ritz vectors, which lie in the early blocks. Along most others the component is
 * at the level of rounding, and is measured again in the next step. Returns how many blocks matter.
 */
function chooseBlocks<T>(negligible: f64): i32 {
  const square = width<T>() * width<T>();
  let count = 0;
  for (let block = job().first; block < job().block; block++) {
    const c = changetype<Span<T>>(job().sums).from((block - job().first) * square);
    let largest = 0.0;
    for (let index = 0; index < square; index++) largest = max(largest, abs(<f64>c[index]));
    job().matters[block] = largest >= negligible;
    if (largest >= negligible) count++;
  }
  return count;
}

function squaredLength<T>(values: Span<T>, count: i32): f64 {
  let sum = 0.0;
  for (let index = 0; index < count; index++) sum += <f64>values[index] * <f64>values[index];
  return sum;
}

/**
 * `scratch` holds (tasks + 3) × (block + 1) square blocks of lines. The record is in f64. Components below `negligible`
 * stay in X, and a block that `isOrthonormal` is not made so again if too little is taken from it to matter. Returns the number of blocks that were subtracted.
 */
export function orthonormalize<T>(
  basis: Basis,
  block: i32,
  first: i32,
  record: Doubles,
  taskRows: i32,
  scratch: usize,
  pivotFloor: f64,
  tinyPivot: f64,
  negligible: f64,
  isOrthonormal: bool,
): i32 {
  const square = width<T>() * width<T>();
  const tasks = (basis.rows + taskRows - 1) / taskRows;
  const projected = (block - first) * square;
  job().basis = basis;
  job().block = block;
  job().first = first;
  job().taskRows = taskRows;
  job().deflates = basis.hasNullVector !== 0 && first === 0;
  job().inverse = scratch;
  job().sums = scratch + square * sizeof<T>();
  job().sumBytes = (projected + square) * sizeof<T>();
  job().matters = changetype<Span<bool>>(sumsOf(tasks));
  const total = changetype<Span<T>>(job().sums);

  job().weighted = weigh<T>(basis, block);
  parallel(tasks, (task: i32) => projectRows<T>(task));
  addShares<T>(tasks, projected + width<T>());
  for (let index = 0; index < square; index++) record[index] = projected > 0 ? <f64>total[projected - square + index] : 0;

  const subtracted = chooseBlocks<T>(negligible);
  job().keepsBasis = isOrthonormal && squaredLength<T>(total, projected + width<T>()) < negligible;
  parallel(tasks, (task: i32) => subtractRows<T>(task));
  if (job().keepsBasis) {
    for (let index = 0; index < square; index++) record[square + index] = index % (width<T>() + 1) === 0 ? 1 : 0;
    return subtracted;
  }
  if (weigh<T>(basis, block) !== block) parallel(tasks, (task: i32) => squareRows<T>(task));
  addShares<T>(tasks, square);
  cholesky<T>(total, record.from(square), pivotFloor, tinyPivot);
  invertTriangle<T>(record.from(square), changetype<Span<T>>(job().inverse));
  parallel(tasks, (task: i32) => divideRows<T>(task));
  return subtracted;
}
