const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
/** Up to this length, insertion beats three radix passes. */
const SHORT_RUN = 48;

/** Each value as two unsigned words that compare as the values do, the high word first. */
function sortKeys(values: Float64Array): { high: Uint32Array; low: Uint32Array } {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const high = new Uint32Array(values.length);
  const low = new Uint32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    // Negative numbers count backwards. −0 is not negative, and so gets the key of 0.
    const flip = values[i] < 0 ? -1 : 0;
    high[i] = (words[2 * i + 1] | 0x80000000) ^ flip;
    low[i] = words[2 * i] ^ flip;
  }
  return { high, low };
}

function sortByDigit(from: Uint32Array, to: Uint32Array, keys: Uint32Array, shift: number): void {
  const next = new Uint32Array(DIGIT_MASK + 2);
  for (let i = 0; i < from.length; i++) next[((keys[from[i]] >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 0; digit < DIGIT_MASK; digit++) next[digit + 1] += next[digit];
  for (let i = 0; i < from.length; i++) to[next[(keys[from[i]] >>> shift) & DIGIT_MASK]++] = from[i];
}

function radixSort(order: Uint32Array, keys: Uint32Array): void {
  const scratch = order.slice();
  sortByDigit(scratch, order, keys, 0);
  sortByDigit(order, scratch, keys, DIGIT_BITS);
  sortByDigit(scratch, order, keys, 2 * DIGIT_BITS);
}

function insertionSort(order: Uint32Array, start: number, end: number, keys: Uint32Array): void {
  for (let i = start + 1; i < end; i++) {
    const item = order[i];
    let j = i;
    for (; j > start && keys[order[j - 1]] > keys[item]; j--) order[j] = order[j - 1];
    order[j] = item;
  }
}

/** The indices of `values` from the least to the greatest, equal values in their own order, in linear time. No NaN. */
export function ascendingOrder(values: Float64Array): Uint32Array {
  const { high, low } = sortKeys(values);
  const order = new Uint32Array(values.length);
  for (let i = 0; i < order.length; i++) order[i] = i;
  radixSort(order, high);
  // The high words settle nearly everything, so the low words are sorted only within runs that tie.
  for (let start = 0, end = 1; end <= order.length; end++) {
    if (end < order.length && high[order[end]] === high[order[start]]) continue;
    if (end - start > SHORT_RUN) radixSort(order.subarray(start, end), low);
    else insertionSort(order, start, end, low);
    start = end;
  }
  return order;
}
