// A stable sort of doubles in linear time. An item is a 32-bit key above the index that it came from.
import { Doubles, fill, Ints, Span } from '../../wasm/assembly/span';

type Items = Span<u64>;

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
/** Up to this length, insertion beats three radix passes. */
const SHORT_RUN = 48;

/** Bits that compare as the value does. Negative numbers count backwards; −0 is not negative, and gets the bits of 0. */
@inline
function orderedBits(value: f64): u64 {
  return (reinterpret<u64>(value) | (<u64>1 << 63)) ^ select<u64>(-1, 0, value < 0);
}

function sortByDigit(from: Items, to: Items, count: i32, shift: u64, next: Ints): void {
  fill(next, DIGITS, 0);
  for (let at = 0; at < count; at++) next[<i32>(from[at] >> shift) & (DIGITS - 1)] += 1;
  for (let digit = 0, start = 0; digit < DIGITS; digit++) {
    const size = next[digit];
    next[digit] = start;
    start += size;
  }
  for (let at = 0; at < count; at++) {
    const digit = <i32>(from[at] >> shift) & (DIGITS - 1);
    to[next[digit]] = from[at];
    next[digit] += 1;
  }
}

/** Spoils `from`. */
function sortItems(from: Items, to: Items, count: i32, next: Ints): void {
  if (count > SHORT_RUN) {
    sortByDigit(from, to, count, 32, next);
    sortByDigit(to, from, count, 32 + DIGIT_BITS, next);
    sortByDigit(from, to, count, 32 + 2 * DIGIT_BITS, next);
    return;
  }
  for (let at = 0; at < count; at++) {
    let slot = at;
    for (; slot > 0 && to[slot - 1] > from[at]; slot--) to[slot] = to[slot - 1];
    to[slot] = from[at];
  }
}

/** Fills `order` with the indices of `values` from the least to the greatest. `items` and `sorted` are scratch, and `next` has 2048 places. */
export function sortLevels(values: Doubles, count: i32, order: Ints, items: Items, sorted: Items, next: Ints): void {
  let varying: u64 = 0;
  for (let at = 0; at < count; at++) {
    const bits = orderedBits(values[at]);
    items[at] = ((bits >> 32) << 32) | <u64>at;
    varying |= bits ^ orderedBits(values[0]);
  }
  const lowWords = <u32>varying;
  const lowest = ctz(varying | (<u64>1 << 63));
  if (lowWords == 0 && count > SHORT_RUN && varying >> lowest < <u64>(DIGITS * DIGITS)) {
    // Rounded levels differ in so few bits.
    sortByDigit(items, sorted, count, lowest, next);
    sortByDigit(sorted, items, count, min(lowest + DIGIT_BITS, 63), next);
    sorted = items;
  } else sortItems(items, sorted, count, next);
  // The high words settle nearly everything, so the low words are sorted only within runs that tie.
  for (let start = 0, end = 1; end <= count && lowWords != 0; end++) {
    if (end < count && sorted[end] >> 32 == sorted[start] >> 32) continue;
    for (let at = start; at < end; at++) items[at] = (orderedBits(values[<i32>sorted[at]]) << 32) | <u64><u32>sorted[at];
    sortItems(items.from(start), sorted.from(start), end - start, next);
    start = end;
  }
  for (let at = 0; at < count; at++) order[at] = <i32>sorted[at];
}
