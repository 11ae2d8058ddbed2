import { type BinaryCursor, type ScalarType, sizeOf } from '../binary.js';
import { malformed } from '../failures.js';
import type { TextScanner } from '../text/scanner.js';

/** The body of a PLY file, as text or binary. */
export interface Values {
  readonly source: TextScanner | BinaryCursor;
  /** The fewest bytes that a value of this type takes. */
  leastBytes(type: ScalarType): number;
  /** `slot` is its place among the positions. */
  coordinate(type: ScalarType, slot: number): number;
  integer(type: ScalarType): number;
  skip(type: ScalarType, count: number): void;
  /** The scanner, if each record is a line of text, so that the rest of it can be left unread. */
  rows(): TextScanner | undefined;
  endRecord(): void;
}

export function textValues(scanner: TextScanner): Values {
  return {
    source: scanner,
    leastBytes: () => 1,
    coordinate: (_, slot) => scanner.number(slot),
    integer: () => scanner.integer(),
    skip(_, count) {
      for (let left = count; left > 0; left--) scanner.skipValue();
    },
    rows: () => (scanner.freeFormat ? undefined : scanner),
    endRecord: () => scanner.nextRecord(),
  };
}

export function binaryValues(cursor: BinaryCursor): Values {
  return {
    source: cursor,
    leastBytes: sizeOf,
    coordinate: (type) => cursor.scalar(type),
    integer: (type) => cursor.scalar(type),
    skip: (type, count) => void cursor.skip(count * sizeOf(type)),
    rows: () => undefined,
    endRecord: () => undefined,
  };
}

export function listLength(values: Values, type: ScalarType): number {
  const length = values.integer(type);
  if (length >>> 0 !== length) throw malformed(values.source.place, `a list has the length ${length}`);
  return length;
}
