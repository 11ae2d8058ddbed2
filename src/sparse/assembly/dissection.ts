// Nested dissection with breadth-first level sets as separators.
//
// The order is built in place. A part that is still to be cut fills the rows from `first` to partEnd[first]; a finished
// supernode has −end there. Cutting rewrites a part as near side, far side, separator, so the result is a postorder.
import { fill, Ints } from '../../wasm/assembly/span';
import { ARGUMENTS, parallel } from '../../wasm/assembly/threads';

/** Smaller leaves mean less fill, but shorter inner loops. */
const LEAF_ROWS = 16;
/** Up to this size, a second search for a short separator costs more than it saves. A third never pays. */
const SMALL_PART = 400;
/** Narrower separators cost too little to look for a cause. */
const WIDE_CUT = 48;
const UNSEEN = -1;

@unmanaged
class Dissection {
  neighborStart: Ints;
  neighbors: Ints;
  order: Ints;
  partEnd: Ints;
  /** Per vertex, the distance in the current search. Separators hold 0 for good, which walls the parts in. */
  level: Ints;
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

/** Compressed rows: the neighbours of v are neighbors[start[v] … start[v + 1] − 1]. */
export function buildAdjacency(size: i32, edgeCount: i32, edges: Ints, start: Ints, neighbors: Ints): void {
  fill(start, size + 1, 0);
  for (let end = 0; end < 2 * edgeCount; end++) start[edges[end]] += 1;
  for (let vertex = 0; vertex < size; vertex++) start[vertex + 1] += start[vertex];
  for (let end = 2 * edgeCount - 1; end >= 0; end--) {
    const slot = start[edges[end]] - 1;
    start[edges[end]] = slot;
    neighbors[slot] = edges[end ^ 1];
  }
}

function setLevels(first: i32, end: i32, value: i32): void {
  const order = job().order;
  const level = job().level;
  for (let row = first; row < end; row++) level[order[row]] = value;
}

/** Appends all that `source` reaches to the queue, and returns the new tail. May write one slot past it. */
function search(queue: Ints, head: i32, source: i32): i32 {
  const start = job().neighborStart;
  const neighbors = job().neighbors;
  const level = job().level;
  let tail = head + 1;
  queue[head] = source;
  level[source] = 0;
  for (; head < tail; head++) {
    const vertex = queue[head];
    const next = <u32>level[vertex] + 1;
    // No branch on "seen": it would be mispredicted for one neighbour in three.
    for (let slot = start[vertex], end = start[vertex + 1]; slot < end; slot++) {
      const neighbor = neighbors[slot];
      const known = <u32>level[neighbor];
      queue[tail] = neighbor;
      tail += <i32>(known >>> 31);
      level[neighbor] = <i32>min<u32>(known, next);
    }
  }
  return tail;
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
    if (job().level[order[row]] !== UNSEEN) continue;
    const tail = search(queue, reached, order[row]);
    if (tail - part > LEAF_ROWS) {
      partEnd[part] = reached;
      part = reached;
    }
    reached = tail;
  }
  partEnd[part] = end;
  adoptQueue(queue, first, end);
}

/** The first queue position, from `from` on, whose level is above `distance`. */
function levelEnd(queue: Ints, from: i32, end: i32, distance: i32): i32 {
  const level = job().level;
  while (from < end && level[queue[from]] === distance) from++;
  return from;
}

/** Moves the level in rows `cutFirst` to `cutEnd` behind the far side, less those vertices that do not touch that side. */
function separate(queue: Ints, first: i32, cutFirst: i32, cutEnd: i32, end: i32): void {
  const order = job().order;
  const level = job().level;
  const start = job().neighborStart;
  setLevels(first, cutEnd, 0);
  setLevels(cutEnd, end, 1);
  let nearEnd = cutFirst;
  let separatorRows = 0;
  for (let row = cutFirst; row < cutEnd; row++) {
    const vertex = order[row];
    let touches = 0;
    for (let slot = start[vertex]; slot < start[vertex + 1]; slot++) touches |= level[job().neighbors[slot]];
    if (touches) queue[first + separatorRows++] = vertex;
    else order[nearEnd++] = vertex;
  }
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
  const start = job().neighborStart;
  let hubRow = -1;
  for (let row = first; row < end; row++) {
    const own = start[order[row] + 1] - start[order[row]];
    if (own < degree) continue;
    degree = own;
    hubRow = row;
  }
  if (hubRow < 0) return false;
  const hub = order[hubRow];
  order[hubRow] = order[end - 1];
  order[end - 1] = hub;
  job().level[hub] = 0;
  job().partEnd[first] = end - 1;
  job().partEnd[end - 1] = -end;
  return true;
}

function cut(queue: Ints, first: i32, end: i32): void {
  let source = job().order[end - 1];
  let bestCost = f32.MAX_VALUE;
  let cutFirst = 0;
  let cutEnd = 0;
  const searches = end - first > SMALL_PART ? 2 : 1;
  for (let attempt = 0; attempt < searches; attempt++) {
    setLevels(first, end, UNSEEN);
    const reached = search(queue, first, source);
    if (reached < end) {
      splitComponents(queue, first, reached, end);
      return;
    }
    const previousCost = bestCost;
    for (let from = first + 1, distance = 1; ; distance++) {
      const to = levelEnd(queue, from, end, distance);
      if (to === end) break;
      const cost = <f32>(to - from) / (<f32>(from - first) * <f32>(end - to));
      if (cost < bestCost) {
        bestCost = cost;
        cutFirst = from;
        cutEnd = to;
      }
      from = to;
    }
    if (bestCost < previousCost) adoptQueue(queue, first, end);
    // The second search comes back from the farthest vertex.
    source = queue[end - 1];
  }
  // All the neighbours of a hub, such as a cone's tip, fall in one level.
  const cutRows = cutEnd > 0 ? cutEnd - cutFirst : end - first;
  if (cutRows > WIDE_CUT && separateHub(first, end, cutRows / 2)) return;
  if (cutEnd > 0) separate(queue, first, cutFirst, cutEnd, end);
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

/**
 * Orders a graph. Writes each supernode's first row, and then `size`, to `firstRow`, and returns their number.
 * `scratch` holds 4 × size integers.
 */
export function dissect(size: i32, neighborStart: Ints, neighbors: Ints, order: Ints, firstRow: Ints, scratch: Ints): i32 {
  const partEnd = scratch;
  job().neighborStart = neighborStart;
  job().neighbors = neighbors;
  job().order = order;
  job().partEnd = partEnd;
  job().level = scratch.from(size);
  job().queue = scratch.from(2 * size);
  job().parts = firstRow;
  for (let row = 0; row < size; row++) order[row] = row;
  partEnd[0] = size;
  // Each round has more and smaller parts to share out.
  for (let round = 0; round < 4; round++) {
    let parts = 0;
    for (let first = 0; first < size; first = abs(partEnd[first])) {
      if (partEnd[first] > 0) firstRow[parts++] = first;
    }
    job().stopRows = round === 3 ? 0 : (size - 1) >> (2 * round);
    if (parts > 0) parallel(parts, dissectPart);
  }
  let nodes = 0;
  for (let first = 0; first < size; first = -partEnd[first]) firstRow[nodes++] = first;
  firstRow[nodes] = size;
  return nodes;
}
