// AssemblyScript: the nearest neighbours of every point, through a k-d tree.
// A record is x, y and z in f64, then the point's index and, at the middle of a range, the axis that splits it.
const RECORD: usize = 32;
const LEAF = 10;

@inline function coordinate(records: usize, at: i32, axis: i32): f64 {
  return load<f64>(records + RECORD * at + 8 * axis);
}

function widestAxis(records: usize, start: i32, end: i32): i32 {
  let widest = 0;
  let width: f64 = -1;
  const step = 1 + ((end - start) >> 6);
  for (let axis = 0; axis < 3; axis++) {
    let low: f64 = Infinity;
    let high: f64 = -Infinity;
    for (let at = start; at < end; at += step) {
      const value = coordinate(records, at, axis);
      low = select(value, low, value < low);
      high = select(value, high, value > high);
    }
    if (high - low <= width) continue;
    width = high - low;
    widest = axis;
  }
  return widest;
}

/** Hoare's selection, between two places that both count. */
function selectMiddle(records: usize, first: i32, last: i32, middle: i32, axis: i32): void {
  while (first < last) {
    const pivot = coordinate(records, middle, axis);
    let low = first;
    let high = last;
    while (low <= high) {
      while (coordinate(records, low, axis) < pivot) low++;
      while (coordinate(records, high, axis) > pivot) high--;
      if (low > high) break;
      for (let half: usize = 0; half < RECORD; half += 16) {
        const moved = v128.load(records + RECORD * low + half);
        v128.store(records + RECORD * low + half, v128.load(records + RECORD * high + half));
        v128.store(records + RECORD * high + half, moved);
      }
      low++;
      high--;
    }
    if (high < middle) first = low;
    if (middle < low) last = high;
  }
}

function split(records: usize, start: i32, end: i32): void {
  if (end - start <= LEAF) return;
  const middle = (start + end) >> 1;
  const axis = widestAxis(records, start, end);
  selectMiddle(records, start, end - 1, middle, axis);
  store<i32>(records + RECORD * middle, axis, 28);
  split(records, start, middle);
  split(records, middle + 1, end);
}

export function buildTree(positions: usize, count: i32, records: usize, order: usize): void {
  for (let at = 0; at < count; at++) {
    memory.copy(records + RECORD * at, positions + 24 * at, 24);
    store<i32>(records + RECORD * at, at, 24);
  }
  split(records, 0, count);
  for (let at = 0; at < count; at++) store<i32>(order + 4 * at, load<i32>(records + RECORD * at, 24));
}

// The state of one search. Each entry of the list is the f32 bits of a squared distance above a point's place.
let tree: usize = 0;
let query = 0;
let list: usize = 0;
let listEnd: usize = 0;
let listLast: usize = 0;
let limit: f64 = 0;

@inline function offer(at: i32, x: f64, y: f64, z: f64): void {
  const dx = coordinate(tree, at, 0) - x;
  const dy = coordinate(tree, at, 1) - y;
  const dz = coordinate(tree, at, 2) - z;
  const square = dx * dx + dy * dy + dz * dz;
  if (square < limit && at !== query) {
    const entry = ((<u64>reinterpret<u32>(<f32>square)) << 32) | <u64>at;
    let slot = listLast;
    if (listEnd <= listLast) slot = (listEnd += 8) - 8;
    for (; slot > list && load<u64>(slot - 8) > entry; slot -= 8) store<u64>(slot, load<u64>(slot - 8));
    store<u64>(slot, entry);
    if (listEnd > listLast) limit = load<f32>(listLast, 4);
  }
}

function search(start: i32, end: i32, x: f64, y: f64, z: f64): void {
  while (end - start > LEAF) {
    const middle = (start + end) >> 1;
    const axis = load<i32>(tree + RECORD * middle, 28);
    const offset = coordinate(tree, query, axis) - coordinate(tree, middle, axis);
    if (offset < 0) search(start, middle, x, y, z);
    else search(middle + 1, end, x, y, z);
    if (offset * offset >= limit) return;
    offer(middle, x, y, z);
    if (offset < 0) start = middle + 1;
    else end = middle;
  }
  for (let at = start; at < end; at++) offer(at, x, y, z);
}

export function findNearest(records: usize, count: i32, k: i32, scratch: usize, lists: usize, radii: usize): void {
  tree = records;
  list = scratch;
  listLast = scratch + 8 * (k - 1);
  for (query = 0; query < count; query++) {
    listEnd = list;
    limit = Infinity;
    search(0, count, coordinate(tree, query, 0), coordinate(tree, query, 1), coordinate(tree, query, 2));
    for (let rank = 0; rank < k; rank++, lists += 4) store<u32>(lists, load<u32>(list + 8 * rank));
    store<f64>(radii + 8 * query, sqrt(limit));
  }
}
