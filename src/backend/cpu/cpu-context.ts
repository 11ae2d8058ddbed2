import type { Arena, ViewType } from '../../wasm/arena.js';
import type { Runtime } from '../../wasm/runtime.js';
import type { Precision, Work } from '../public-types.js';
import { realsOf } from '../reals.js';
import type { Reals } from '../types.js';
import { noWork } from '../work.js';

/** The kernels' unit of data: two SIMD registers. */
export const LINE_BYTES = 32;

/** What the objects of one CPU back end share. */
export class CpuContext {
  readonly work: Work = noWork();
  readonly single: boolean;
  readonly reals: ViewType<Reals>;
  /** Values per line. */
  readonly width: number;

  constructor(
    readonly runtime: Runtime,
    readonly precision: Precision,
  ) {
    this.single = precision === 'f32';
    this.reals = realsOf(precision);
    this.width = LINE_BYTES / this.reals.BYTES_PER_ELEMENT;
  }

  lines(values: number): number {
    return Math.ceil(values / this.width);
  }

  count(flops: number, valuesMoved: number): void {
    this.work.flops += flops;
    this.work.bytesMoved += valuesMoved * this.reals.BYTES_PER_ELEMENT;
  }

  /**
   * The right-hand side of a product, as strips of one line's width with a line per term. Term t of column c is
   * matrix[t × termStride + c × columnStride]; columns that fill up the last strip are zero.
   */
  packStrips(
    arena: Arena,
    matrix: Float64Array,
    terms: number,
    termStride: number,
    columns: number,
    columnStride: number,
  ): Reals {
    const { width } = this;
    const strips = arena.array(this.reals, this.lines(columns) * terms * width).fill(0);
    for (let column = 0; column < columns; column++) {
      const first = Math.floor(column / width) * terms * width + (column % width);
      for (let term = 0; term < terms; term++)
        strips[first + term * width] = matrix[term * termStride + column * columnStride];
    }
    return strips;
  }
}
