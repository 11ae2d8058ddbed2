// KernelRequest on the CPU: per vertex or edge, a row of terms times a table, then a finish.
import { logarithm } from './logarithm';
import { Ints, Span } from '../../../wasm/assembly/span';
import { ARGUMENTS, parallel, thread } from '../../../wasm/assembly/threads';
import { LINE, Mode, multiplyRows, width } from '../../../wasm/assembly/tile';

const TASK_ROWS = 512;
/** Rows whose terms and sums fit in the first-level cache together. */
const BATCH_ROWS = 8;
const TRANSFORM_COLUMNS = 16;

// In the order of TERMS and FINISHES in backend/cpu/cpu-eigenbasis.ts.
const enum Term {
  Product,
  SquaredDifference,
  DifferenceOfSquares,
}
const enum Finish {
  Each,
  Norm,
  LogSpectrum,
}

/** Up to `floor`, the fields follow the record made in backend/cpu/cpu-eigenbasis.ts. */
@unmanaged
class Request {
  eigenvectors: usize;
  rowBytes: usize;
  /** Two vertices per row, or null for a row per vertex. */
  edges: Ints;
  rows: i32;
  term: Term;
  /** The most that any sum has. */
  terms: i32;
  /** Strips of one line's width, each with `stripLines` lines, of which stripTerms[strip] are not zero. */
  table: usize;
  stripLines: i32;
  stripTerms: Ints;
  sums: i32;
  finish: Finish;
  /** Strips with a line per sum, TRANSFORM_COLUMNS columns in all. */
  transform: usize;
  output: usize;
  scratch: usize;
  floor: f64;
}

@inline
function job(): Request {
  return changetype<Request>(ARGUMENTS);
}

@inline
function lineBytes<T>(values: i32): usize {
  return (<usize>values * sizeof<T>() + LINE - 1) & ~(LINE - 1);
}

function writeTerms<T>(to: usize, bytes: usize, row: i32): void {
  const request = job();
  const onEdges = changetype<usize>(request.edges) !== 0;
  const first = request.eigenvectors + <usize>(onEdges ? request.edges[2 * row] : row) * request.rowBytes;
  const second = request.eigenvectors + <usize>(onEdges ? request.edges[2 * row + 1] : row) * request.rowBytes;
  const term = request.term;
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    let x = v128.load(first + offset);
    let y = v128.load(second + offset);
    if (term !== Term.Product) {
      const difference = v128.sub<T>(x, y);
      y = term === Term.SquaredDifference ? difference : v128.add<T>(x, y);
      x = difference;
    }
    v128.store(to + offset, v128.mul<T>(x, y));
  }
}

/** BATCH_ROWS rows of `from` times one strip. */
function multiplyBatch<T>(to: usize, toRow: usize, from: usize, fromRow: usize, strip: usize, terms: i32): void {
  for (let row: usize = 0; row < <usize>BATCH_ROWS; row += 4) {
    multiplyRows<T>(Mode.Set, to + row * toRow, toRow, from + row * fromRow, fromRow, sizeof<T>(), strip, terms);
  }
}

function takeLogarithms<T>(sums: usize, bytes: usize): void {
  const one = v128.splat<T>(1);
  const floor = v128.splat<T>(<T>job().floor);
  for (const end = sums + bytes; sums < end; sums += 16) {
    v128.store(sums, logarithm<T>(v128.pmax<T>(v128.add<T>(v128.load(sums), one), floor)));
  }
}

/** In f64, where the squares of small f32 sums do not vanish. */
@inline
function norm<T>(values: Span<T>, count: i32): T {
  let sum = 0.0;
  for (let index = 0; index < count; index++) sum += <f64>values[index] * <f64>values[index];
  return <T>sqrt(sum);
}

function evaluateBatch<T>(first: i32, terms: usize): void {
  const request = job();
  const rows = min(BATCH_ROWS, request.rows - first);
  const termBytes = lineBytes<T>(request.terms);
  const sumBytes = lineBytes<T>(request.sums);
  const binBytes = lineBytes<T>(TRANSFORM_COLUMNS);
  const sums = terms + BATCH_ROWS * termBytes;
  const bins = sums + BATCH_ROWS * sumBytes;
  for (let row = 0; row < BATCH_ROWS; row++) writeTerms<T>(terms + row * termBytes, termBytes, first + min(row, rows - 1));
  for (let strip = 0; strip * width<T>() < request.sums; strip++) {
    const table = request.table + <usize>(strip * request.stripLines) * LINE;
    multiplyBatch<T>(sums + strip * LINE, sumBytes, terms, termBytes, table, request.stripTerms[strip]);
  }
  if (request.finish === Finish.LogSpectrum) {
    takeLogarithms<T>(sums, BATCH_ROWS * sumBytes);
    for (let strip = 0; strip * width<T>() < 12; strip++) {
      const transform = request.transform + <usize>(strip * request.sums) * LINE;
      multiplyBatch<T>(bins + strip * LINE, binBytes, sums, sumBytes, transform, request.sums);
    }
  }
  for (let row = 0; row < rows; row++) {
    const output = changetype<Span<T>>(request.output).from(first + row);
    const rowSums = changetype<Span<T>>(sums + row * sumBytes);
    if (request.finish === Finish.Each) {
      for (let sum = 0; sum < request.sums; sum++) output[sum * request.rows] = rowSums[sum];
    } else if (request.finish === Finish.Norm) {
      output[0] = norm<T>(rowSums, request.sums);
    } else {
      const rowBins = changetype<Span<T>>(bins + row * binBytes);
      for (let bin = 0; bin < 6; bin++) output[bin * request.rows] = norm<T>(rowBins.from(2 * bin), 2);
    }
  }
}

/** Per thread. */
export function kernelScratchBytes(terms: i32, sums: i32): usize {
  return BATCH_ROWS * (lineBytes<f64>(terms) + lineBytes<f64>(sums) + lineBytes<f64>(TRANSFORM_COLUMNS));
}

export function evaluateKernel<T>(request: usize, floor: f64): void {
  memory.copy(ARGUMENTS, request, offsetof<Request>('floor'));
  job().floor = floor;
  parallel((job().rows + TASK_ROWS - 1) / TASK_ROWS, (task: i32) => {
    const own = job().scratch + thread * kernelScratchBytes(job().terms, job().sums);
    const end = min(job().rows, (task + 1) * TASK_ROWS);
    for (let first = task * TASK_ROWS; first < end; first += BATCH_ROWS) evaluateBatch<T>(first, own);
  });
}
