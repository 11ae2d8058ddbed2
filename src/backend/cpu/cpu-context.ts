import type { ViewType } from '../../wasm/arena.js';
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
}
