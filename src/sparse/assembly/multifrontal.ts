// Multifrontal factorisation. Subtrees go to one thread each; the large nodes above them are shared by strips.
import { eliminateGroup, Front, groups, multiplyGroup, updateRow } from './front';
import { multipliesInSingle, multiplyGroupInSingle, restoreRowSums, roundStrip, wideStrips } from './single-front';
import { padded, Pattern } from './pattern';
import { clear, Doubles, Ints, Span } from '../../wasm/assembly/span';
import { ARGUMENTS, parallel, thread } from '../../wasm/assembly/threads';

/** A thread's scratch starts with a Front and a tile; its stack of update matrices follows, then its strips. */
const TILE_OFFSET: usize = 128;
const STACK_OFFSET: usize = 256;

@unmanaged
class Factorization {
  pattern: Pattern;
  weights: Doubles;
  /** Per vertex. */
  diagonal: Doubles;
  panels: usize;
  singlePrecision: bool;
  /** Per node, the address of its update matrix. The host sets those of the tasks' roots. */
  updates: Span<usize>;
  scratch: usize;
  scratchBytes: usize;
  stackBytes: usize;
  sharedFront: Front;
  failed: bool;
}

@inline
function job(): Factorization {
  return changetype<Factorization>(ARGUMENTS);
}

@inline
function threadScratch(): usize {
  return job().scratch + <usize>thread * job().scratchBytes;
}

@inline
function accumulate(to: usize, value: f64): void {
  store<f64>(to, load<f64>(to) + value);
}

/** Adds a child's update: its rows that the parent owns if `toStrips`, else the others. */
function addUpdate(front: Front, child: i32, toStrips: bool): void {
  const pattern = job().pattern;
  const count = pattern.boundaryRows(child);
  const columns = pattern.columnInParent.from(pattern.boundaryStart[child]);
  const update = job().updates[child];
  const firstBoundary = padded(front.own);
  const stripBytes = <usize>firstBoundary << 5;
  const size = padded(count);
  if (toStrips) {
    for (let row = 0; row < count && columns[row] < firstBoundary; row++) {
      const values = changetype<Doubles>(updateRow(update, size, row));
      const to = front.entry(columns[row], 0);
      for (let index = row; index < count; index++) {
        const column = <usize>columns[index];
        accumulate(to + (column >> 2) * stripBytes + ((column & 3) << 3), values[index]);
      }
    }
    return;
  }
  const end = columns.at(count);
  const parentUpdate = front.update - (firstBoundary << 3);
  const parentSize = padded(front.boundary);
  for (let row = count - 1; row >= 0 && columns[row] >= firstBoundary; row--) {
    const to = updateRow(parentUpdate, parentSize, columns[row] - firstBoundary);
    let from = updateRow(update, size, row) + ((<usize>row) << 3);
    let at = columns.at(row);
    do {
      accumulate(to + (load<usize>(at) << 3), load<f64>(from));
      from += 8;
    } while ((at += 4) < end);
  }
}

function addChildren(front: Front, node: i32, toStrips: bool): void {
  const pattern = job().pattern;
  for (let child = pattern.firstChild[node]; child >= 0; child = pattern.nextSibling[child]) {
    addUpdate(front, child, toStrips);
  }
}

function assemble(node: i32, strips: usize): Front {
  const pattern = job().pattern;
  const front = changetype<Front>(threadScratch());
  front.own = pattern.ownRows(node);
  front.boundary = pattern.boundaryRows(node);
  front.strips = strips;
  front.update = job().updates[node];
  front.singlePrecision = job().singlePrecision;
  front.panel = job().panels + ((<usize>pattern.panelStart[node]) << (front.singlePrecision ? 2 : 3));
  front.finishedStrips = 0;
  front.failed = 0;
  clear(strips, front.strip(2 * front.ownStrips + front.boundaryStrips) - strips);
  const vertices = pattern.vertexOfRow.from(pattern.firstRow[node]);
  const firstOfM = padded(front.own) + padded(front.boundary);
  for (let row = 0; row < padded(front.own); row++) {
    store<f64>(front.entry(row, row), row < front.own ? job().diagonal[vertices[row]] : 1);
    store<f64>(front.entry(row, firstOfM + row), 1);
  }
  for (let index = pattern.entryStart[node], end = pattern.entryStart[node + 1]; index < end; index++) {
    const entry = pattern.entries.from(3 * index);
    accumulate(front.entry(entry[1], entry[2]), -job().weights[entry[0]]);
  }
  addChildren(front, node, true);
  return front;
}

function multiply(front: Front, group: i32): void {
  const tile = threadScratch() + TILE_OFFSET;
  if (multipliesInSingle(front)) multiplyGroupInSingle(front, group, tile);
  multiplyGroup(front, group, multipliesInSingle(front) ? front.boundaryStrips : 0, tile);
}

function factorNode(node: i32, strips: usize, shared: bool): void {
  const front = assemble(node, strips);
  const eliminations = groups(2 * front.ownStrips + front.boundaryStrips);
  const products = groups(front.ownStrips + front.boundaryStrips);
  const roundings = multipliesInSingle(front) ? wideStrips(front) : 0;
  if (shared) {
    job().sharedFront = front;
    parallel(eliminations, (group: i32) => eliminateGroup(job().sharedFront, group, true));
    if (roundings > 0) parallel(roundings, (strip: i32) => roundStrip(job().sharedFront, strip));
    parallel(products, (group: i32) => multiply(job().sharedFront, group));
  } else {
    for (let group = 0; group < eliminations; group++) eliminateGroup(front, group, false);
    for (let strip = 0; strip < roundings; strip++) roundStrip(front, strip);
    for (let group = 0; group < products; group++) multiply(front, group);
  }
  if (roundings > 0) restoreRowSums(front);
  addChildren(front, node, false);
  if (front.failed) job().failed = true;
}

function factorSubtree(task: i32): void {
  const pattern = job().pattern;
  const stack = threadScratch() + STACK_OFFSET;
  const root = pattern.taskRoot[task];
  for (let node = pattern.taskFirstNode[task]; node <= root; node++) {
    if (node < root) job().updates[node] = stack + pattern.updateOffset[node];
    factorNode(node, stack + job().stackBytes, false);
  }
}

/** Factors the first `count` tasks, which are whole subtrees. factorTopNode must follow with no other job between. */
export function factorSubtrees(
  pattern: Pattern,
  count: i32,
  weights: Doubles,
  diagonal: Doubles,
  panels: usize,
  singlePrecision: bool,
  updates: Span<usize>,
  scratch: usize,
  scratchBytes: usize,
  stackBytes: usize,
): bool {
  job().pattern = pattern;
  job().weights = weights;
  job().diagonal = diagonal;
  job().panels = panels;
  job().singlePrecision = singlePrecision;
  job().updates = updates;
  job().scratch = scratch;
  job().scratchBytes = scratchBytes;
  job().stackBytes = stackBytes;
  job().failed = false;
  parallel(count, factorSubtree);
  return !job().failed;
}

/** Like factorSubtrees, returns whether every pivot so far was positive. */
export function factorTopNode(node: i32, strips: usize): bool {
  factorNode(node, strips, true);
  return !job().failed;
}

/** Turns a matrix's row sums into its diagonal. */
export function addWeights(edgeCount: i32, edges: Ints, weights: Doubles, rowSums: Doubles): void {
  for (let end = 0; end < 2 * edgeCount; end++) rowSums[edges[end]] += weights[end >> 1];
}
