import type { ViewType } from './arena.js';

export type Precision = 'f32' | 'f64';
export type Reals = Float32Array | Float64Array;

/** The kernels' unit of data: two SIMD registers. */
export const LINE_BYTES = 32;

export function realsOf(precision: Precision): ViewType<Reals> {
  return precision === 'f32' ? Float32Array : Float64Array;
}
