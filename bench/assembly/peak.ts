// The most that one thread does in WebAssembly: the product's own tile on data in the first-level cache, and bare loads.
import { touch } from '../../src/wasm/assembly/span';
import { LINE, Mode, multiplyRows } from '../../src/wasm/assembly/tile';

const TERMS = 256;
const DATA: usize = 0x10000;

/** Returns its flops. */
export function multiply(repeats: i32): f64 {
  for (let count = 0; count < repeats; count++) multiplyRows<f32>(Mode.Add, DATA - 4 * LINE, LINE, DATA, 4, LINE, DATA, TERMS);
  return <f64>repeats * TERMS * 64;
}

/** Returns its bytes. */
export function stream(bytes: i32): f64 {
  touch(DATA, DATA + bytes, DATA);
  return <f64>bytes;
}
