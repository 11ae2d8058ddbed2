import type { MeshMserError } from '../../support/errors.js';
import { cutOff, indexOutOfRange, malformed, quoted } from '../failures.js';
import { EXACT_DIGITS, nearestDouble, parseDecimal, POWERS_OF_TEN } from './decimal.js';
import { decodeText } from './encoding.js';

// Character codes stand as literals in the hot loops: until the JIT has run, each named constant costs a load.
// 10 LF, 13 CR, 32 space, 35 #, 43 +, 45 -, 46 ., 47 /, 48 to 57 digits, 92 backslash, 101 e.

/** Set on the code of a letter, it gives the lower-case letter's. */
export const LOWER_CASE_BIT = 32;
const LONGEST_WORD = 1024;
const NEARBY_BYTES = 80;
/** As C libraries, Microsoft's old one, R and spreadsheets write them. */
export const NOT_FINITE = /^[+-]?([qs]?nan(\(\w*\))?|inf(inity)?|1[.,]#(qnan|snan|ind|inf)\w*|na|#?n\/a)$/i;
const MOST_REMEMBERED = 1e6;

/** Reads words and numbers straight from bytes. Lines end in LF, CRLF or CR; `#` starts a comment. */
export class TextScanner {
  readonly bytes: Uint8Array;
  offset: number;
  /** Whether values run on across line ends, instead of standing one record to a line. */
  freeFormat = false;
  private sawDecimalComma = false;
  /** The offset of each coordinate that is not finite, by its place among the positions. */
  private readonly notFinite = new Map<number, number>();

  constructor(bytes: Uint8Array, offset = 0) {
    this.bytes = bytes;
    this.offset = offset;
  }

  get bytesLeft(): number {
    return this.bytes.length - this.offset;
  }

  /** What had to be assumed so far. */
  get notes(): string[] {
    return this.sawDecimalComma ? ['Commas in numbers were read as decimal points.'] : [];
  }

  /** The current line, for a message. Counted only on demand. */
  get place(): string {
    const { bytes } = this;
    let line = 1;
    for (let at = 0; at < Math.min(this.offset, bytes.length - 1); at++) {
      if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) line++;
    }
    return `line ${line}`;
  }

  /** Moves to the next word, on whichever line. False at the end of the file. */
  seekWord(): boolean {
    const bytes = this.bytes;
    while (this.offset < bytes.length) {
      const byte = bytes[this.offset];
      if (byte === 35) this.skipToLineEnd();
      else if (byte > 32) return true;
      else this.offset++;
    }
    return false;
  }

  /** Moves to the next word of this line, which a backslash at its end continues. False if there is none. */
  seekWordInLine(): boolean {
    const bytes = this.bytes;
    while (this.offset < bytes.length) {
      const byte = bytes[this.offset];
      if (byte > 32) return byte === 92 ? this.continueLine() : byte !== 35;
      if (byte === 10 || byte === 13) return false;
      this.offset++;
    }
    return false;
  }

  skipToLineEnd(): void {
    const bytes = this.bytes;
    let at = this.offset;
    while (at < bytes.length && bytes[at] !== 10 && bytes[at] !== 13) at++;
    this.offset = at;
  }

  /** Moves just past this line's end, where binary data may start. */
  skipLine(): void {
    this.skipToLineEnd();
    const length = this.bytes[this.offset] === 13 && this.bytes[this.offset + 1] === 10 ? 2 : 1;
    this.offset = Math.min(this.offset + length, this.bytes.length);
  }

  /** Skips what is left of a record, such as a colour, and moves to the start of the next. */
  nextRecord(): void {
    if (!this.freeFormat) this.skipToLineEnd();
    this.seekWord();
  }

  /** Moves to the end of the word under the cursor. */
  finishWord(): void {
    const bytes = this.bytes;
    let at = this.offset;
    while (at < bytes.length && bytes[at] > 32) at++;
    this.offset = at;
  }

  /** Skips the "/2/3" of an OBJ corner. */
  skipIndicesAfterSlash(): void {
    const bytes = this.bytes;
    let at = this.offset;
    while (bytes[at] >= 45 && bytes[at] <= 57) at++;
    this.offset = at;
  }

  skipValue(): void {
    this.seekValue();
    this.finishWord();
  }

  /** The next word, on whichever line; empty at the end of the file. */
  word(): string {
    this.seekWord();
    const start = this.offset;
    this.finishWord();
    return decodeText(this.bytes, start, Math.min(this.offset, start + LONGEST_WORD));
  }

  /** The words that are left on this line. */
  wordsInLine(): string[] {
    const start = this.offset;
    this.skipToLineEnd();
    const line = decodeText(this.bytes, start, Math.min(this.offset, start + LONGEST_WORD));
    return line.replace(/#.*/s, '').match(/[^\s\0]+/g) ?? [];
  }

  /** How many words are left on this line. Does not move. */
  countWordsInLine(): number {
    const start = this.offset;
    let count = 0;
    for (; this.seekWordInLine(); count++) this.finishWord();
    this.offset = start;
    return count;
  }

  /**
   * A finite number, correctly rounded. Plain decimals of up to 15 digits never leave this function.
   * A coordinate, whose `slot` is its place among the positions, may also be NaN: no face may use its vertex.
   */
  number(slot = -1): number {
    const bytes = this.bytes;
    let at = this.offset;
    let byte = bytes[at];
    while (byte === 32) byte = bytes[++at];
    const sign = byte === 45 ? -1 : 1;
    if (byte === 45) byte = bytes[++at];
    const start = at;
    let point = -1;
    // Starts as a double: code compiled for small integers would be thrown away at the first long number.
    let mantissa = -0;
    for (; ; byte = bytes[++at]) {
      if (byte >= 48 && byte <= 57) mantissa = mantissa * 10 + (byte - 48);
      else if (byte === 46 && point < 0) point = at;
      else break;
    }
    const digits = at - start - (point < 0 ? 0 : 1);
    if (!(byte <= 32) || digits === 0 || digits > EXACT_DIGITS) return this.longNumber(slot);
    this.offset = at;
    return (sign * mantissa) / POWERS_OF_TEN[point < 0 ? 0 : at - point - 1];
  }

  /** A whole number. It may end at a slash, as the corners of an OBJ face do. */
  integer(): number {
    const bytes = this.bytes;
    let at = this.offset;
    let byte = bytes[at];
    while (byte === 32) byte = bytes[++at];
    const start = at;
    let value = 0;
    for (; byte >= 48 && byte <= 57; byte = bytes[++at]) value = value * 10 + (byte - 48);
    if (at === start || !(byte <= 32 || byte === 47)) return this.unusualInteger();
    this.offset = at;
    return value;
  }

  count(): number {
    const value = this.integer();
    if (value < 0) throw this.failure(`a count of ${value} is negative`);
    return value;
  }

  /** A vertex index that the file counts from `base`, checked and counted from 0. */
  index(base: number, vertexCount: number): number {
    const index = this.integer() - base;
    if (index < 0 || index >= vertexCount)
      throw this.failure(indexOutOfRange(index + base, base, vertexCount));
    return index;
  }

  /** Reads x, y and z to `positions`, starting at `at`. */
  point(positions: Float64Array, at: number): void {
    for (let axis = 0; axis < 3; axis++) positions[at + axis] = this.number(at + axis);
  }

  numbers(count: number): Float64Array {
    const values = new Float64Array(count);
    for (let at = 0; at < count; at++) values[at] = this.number();
    return values;
  }

  coordinates(count: number): Float64Array {
    const values = new Float64Array(count);
    for (let at = 0; at < count; at++) values[at] = this.number(at);
    return values;
  }

  /** The refusal, with its line, of a coordinate that was not finite. */
  refusalOf(slot: number): MeshMserError | undefined {
    const offset = this.notFinite.get(slot);
    if (offset === undefined) return undefined;
    this.offset = offset;
    return this.notA('finite number', this.word());
  }

  integers(count: number): Float64Array {
    const values = new Float64Array(count);
    for (let at = 0; at < count; at++) values[at] = this.integer();
    return values;
  }

  failure(cause: string, advice = 'correct that line or export the mesh again'): MeshMserError {
    return malformed(this.place, cause, advice);
  }

  private continueLine(): boolean {
    const { bytes } = this;
    while (bytes[this.offset] === 92) {
      let at = this.offset + 1;
      while (bytes[at] === 32 || bytes[at] === 9) at++;
      if (bytes[at] !== 10 && bytes[at] !== 13) return true;
      this.skipLine();
      while (bytes[this.offset] === 32 || bytes[this.offset] === 9) this.offset++;
    }
    return this.seekWordInLine();
  }

  private seekValue(): void {
    if (this.freeFormat ? this.seekWord() : this.seekWordInLine()) return;
    const failure = this.failure('the line has too few numbers');
    throw this.seekWord() ? failure : cutOff(this.place, 'the file ends where a number should follow');
  }

  /** Numbers with an exponent, a plus sign or many digits, still without making a string. */
  private longNumber(slot: number): number {
    this.seekValue();
    const bytes = this.bytes;
    let at = this.offset;
    const sign = bytes[at] === 45 ? -1 : 1;
    if (bytes[at] === 45 || bytes[at] === 43) at++;
    const start = at;
    let point = -1;
    let head = -0;
    let tail = 0;
    let tailDigits = 0;
    for (; ; at++) {
      const digit = bytes[at] - 48;
      if (digit === -2 && point < 0) point = at;
      else if (!(digit >= 0 && digit <= 9)) break;
      else if (head < 1e14) head = head * 10 + digit;
      else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    let places = point < 0 ? 0 : at - point - 1;
    if (at - start === (point < 0 ? 0 : 1)) return this.spelledNumber(slot);
    if ((bytes[at] | LOWER_CASE_BIT) === 101) {
      const exponentSign = bytes[++at] === 45 ? -1 : 1;
      if (bytes[at] === 45 || bytes[at] === 43) at++;
      const exponentStart = at;
      let exponent = 0;
      for (; bytes[at] >= 48 && bytes[at] <= 57; at++) exponent = exponent * 10 + (bytes[at] - 48);
      if (at === exponentStart) return this.spelledNumber(slot);
      places -= exponentSign * exponent;
    }
    const value = nearestDouble(head, tail, tailDigits, places);
    if (bytes[at] > 32 || Number.isNaN(value)) return this.spelledNumber(slot);
    this.offset = at;
    return sign * value;
  }

  /** The word under the cursor, up to a comment or a line continuation. */
  private valueText(): string {
    const start = this.offset;
    this.finishWord();
    const word = this.bytes.subarray(start, Math.min(this.offset, start + LONGEST_WORD));
    const end = word.findIndex((byte, at) => at > 0 && (byte === 35 || byte === 92));
    if (end > 0) this.offset = start + end;
    return decodeText(word, 0, this.offset - start);
  }

  private spelledNumber(slot: number): number {
    const start = this.offset;
    const word = this.word();
    if (!NOT_FINITE.test(word)) this.offset = start;
    const text = this.offset === start ? this.valueText() : word;
    // Beside 5.6, the comma of 1,234 groups thousands.
    const hasDecimalComma = /\d,\d/.test(text) && !this.isPointNearby();
    const value = parseDecimal(hasDecimalComma ? text.replace(',', '.') : text);
    if (!Number.isFinite(value)) {
      if (slot < 0 || (Number.isNaN(value) && !NOT_FINITE.test(text))) throw this.notA('finite number', text);
      if (this.notFinite.size < MOST_REMEMBERED) this.notFinite.set(slot, start);
      return NaN;
    }
    this.sawDecimalComma ||= hasDecimalComma;
    return value;
  }

  private isPointNearby(): boolean {
    const { bytes } = this;
    for (const step of [-1, 1]) {
      for (let at = this.offset + Math.min(0, step); Math.abs(at - this.offset) < NEARBY_BYTES; at += step) {
        if (bytes[at] === 10 || bytes[at] === 13 || bytes[at] === 35) break;
        if (bytes[at] === 46) return true;
      }
    }
    return false;
  }

  private unusualInteger(): number {
    this.seekValue();
    const bytes = this.bytes;
    const start = bytes[this.offset] === 45 ? this.offset + 1 : this.offset;
    let at = start;
    let value = 0;
    for (; bytes[at] >= 48 && bytes[at] <= 57; at++) value = value * 10 + (bytes[at] - 48);
    if (at > start && (bytes[at] <= 32 || bytes[at] === 47)) {
      if (start > this.offset) value = -value;
      this.offset = at;
      return value;
    }
    // MATLAB and NumPy write whole numbers as 1.0000000e+00.
    const text = this.valueText();
    value = parseDecimal(text.replace(/\/.*/s, '').replace(/,(?=0{1,2}$|0{4,}$|\d+e)/i, '.'));
    if (!Number.isInteger(value)) throw this.notA('whole number', text);
    return value;
  }

  notA(kind: string, text: string): MeshMserError {
    const cause = `${quoted(text)} is not a ${kind}`;
    if (/[,;]/.test(text)) {
      return this.failure(
        cause,
        'write numbers with decimal points and spaces between, without commas or semicolons',
      );
    }
    return this.failure(cause);
  }
}
