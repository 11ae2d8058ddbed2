import type { ViewType, Arena } from '../../wasm/arena.js';
import type { Address } from '../../wasm/exports.js';
import type { Runtime } from '../../wasm/runtime.js';
import type { Precision, Work } from '../public-types.js';
import { LINE_BYTES, realsOf } from '../../wasm/reals.js';
import type { Reals } from '../types.js';
import { noWork } from '../work.js';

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

interface MatrixShape {
  terms: number;
  columns: number;
  /** Which index has the long stride. */
  layout: 'term-major' | 'column-major';
  /** Entries up to this size may be dropped from the end of a column. */
  negligible?: number;
}

/** The right-hand side of a product, as strips of one line's width with a line per term. Spare columns are zero. */
export interface Strips {
  address: Address;
  /** Per strip, the number of terms before those that can be dropped. */
  termCounts: Address;
  mostTerms: number;
  /** Multiplications per row of the left-hand side. */
  products: number;
}

export function packStrips(
  context: CpuContext,
  arena: Arena,
  matrix: Float64Array,
  { terms, columns, layout, negligible = 0 }: MatrixShape,
): Strips {
  const { width } = context;
  const [termStride, columnStride] = layout === 'term-major' ? [columns, 1] : [1, terms];
  const termCounts = arena.array(Int32Array, context.lines(columns)).fill(0);
  const strips = arena.array(context.reals, termCounts.length * terms * width).fill(0);
  for (let column = 0; column < columns; column++) {
    const strip = Math.floor(column / width);
    const from = column * columnStride;
    const to = strip * terms * width + (column % width);
    let count = terms;
    while (count > 0 && Math.abs(matrix[from + (count - 1) * termStride]) <= negligible) count--;
    for (let term = 0; term < count; term++) {
      const value = matrix[from + term * termStride];
      // Smaller ones would give subnormal products, which are slow.
      if (Math.abs(value) > negligible ** 2) strips[to + term * width] = value;
    }
    termCounts[strip] = Math.max(termCounts[strip], count);
  }
  return {
    address: strips.byteOffset,
    termCounts: termCounts.byteOffset,
    mostTerms: termCounts.reduce((most, count) => Math.max(most, count), 0),
    products: width * termCounts.reduce((sum, count) => sum + count, 0),
  };
}
