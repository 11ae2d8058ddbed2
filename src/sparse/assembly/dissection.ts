// Nested dissection with breadth-first level sets as separators.
//
// The order is built in place. A part that is still to be cut fills the rows from `first` to partEnd[first]; a finished
// supernode has −end there. Cutting rewrites a part as near side, far side, separator, so the result is a postorder.
import { buildAdjacency, mostRecords, recordOf, renumber, SLOTS } from './adjacency';
import { CACHED_BYTES, clear, Ints, Span } from '../../wasm/assembly/span';
import { ARGUMENTS, parallel, thread } from '../../wasm/assembly/threads';

/** Smaller leaves mean less fill, but shorter inner loops. */
const LEAF_ROWS = 16;
/** Up to this size, a second search for a short separator costs more than it saves. A third never pays. */
const SMALL_PART = 400;
/** Narrower separators cost too little to look for a cause. */
const WIDE_CUT = 48;
/** The bytes that the vertex will take in the queue. */
const UNSEEN: u8 = 4;

type Flags = Span<u8>;

@unmanaged
class Dissection {
  records: Ints;
  /** By the vertices' given numbers, which `given` holds for those in use. */
  degrees: Ints;
  given: Ints;
  highestDegree: i32;
  order: Ints;
  partEnd: Ints;
  /** Per thread and vertex, UNSEEN or 0. All are 0 between cuts, which walls each part in. */
  flags: usize;
  flagBytes: usize;
  queue: Ints;
  /** First rows of the parts of this round. */
  parts: Ints;
  /** This round leaves parts of at most so many rows for the next. */
  stopRows: i32;
}

@inline
function job(): Dissection {
  return changetype<Dissection>(ARGUMENTS);
}

@inline
function ownFlags(): Flags {
  return changetype<Flags>(job().flags + <usize>thread * job().flagBytes);
}

// This thread's cheapest level so far: its rows, and the end of the level after it.
let bestCost: f32 = 0;
let cutFirst = 0;
let cutEnd = 0;
let beyondEnd = 0;

function setFlags(first: i32, end: i32, value: u8): void {
  const order = job().order;
  const flags = ownFlags();
  for (let row = first; row < end; row++) flags[order[row]] = value;
}

/** No branch on "seen": it would be mispredicted for one neighbour in three. */
@inline
function visit(tail: usize, flags: Flags, vertex: i32): usize {
  store<i32>(tail, vertex);
  tail += <usize>flags[vertex];
  flags[vertex] = 0;
  return tail;
}

/** Appends the next level to the one in `first` to `end`, and returns its end. May write one slot past that. */
function advance(queue: Ints, first: i32, end: i32): i32 {
  const records = job().records;
  const flags = ownFlags();
  const last = queue.at(end);
  let tail = last;
  for (let head = queue.at(first); head < last; head += 4) {
    let record = recordOf(records, load<i32>(head)).at(0);
    while (true) {
      tail = visit(visit(visit(tail, flags, load<i32>(record)), flags, load<i32>(record, 4)), flags, load<i32>(record, 8));
      tail = visit(visit(visit(tail, flags, load<i32>(record, 12)), flags, load<i32>(record, 16)), flags, load<i32>(record, 20));
      tail = visit(tail, flags, load<i32>(record, 24));
      const final = load<i32>(record, 28);
      if (final >= 0) {
        tail = visit(tail, flags, final);
        break;
      }
      record = recordOf(records, -final).at(0);
    }
  }
  return <i32>((tail - queue.at(0)) >> 2);
}

/** Appends all that `source` reaches to the queue, and returns the new tail. Weighs each level as a cut of the rows up to `end`. */
function search(queue: Ints, first: i32, end: i32, source: i32): i32 {
  queue[first] = source;
  ownFlags()[source] = 0;
  let from = first + 1;
  let to = advance(queue, first, from);
  while (from < to && to < end) {
    const next = advance(queue, from, to);
    const cost = <f32>(to - from) / (<f32>(from - first) * <f32>(end - to));
    const isBetter = cost < bestCost;
    bestCost = select(cost, bestCost, isBetter);
    cutFirst = select(from, cutFirst, isBetter);
    cutEnd = select(to, cutEnd, isBetter);
    beyondEnd = select(next, beyondEnd, isBetter);
    from = to;
    to = next;
  }
  return to;
}

function adoptQueue(queue: Ints, first: i32, end: i32): void {
  const order = job().order;
  for (let row = first; row < end; row++) order[row] = queue[row];
}

/** Makes a part of each component; the first is already in the queue, up to `reached`. Crumbs share a leaf. */
function splitComponents(queue: Ints, first: i32, reached: i32, end: i32): void {
  const order = job().order;
  const partEnd = job().partEnd;
  let part = first;
  for (let row = first; row < end; row++) {
    if (!ownFlags()[order[row]]) continue;
    const tail = search(queue, reached, end, order[row]);
    if (tail - part > LEAF_ROWS) {
      partEnd[part] = reached;
      part = reached;
    }
    reached = tail;
  }
  partEnd[part] = end;
  adoptQueue(queue, first, end);
}

function touchesFlag(vertex: i32): bool {
  const flags = ownFlags();
  let touches: u8 = 0;
  let last = -vertex;
  do {
    const record = recordOf(job().records, -last);
    last = record[SLOTS - 1];
    touches |= flags[record[0]] | flags[record[1]] | flags[record[2]] | flags[record[3]];
    touches |= flags[record[4]] | flags[record[5]] | flags[record[6]] | flags[select(vertex, last, last < 0)];
  } while (last < 0);
  return touches !== 0;
}

/** Moves the cheapest level behind the far side, less those vertices that do not touch that side. */
function separate(queue: Ints, first: i32, end: i32): void {
  const order = job().order;
  setFlags(cutEnd, beyondEnd, UNSEEN);
  let nearEnd = cutFirst;
  let separatorRows = 0;
  for (let row = cutFirst; row < cutEnd; row++) {
    const vertex = order[row];
    if (touchesFlag(vertex)) queue[first + separatorRows++] = vertex;
    else order[nearEnd++] = vertex;
  }
  setFlags(cutEnd, beyondEnd, 0);
  const farEnd = end - separatorRows;
  for (let row = nearEnd; row < farEnd; row++) order[row] = order[row + separatorRows];
  for (let row = farEnd; row < end; row++) order[row] = queue[first + row - farEnd];
  job().partEnd[first] = nearEnd;
  job().partEnd[nearEnd] = farEnd;
  job().partEnd[farEnd] = -end;
}

/** If one vertex has `degree` neighbours or more, makes it the part's separator. */
function separateHub(first: i32, end: i32, degree: i32): bool {
  const order = job().order;
  if (degree > job().highestDegree) return false;
  let hubRow = -1;
  for (let row = first; row < end; row++) {
    const own = job().degrees[job().given[order[row]]];
    if (own < degree) continue;
    degree = own;
    hubRow = row;
  }
  if (hubRow < 0) return false;
  const hub = order[hubRow];
  order[hubRow] = order[end - 1];
  order[end - 1] = hub;
  job().partEnd[first] = end - 1;
  job().partEnd[end - 1] = -end;
  return true;
}

function cut(queue: Ints, first: i32, end: i32): void {
  let source = job().order[end - 1];
  bestCost = f32.MAX_VALUE;
  cutEnd = 0;
  const searches = end - first > SMALL_PART ? 2 : 1;
  for (let attempt = 0; attempt < searches; attempt++) {
    setFlags(first, end, UNSEEN);
    const previousCost = bestCost;
    const reached = search(queue, first, end, source);
    if (reached < end) {
      splitComponents(queue, first, reached, end);
      return;
    }
    if (bestCost < previousCost) adoptQueue(queue, first, end);
    // The second search comes back from the farthest vertex.
    source = queue[end - 1];
  }
  // All the neighbours of a hub, such as a cone's tip, fall in one level.
  const cutRows = cutEnd > 0 ? cutEnd - cutFirst : end - first;
  if (cutRows > WIDE_CUT && separateHub(first, end, cutRows / 2)) return;
  if (cutEnd > 0) separate(queue, first, end);
  else job().partEnd[first] = -end;
}

function dissectPart(index: i32): void {
  const partEnd = job().partEnd;
  // Shifted by the index, so that the slot past one task's queue is not the next task's first.
  const queue = job().queue.from(index);
  let first = job().parts[index];
  const last = partEnd[first];
  while (first < last) {
    const end = partEnd[first];
    if (end < 0) first = -end;
    else if (end - first <= LEAF_ROWS) partEnd[first] = -end;
    else if (end - first <= job().stopRows) first = end;
    else cut(queue, first, end);
  }
}

/** A whole number of cache lines. */
@inline
function flagBytes(size: i32): usize {
  return (<usize>size + 63) & ~63;
}

/** The searches of a large graph would wait for memory, unless neighbours have near numbers, as after the first cut. */
@inline
function isRenumbered(size: i32): bool {
  return <usize>size > CACHED_BYTES / (16 * SLOTS);
}

export function dissectionBytes(size: i32, edgeCount: i32, threads: i32): f64 {
  const recordBytes = 4 * SLOTS * <f64>mostRecords(size, edgeCount);
  return <f64>threads * <f64>flagBytes(size) + 20 * <f64>size + (isRenumbered(size) ? 2 : 1) * recordBytes;
}

function cutParts(size: i32, stopRows: i32): void {
  const partEnd = job().partEnd;
  let parts = 0;
  for (let first = 0; first < size; first = abs(partEnd[first])) {
    if (partEnd[first] > 0) job().parts[parts++] = first;
  }
  job().stopRows = stopRows;
  if (parts > 0) parallel(parts, dissectPart);
}

/** Orders a graph. Writes each supernode's first row, and then `size`, to `firstRow`, and returns their number. */
export function dissect(size: i32, edgeCount: i32, edges: Ints, order: Ints, firstRow: Ints, threads: i32, scratch: usize): i32 {
  const records = changetype<Ints>(scratch + threads * flagBytes(size));
  const renumbered = recordOf(records, mostRecords(size, edgeCount));
  const degrees = isRenumbered(size) ? recordOf(renumbered, mostRecords(size, edgeCount)) : renumbered;
  const given = degrees.from(size);
  const partEnd = given.from(size);
  job().flags = scratch;
  job().flagBytes = flagBytes(size);
  job().records = records;
  job().degrees = degrees;
  job().given = given;
  job().partEnd = partEnd;
  job().queue = partEnd.from(size);
  job().order = order;
  job().parts = firstRow;
  clear(scratch, threads * flagBytes(size));
  const recordCount = buildAdjacency(size, edgeCount, edges, records, degrees, partEnd);
  let highestDegree = 0;
  for (let row = 0; row < size; row++) {
    order[row] = row;
    given[row] = row;
    highestDegree = max(highestDegree, degrees[row]);
  }
  job().highestDegree = highestDegree;
  partEnd[0] = size;

  // Each round has more and smaller parts to share out.
  cutParts(size, size - 1);
  if (isRenumbered(size)) {
    renumber(size, recordCount, records, renumbered, order, job().queue);
    job().records = renumbered;
    for (let row = 0; row < size; row++) {
      given[row] = order[row];
      order[row] = row;
    }
  }
  cutParts(size, (size - 1) >> 2);
  cutParts(size, (size - 1) >> 4);
  cutParts(size, 0);

  for (let row = 0; row < size; row++) order[row] = given[order[row]];
  let nodes = 0;
  for (let first = 0; first < size; first = -partEnd[first]) firstRow[nodes++] = first;
  firstRow[nodes] = size;
  return nodes;
}
