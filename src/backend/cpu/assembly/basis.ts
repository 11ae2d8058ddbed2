// A Krylov basis, and the two ways in which a block gets new values without the solver.
import { Pattern } from '../../../sparse/assembly/pattern';
import { Ints } from '../../../wasm/assembly/span';
import { ARGUMENTS, parallel } from '../../../wasm/assembly/threads';
import { LINE } from '../../../wasm/assembly/tile';

const METRIC_TASK_ROWS = 2048;

/** A block has a line per row. The fields follow the record made in ../cpu-krylov-space.ts. */
@unmanaged
export class Basis {
  pattern: Pattern;
  rootMass: usize;
  hasNullVector: i32;
  /** The pattern's size, rounded up to whole tiles. The extra rows hold zeros, in the blocks and in rootMass. */
  rows: i32;
  blocks: usize;
  blockBytes: usize;
  /** Per thread, a tile that takes results that nobody wants. */
  sinks: usize;
  /** The block that takes products with the metric N, or −1 if that is the identity; then N, by compressed rows. */
  weighted: i32;
  rowStart: Ints;
  columns: Ints;
  values: usize;

  @inline line(block: i32, row: i32): usize {
    return this.blocks + <usize>block * this.blockBytes + <usize>row * LINE;
  }
}

/** It lies behind the arguments of the pass that needs the product. */
@unmanaged
class Weighing {
  basis: Basis;
  block: i32;
}
const WEIGHING: usize = ARGUMENTS + 256;

function weighRows<T>(task: i32): void {
  const basis = changetype<Weighing>(WEIGHING).basis;
  const from = basis.line(changetype<Weighing>(WEIGHING).block, 0);
  const columns = basis.columns;
  const values = basis.values;
  for (let row = task * METRIC_TASK_ROWS, end = min(basis.pattern.size, row + METRIC_TASK_ROWS); row < end; row++) {
    let low = i32x4.splat(0);
    let high = low;
    for (let entry = basis.rowStart[row], last = basis.rowStart[row + 1]; entry < last; entry++) {
      const factor = v128.load_splat<T>(values + <usize>entry * sizeof<T>());
      const line = from + <usize>columns[entry] * LINE;
      low = v128.add<T>(low, v128.mul<T>(factor, v128.load(line)));
      high = v128.add<T>(high, v128.mul<T>(factor, v128.load(line, 16)));
    }
    v128.store(basis.line(basis.weighted, row), low);
    v128.store(basis.line(basis.weighted, row), high, 16);
  }
}

/** Returns the block that holds N times `block`. */
export function weigh<T>(basis: Basis, block: i32): i32 {
  if (basis.weighted < 0) return block;
  changetype<Weighing>(WEIGHING).basis = basis;
  changetype<Weighing>(WEIGHING).block = block;
  parallel((basis.pattern.size + METRIC_TASK_ROWS - 1) / METRIC_TASK_ROWS, (task: i32) => weighRows<T>(task));
  return basis.weighted;
}

export function randomize<T>(basis: Basis, block: i32, seed: u32): void {
  const columns = <i32>(LINE / sizeof<T>());
  const to = basis.line(block, 0);
  for (let index = 0; index < basis.rows * columns; index++) {
    let bits = <u32>index * 0x9e3779b9 + seed * 0x2c1b3c6d;
    bits = (bits ^ (bits >> 16)) * 0x21f0aaad;
    bits = (bits ^ (bits >> 15)) * 0x735a2d97;
    const scale = load<T>(basis.rootMass + <usize>(index / columns) * sizeof<T>());
    store<T>(to + <usize>index * sizeof<T>(), scale * <T>(<i32>(bits ^ (bits >> 15))) * <T>(1.0 / 2147483648.0));
  }
}
