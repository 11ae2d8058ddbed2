// The basis times a small matrix: Ritz vectors, and the thick restart.
import { Basis } from './basis';
import { Ints, Span } from '../../../wasm/assembly/span';
import { ARGUMENTS, parallel, thread } from '../../../wasm/assembly/threads';
import { LINE, Mode, multiplyRows, multiplyTile, scaleLine, width } from '../../../wasm/assembly/tile';

/** Rows that a task copies side by side, so that each strip of the small matrix is used many times while in cache. */
const PACKED_ROWS = 128;

@unmanaged
class Combination {
  basis: Basis;
  blocks: i32;
  /** Strips of one line's width, each with a line per basis vector. */
  mix: usize;
  /** Per strip, how many of its lines count. */
  stripTerms: Ints;
  strips: i32;
  /** Rows of `strips` lines in vertex order, and one spare row; or 0 to overwrite the first blocks. */
  eigenvectors: usize;
  /** Per thread, PACKED_ROWS × blocks lines. */
  scratch: usize;
}

@inline
function job(): Combination {
  return changetype<Combination>(ARGUMENTS);
}

function packRows<T>(packed: usize, first: i32, rows: i32): void {
  const basis = job().basis;
  const rootMass = changetype<Span<T>>(basis.rootMass);
  const rowBytes = <usize>job().blocks * LINE;
  const divides = job().eigenvectors !== 0;
  for (let block = 0; block < job().blocks; block++) {
    const from = basis.line(block, first);
    for (let row = 0; row < rows; row++) {
      const scale = divides && rootMass[first + row] > 0 ? <T>1 / rootMass[first + row] : <T>1;
      scaleLine<T>(packed + <usize>row * rowBytes + <usize>block * LINE, from + <usize>row * LINE, v128.splat<T>(scale));
    }
  }
}

@inline
function eigenvectorRow(row: i32): usize {
  const pattern = job().basis.pattern;
  const vertex = row < pattern.size ? pattern.vertexOfRow[row] : pattern.size;
  return job().eigenvectors + <usize>vertex * <usize>job().strips * LINE;
}

function multiplyStrip<T>(packed: usize, first: i32, rows: i32, strip: i32): void {
  const terms = job().stripTerms[strip];
  const rowBytes = <usize>job().blocks * LINE;
  const mix = job().mix + <usize>(strip * job().blocks * width<T>()) * LINE;
  const offset = <usize>strip * LINE;
  for (let row = first; row < first + rows; row += 4, packed += 4 * rowBytes) {
    if (job().eigenvectors) {
      const to0 = eigenvectorRow(row) + offset;
      const to1 = eigenvectorRow(row + 1) + offset;
      const to2 = eigenvectorRow(row + 2) + offset;
      const to3 = eigenvectorRow(row + 3) + offset;
      multiplyTile<T>(Mode.Set, to0, to1, to2, to3, packed, rowBytes, sizeof<T>(), mix, terms);
    } else {
      multiplyRows<T>(Mode.Set, job().basis.line(strip, row), LINE, packed, rowBytes, sizeof<T>(), mix, terms);
    }
  }
}

function combineRows<T>(task: i32): void {
  const packed = job().scratch + <usize>(thread * PACKED_ROWS * job().blocks) * LINE;
  const first = task * PACKED_ROWS;
  const rows = min(PACKED_ROWS, job().basis.rows - first);
  packRows<T>(packed, first, rows);
  for (let strip = 0; strip < job().strips; strip++) multiplyStrip<T>(packed, first, rows, strip);
}

export function combineScratchBytes(blocks: i32): usize {
  return <usize>(PACKED_ROWS * blocks) * LINE;
}

export function combine<T>(basis: Basis, blocks: i32, mix: usize, stripTerms: Ints, strips: i32, eigenvectors: usize, scratch: usize): void {
  job().basis = basis;
  job().blocks = blocks;
  job().mix = mix;
  job().stripTerms = stripTerms;
  job().strips = strips;
  job().eigenvectors = eigenvectors;
  job().scratch = scratch;
  parallel((basis.rows + PACKED_ROWS - 1) / PACKED_ROWS, (task: i32) => combineRows<T>(task));
}
