import type { ViewType } from '../wasm/arena.js';
import type { Precision } from './public-types.js';
import type { Reals } from './types.js';

export function realsOf(precision: Precision): ViewType<Reals> {
  return precision === 'f32' ? Float32Array : Float64Array;
}
