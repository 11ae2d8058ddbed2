// AssemblyScript. Reads plain rows of three numbers, and stops before the first row that is anything else.
// The text ends in a zero byte. Character codes: 9 tab, 10 LF, 13 CR, 32 space, 45 -, 46 ., 47 /, 48 to 57 digits,
// 51 the corner count 3, 102 the f of OBJ.

/** Just past the last row that was read. */
let reached: usize = 0;

export function rowsEnd(): usize {
  return reached;
}

function skipSpaces(at: usize): usize {
  while (load<u8>(at) === 32 || load<u8>(at) === 9) at++;
  return at;
}

function isLineEnd(byte: u32): bool {
  return byte === 10 || byte === 13;
}

/** Where a row's numbers start, past blank lines and the one-character word `lead`. 0 if that word is missing. */
function rowStart(at: usize, lead: u32): usize {
  while (isLineEnd(load<u8>((at = skipSpaces(at))))) at++;
  if (lead === 0) return at;
  return load<u8>(at) === lead && skipSpaces(at + 1) > at + 1 ? at + 1 : 0;
}

/** The end of the line that `at` is in, or 0 if the text ends first. */
function lineEnd(at: usize): usize {
  for (; !isLineEnd(load<u8>(at)); at++) if (load<u8>(at) === 0) return 0;
  return at;
}

/** Stores a decimal of up to 15 digits, which one division rounds correctly. Returns its end, or 0. */
function readDecimal(at: usize, out: usize): usize {
  at = skipSpaces(at);
  const isNegative = load<u8>(at) === 45;
  if (isNegative) at++;
  const start = at;
  let mantissa: i64 = 0;
  let divisor: i64 = 1;
  let digit: u32;
  for (; (digit = <u32>load<u8>(at) - 48) <= 9; at++) mantissa = mantissa * 10 + digit;
  let digits = at - start;
  if (load<u8>(at) === 46) {
    for (at++; (digit = <u32>load<u8>(at) - 48) <= 9; at++) {
      mantissa = mantissa * 10 + digit;
      divisor *= 10;
    }
    digits = at - start - 1;
  }
  if (digits === 0 || digits > 15 || load<u8>(at) > 32) return 0;
  const size = <f64>mantissa / <f64>divisor;
  store<f64>(out, isNegative ? -size : size);
  return at;
}

/** Stores an index less its base, if that is in range. Returns its end, or 0. */
function readIndex(at: usize, out: usize, base: u32, vertexCount: u32, allowsSlashes: bool): usize {
  const start = (at = skipSpaces(at));
  let value: u32 = 0;
  let digit: u32;
  for (; (digit = <u32>load<u8>(at) - 48) <= 9; at++) value = value * 10 + digit;
  if (at === start || at - start > 9 || value - base >= vertexCount) return 0;
  if (allowsSlashes) while (<u32>load<u8>(at) - 47 <= 10) at++;
  store<u32>(out, value - base);
  return load<u8>(at) > 32 ? 0 : at;
}

/** Reads up to `most` points as three f64 each, and returns how many. Further columns are skipped. */
export function readPoints(at: usize, out: usize, most: i32, lead: u32): i32 {
  for (let row = 0; row < most; row++, out += 24) {
    reached = at;
    at = rowStart(at, lead);
    for (let axis: usize = 0; axis < 3 && at !== 0; axis++) at = readDecimal(at, out + 8 * axis);
    if (at === 0 || (at = lineEnd(at)) === 0) return row;
  }
  reached = at;
  return most;
}

/** Reads up to `most` triangles as three u32 each. Only after the corner count "3" may further columns follow. */
export function readTriangles(at: usize, out: usize, most: i32, lead: u32, base: u32, vertexCount: u32): i32 {
  for (let row = 0; row < most; row++, out += 12) {
    reached = at;
    at = rowStart(at, lead);
    for (let corner: usize = 0; corner < 3 && at !== 0; corner++) {
      at = readIndex(at, out + 4 * corner, base, vertexCount, lead === 102);
    }
    if (at === 0) return row;
    at = lead === 51 ? lineEnd(at) : skipSpaces(at);
    if (at === 0 || !isLineEnd(load<u8>(at))) return row;
  }
  reached = at;
  return most;
}
