// AssemblyScript, with no runtime: the host allocates all memory and passes addresses.

/** An unchecked array that is nothing but its address. */
@unmanaged
export class Span<T> {
  @inline @operator('[]') get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()));
  }

  @inline @operator('[]=') set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()), value);
  }

  @inline at(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << alignof<T>());
  }

  @inline from(index: i32): Span<T> {
    return changetype<Span<T>>(this.at(index));
  }
}

export type Ints = Span<i32>;
export type Doubles = Span<f64>;

/**
 * V8 optimises a function only for its next call, so one long loop would run unoptimised to its end. A pass over a
 * whole mesh therefore stops at this item, and calls itself for the rest. Pieces grow, which keeps the stack short.
 */
@inline
export function pieceEnd(first: i32, count: i32): i32 {
  return first + min(count - first, (1 << 15) + (first >> 3));
}

/** For multiples of 32 bytes. memory.fill leaves WebAssembly, and crawls on shared memory. */
export function clear(to: usize, bytes: usize): void {
  for (const end = to + bytes; to < end; to += 32) {
    v128.store(to, i32x4.splat(0));
    v128.store(to, i32x4.splat(0), 16);
  }
}

export function fill(values: Ints, count: i32, value: i32): void {
  let index = 0;
  for (; index + 4 <= count; index += 4) v128.store(values.at(index), i32x4.splat(value));
  for (; index < count; index++) values[index] = value;
}

/** Less stays in the last cache from one sweep to the next, and touching it would only cost time. */
export const CACHED_BYTES: usize = 6 << 20;

/**
 * Brings a range into cache. WebAssembly has no prefetch, but the misses of a tight loop overlap, where those of a kernel
 * wait one by one. The sum goes to `sink`, so that the loads are not optimised away.
 */
export function touch(from: usize, end: usize, sink: usize): void {
  let sum = 0;
  for (; from < end; from += 64) sum += load<i32>(from);
  store<i32>(sink, sum);
}

/** Sorts the places in `keys` by key, and keeps ties in order: those of one are `places[first[key] … first[key + 1])`. */
export function groupByKey(keys: Ints, length: i32, keyCount: i32, first: Ints, places: Ints): void {
  fill(first, keyCount + 1, 0);
  for (let at = 0; at < length; at++) first[keys[at]] += 1;
  for (let key = 0; key < keyCount; key++) first[key + 1] += first[key];
  for (let at = length - 1; at >= 0; at--) {
    first[keys[at]] -= 1;
    places[first[keys[at]]] = at;
  }
}
