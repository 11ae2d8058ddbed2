// AssemblyScript. Reads plain rows of three numbers, and stops before the first row that is anything else.
// The text ends in a zero byte. Character codes: 9 tab, 10 LF, 13 CR, 32 space, 43 +, 45 -, 46 ., 47 /,
// 48 to 57 digits, 51 the corner count 3, 97 a, 101 e, 102 the f of OBJ.

import { nearestQuotient } from './rounding';

// The first four letters of STL's keywords, as little-endian words.
const FACE: u32 = 0x65636166;
const OUTE: u32 = 0x6574756f;
const LOOP: u32 = 0x706f6f6c;
const VERT: u32 = 0x74726576;
const ENDL: u32 = 0x6c646e65;
const ENDF: u32 = 0x66646e65;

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

/** mantissa / 10^places, correctly rounded, or NaN where that takes more work. */
function scaled(mantissa: u64, places: i32): f64 {
  if (abs(places) > 22) return NaN;
  let power: f64 = 1;
  for (let left = abs(places); left > 0; left--) power *= 10;
  const high = <f64>mantissa;
  if (mantissa >> 53 === 0) return places < 0 ? high * power : high / power;
  return places < 0 ? NaN : nearestQuotient(high, <f64>(<i64>(mantissa - <u64>high)), power);
}

/** Stores a decimal of up to 19 significant digits. Returns its end, or 0. */
function readDecimal(at: usize, out: usize): usize {
  at = skipSpaces(at);
  const isNegative = load<u8>(at) === 45;
  if (isNegative) at++;
  const start = at;
  let point: usize = 0;
  let mantissa: u64 = 0;
  let digit: u32;
  for (; ; at++) {
    if ((digit = <u32>load<u8>(at) - 48) <= 9) {
      if (mantissa >= 1_000_000_000_000_000_000) return 0;
      mantissa = mantissa * 10 + digit;
    } else if (load<u8>(at) === 46 && point === 0) point = at;
    else break;
  }
  if (at - start === (point === 0 ? 0 : 1)) return 0;
  let places = point === 0 ? 0 : <i32>(at - point - 1);
  if ((load<u8>(at) | 32) === 101) {
    const sign = load<u8>(++at);
    if (sign === 43 || sign === 45) at++;
    const exponentStart = at;
    let exponent = 0;
    for (; (digit = <u32>load<u8>(at) - 48) <= 9; at++) exponent = exponent * 10 + digit;
    if (at === exponentStart || at - exponentStart > 3) return 0;
    places += sign === 45 ? exponent : -exponent;
  }
  const size = scaled(mantissa, places);
  store<f64>(out, isNegative ? -size : size);
  return load<u8>(at) > 32 || isNaN(size) ? 0 : at;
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

/** Past the word whose first four letters are `letters`, in any case, after any white space. 0 if another is there. */
function skipKeyword(at: usize, letters: u32): usize {
  if (at === 0) return 0;
  at = rowStart(at, 0);
  if ((load<u32>(at) | 0x20202020) !== letters) return 0;
  while (<u32>(load<u8>(at) | 32) - 97 < 26) at++;
  return load<u8>(at) > 32 ? 0 : at;
}

/** Reads the corners of STL facets that have a line per keyword. Returns how many: three per facet, up to `most`. */
export function readFacets(at: usize, out: usize, most: i32): i32 {
  let corners = 0;
  for (reached = at; corners + 3 <= most; corners += 3, out += 72, reached = at) {
    if ((at = skipKeyword(at, FACE)) === 0) break;
    at = skipKeyword(skipKeyword(lineEnd(at), OUTE), LOOP);
    for (let value: usize = 0; value < 9 && at !== 0; value++) {
      if (value % 3 === 0) at = skipKeyword(at, VERT);
      if (at !== 0) at = readDecimal(at, out + 8 * value);
    }
    at = skipKeyword(skipKeyword(at, ENDL), ENDF);
    // At the window's end, the last word may be cut short.
    if (at === 0 || load<u8>(at) === 0) break;
  }
  return corners;
}
