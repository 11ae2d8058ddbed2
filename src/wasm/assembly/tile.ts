// The one dense kernel. A "line" is 32 bytes: 8 values in f32, 4 in f64. A tile is four lines, which fills 8 of the
// 14 vector registers that V8 offers on x64.

export const LINE: usize = 32;

export const enum Mode {
  Set,
  Negate,
  Add,
  Subtract,
}

/** Values per line. */
@inline
export function width<T>(): i32 {
  return 32 >> alignof<T>();
}

@inline
function finish<T>(mode: Mode, to: usize, low: v128, high: v128): void {
  if (mode === Mode.Negate) {
    low = v128.neg<T>(low);
    high = v128.neg<T>(high);
  } else if (mode === Mode.Add) {
    low = v128.add<T>(v128.load(to), low);
    high = v128.add<T>(v128.load(to, 16), high);
  } else if (mode === Mode.Subtract) {
    low = v128.sub<T>(v128.load(to), low);
    high = v128.sub<T>(v128.load(to, 16), high);
  }
  v128.store(to, low);
  v128.store(to, high, 16);
}

/**
 * Line toᵢ (mode) Σₚ a[i·aRow + p·aStep] × line p of b, for p below `count`; strides are in bytes.
 * - With `gather`, line p of b is line gather[p].
 * - With `run`, a power of two, a skips `jump` more bytes after every `run` terms.
 *
 * Always inlined, so that constant arguments cost nothing.
 */
@inline
export function multiplyTile<T>(
  mode: Mode,
  to0: usize,
  to1: usize,
  to2: usize,
  to3: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  count: i32,
  gathers: bool = false,
  gather: usize = 0,
  run: i32 = 0,
  jump: usize = 0,
): void {
  const zero = i32x4.splat(0);
  let low0 = zero, high0 = zero, low1 = zero, high1 = zero;
  let low2 = zero, high2 = zero, low3 = zero, high3 = zero;
  while (count > 0) {
    const terms = run > 0 ? run : count;
    const end = gathers ? gather + ((<usize>terms) << 2) : b + <usize>terms * LINE;
    do {
      const line = gathers ? b + load<u32>(gather) * LINE : b;
      const low = v128.load(line);
      const high = v128.load(line, 16);
      let factor = v128.load_splat<T>(a);
      low0 = v128.add<T>(low0, v128.mul<T>(factor, low));
      high0 = v128.add<T>(high0, v128.mul<T>(factor, high));
      factor = v128.load_splat<T>(a + aRow);
      low1 = v128.add<T>(low1, v128.mul<T>(factor, low));
      high1 = v128.add<T>(high1, v128.mul<T>(factor, high));
      factor = v128.load_splat<T>(a + 2 * aRow);
      low2 = v128.add<T>(low2, v128.mul<T>(factor, low));
      high2 = v128.add<T>(high2, v128.mul<T>(factor, high));
      factor = v128.load_splat<T>(a + 3 * aRow);
      low3 = v128.add<T>(low3, v128.mul<T>(factor, low));
      high3 = v128.add<T>(high3, v128.mul<T>(factor, high));
      a += aStep;
      if (gathers) gather += 4;
      else b += LINE;
    } while ((gathers ? gather : b) !== end);
    a += jump;
    count -= terms;
  }
  finish<T>(mode, to0, low0, high0);
  finish<T>(mode, to1, low1, high1);
  finish<T>(mode, to2, low2, high2);
  finish<T>(mode, to3, low3, high3);
}

/** multiplyTile onto four lines that lie `toRow` bytes apart. */
@inline
export function multiplyRows<T>(mode: Mode, to: usize, toRow: usize, a: usize, aRow: usize, aStep: usize, b: usize, count: i32): void {
  multiplyTile<T>(mode, to, to + toRow, to + 2 * toRow, to + 3 * toRow, a, aRow, aStep, b, count);
}

@inline
export function scaleLine<T>(to: usize, from: usize, factor: v128): void {
  v128.store(to, v128.mul<T>(v128.load(from), factor));
  v128.store(to, v128.mul<T>(v128.load(from, 16), factor), 16);
}

@inline
export function addLine<T>(to: usize, from: usize): void {
  finish<T>(Mode.Add, to, v128.load(from), v128.load(from, 16));
}
