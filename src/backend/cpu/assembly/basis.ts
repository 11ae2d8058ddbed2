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

@inline
function hashed(bits: v128): v128 {
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x21f0aaad));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x735a2d97));
  return v128.xor(bits, i32x4.shr_u(bits, 15));
}

@inline
function storeScaled<T>(to: usize, scale: v128, integers: v128): void {
  v128.store(to, v128.mul<T>(v128.mul<T>(scale, integers), v128.splat<T>(<T>(1.0 / 2147483648.0))));
}

export function randomize<T>(basis: Basis, block: i32, seed: u32): void {
  const quads = <i32>(LINE / sizeof<T>()) >> 2;
  const stride = i32x4.splat(<i32>0x9e3779b9 << 2);
  let counters = i32x4.add(i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(<i32>0x9e3779b9)), i32x4.splat(seed * 0x2c1b3c6d));
  for (let row = 0, to = basis.line(block, 0); row < basis.rows; row++) {
    const scale = v128.load_splat<T>(basis.rootMass + <usize>row * sizeof<T>());
    for (let quad = 0; quad < quads; quad++, to += 4 * sizeof<T>(), counters = i32x4.add(counters, stride)) {
      const bits = hashed(counters);
      if (sizeof<T>() === 4) storeScaled<T>(to, scale, f32x4.convert_i32x4_s(bits));
      else {
        storeScaled<T>(to, scale, f64x2.convert_low_i32x4_s(bits));
        storeScaled<T>(to + 16, scale, f64x2.convert_low_i32x4_s(i64x2.shuffle(bits, bits, 1, 1)));
      }
    }
  }
}
