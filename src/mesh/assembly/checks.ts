// Whether a mesh's arrays can be used as they are.
import { Doubles, Ints } from '../../wasm/assembly/span';

/** As unsigned numbers. */
export function largestIndex(indices: Ints, count: i32): f64 {
  let lanes = i32x4.splat(0);
  let at = 0;
  for (; at + 4 <= count; at += 4) lanes = i32x4.max_u(lanes, v128.load(indices.at(at)));
  lanes = i32x4.max_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  let largest = max(<u32>i32x4.extract_lane(lanes, 0), <u32>i32x4.extract_lane(lanes, 1));
  for (; at < count; at++) largest = max(largest, <u32>indices[at]);
  return <f64>largest;
}

export function areFinite(values: Doubles, count: i32): bool {
  // x − x has no bit set, unless it is NaN.
  let bits = i64x2.splat(0);
  for (let at = 0; at + 2 <= count; at += 2) {
    const pair = v128.load(values.at(at));
    bits = v128.or(bits, f64x2.sub(pair, pair));
  }
  return !v128.any_true(bits) && (count % 2 === 0 || isFinite(values[count - 1]));
}
