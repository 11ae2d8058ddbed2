import { Pattern } from '../../../sparse/assembly/pattern';
import { Ints } from '../../../wasm/assembly/span';
import { LINE } from '../../../wasm/assembly/tile';

/** A Krylov basis. A block has a line per row. The fields follow the record made in backend/cpu/cpu-krylov-space.ts. */
@unmanaged
export class Basis {
  pattern: Pattern;
  panels: usize;
  rootMass: usize;
  /** The pattern's size, rounded up to whole tiles. The extra rows hold zeros, in the blocks and in rootMass. */
  rows: i32;
  blocks: usize;
  blockBytes: usize;
  /** The solve's right-hand side and solution, then its spill lines. */
  work: usize;
  /** Per task of the solve: 1 once it has gone forward, 2 once it has come back. */
  taskState: Ints;
  /** Per thread, a tile that takes the results of rows that do not exist. */
  sinks: usize;

  @inline line(block: i32, row: i32): usize {
    return this.blocks + <usize>block * this.blockBytes + <usize>row * LINE;
  }
}
