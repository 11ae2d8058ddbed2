// Writes the table that solve-forward.wgsl and solve-backward.wgsl follow; include/solve-strips.wgsl has its layout.
import { ceilDivide, Grouping, groupNodes, mostSlices, Slice } from './solve-groups';
import { Tree } from '../../../sparse/assembly/pattern';
import { Doubles, fill, groupByKey, Ints } from '../../../wasm/assembly/span';
import { ARGUMENTS } from '../../../wasm/assembly/threads';

// As in solve-strips.wgsl.
const LANES = 256;
const LANE_QUADS = 2;
const MOST_WAYS = 64;
/** What a lane loads at once, without waiting in between. */
const SLOTS_PER_STEP = 4;
const TERMS_PER_STEP = 2;
/** Sharing sums costs traffic in workgroup memory, so it must save more steps than this. */
const WORTH_SHARING = 2;

/** As ../solve-schedule.ts reads it. */
@unmanaged
class Launch {
  firstGroup: f64;
  groups: f64;
  steps: f64;
  busySteps: f64;
  entries: f64;
  rows: f64;
}

@unmanaged
class Writer {
  tree: Tree;
  firstNode: i32;
  grouping: Grouping;
  table: Ints;
  length: i32;
  launch: Launch;
  /** Of the group that is being written. */
  steps: i32;
  isForward: bool;
  /** Per row, where its slots start, and its next free one. */
  slotStart: Ints;
  nextSlot: Ints;
  /** Per node from the first, where the table lists its boundary rows. */
  lists: Ints;
  /** The groups of stage s are groups[stageStart[s] …]; group g has the levels from levelStart[g] on; level l has slices[sliceStart[l] …]. */
  stageStart: Ints;
  groups: Ints;
  levelStart: Ints;
  sliceStart: Ints;
  slices: Ints;
  /** Scratch: two words per slice, and one per row. */
  keys: Ints;
  byLength: Ints;
  lengthStart: Ints;
}

@inline
function writer(): Writer {
  return changetype<Writer>(ARGUMENTS);
}

/** Returns where the words start. */
@inline
function reserve(words: i32): i32 {
  writer().length += words;
  return writer().length - words;
}

@inline
function sliceAt(place: i32): Slice {
  return writer().grouping.slice(writer().slices[place]);
}

/** In this direction, a slice is so many sums of so many terms each. */
@inline
function sumsOf(slice: Slice): i32 {
  return writer().isForward ? writer().tree.boundaryRows(slice.node) : slice.count;
}

@inline
function termsOf(slice: Slice): i32 {
  const tree = writer().tree;
  return writer().isForward ? slice.count : tree.ownRows(slice.node) + tree.boundaryRows(slice.node);
}

/** Lists each level's slices, the longest first, so that a pass takes as long as its first strip. */
function sortSlices(): void {
  const w = writer();
  const count = w.grouping.sliceCount;
  let longest = 0;
  for (let index = 0; index < count; index++) longest = max(longest, termsOf(w.grouping.slice(index)));
  for (let index = 0; index < count; index++) w.keys[index] = longest - termsOf(w.grouping.slice(index));
  groupByKey(w.keys, count, longest, w.lengthStart, w.byLength);
  for (let place = 0; place < count; place++) {
    const slice = w.grouping.slice(w.byLength[place]);
    w.keys[place] = w.levelStart[slice.group] + slice.level;
  }
  groupByKey(w.keys, count, w.levelStart[w.grouping.groupCount], w.sliceStart, w.slices);
  for (let place = 0; place < count; place++) w.slices[place] = w.byLength[w.slices[place]];
}

/** With 2^`wayBits` lanes to each sum. */
function stepsOf(first: i32, end: i32, wayBits: i32): i32 {
  const folds = LANE_QUADS * ceilDivide(wayBits, 2);
  let steps = 0;
  for (let place = first, freeLanes = 0; place < end; place++) {
    const slice = sliceAt(place);
    for (freeLanes -= ceilDivide(sumsOf(slice), 4) << wayBits; freeLanes < 0; freeLanes += LANES) {
      steps += 1 + ceilDivide(termsOf(slice), TERMS_PER_STEP << wayBits) + folds;
    }
  }
  return steps;
}

/** How many lanes should share each sum. Two would leave more sums to join than there are lanes. */
function chooseWays(first: i32, end: i32): i32 {
  let ways = 1;
  let least = stepsOf(first, end, 0);
  for (let wayBits = 2; 1 << wayBits <= MOST_WAYS; wayBits++) {
    const steps = stepsOf(first, end, wayBits);
    if (steps + WORTH_SHARING >= least) continue;
    ways = 1 << wayBits;
    least = steps;
  }
  writer().steps += 1 + least;
  return ways;
}

/** Returns the steps of the longest. */
function appendTargets(firstRow: i32, endRow: i32): i32 {
  const w = writer();
  let longest = 0, total = 0;
  for (let row = firstRow; row < endRow; row++) {
    const first = w.slotStart[row], end = w.slotStart[row + 1];
    if (first === end) continue;
    const target = w.table.from(reserve(3));
    target[0] = row;
    target[1] = first;
    target[2] = end;
    const steps = 1 + ceilDivide(end - first, SLOTS_PER_STEP);
    longest = max(longest, steps);
    total += steps;
  }
  w.launch.busySteps += <f64>total;
  return longest;
}

/** Lists a free slot of each boundary row. */
function appendSlots(node: i32): void {
  const w = writer();
  const count = w.tree.boundaryRows(node);
  const rows = w.tree.boundary.from(w.tree.boundaryStart[node]), list = w.table.from(reserve(count)), nextSlot = w.nextSlot;
  for (let index = 0; index < count; index++) {
    const slot = nextSlot[rows[index]];
    nextSlot[rows[index]] = slot + 1;
    list[index] = slot;
  }
}

/** `list` is where the table has the slice's slots or boundary rows. */
function appendStrips(slice: Slice, list: i32, ways: i32): void {
  const w = writer();
  const isForward = w.isForward;
  const own = w.tree.ownRows(slice.node), sums = sumsOf(slice), terms = termsOf(slice), strips = ceilDivide(sums, 4);
  const corner = w.tree.panelStart[slice.node] - w.tree.panelStart[w.firstNode] + slice.first;
  const firstRow = w.tree.firstRow[slice.node] + (isForward ? slice.first : 0);
  const left = isForward ? sums : own - slice.first;
  for (let row = 0, strip = w.table.from(reserve(6 * strips)); row < sums; row += 4, strip = strip.from(6)) {
    strip[0] = corner + (isForward ? (own + row) * own : row);
    strip[1] = own;
    strip[2] = left - row;
    strip[3] = firstRow;
    strip[4] = terms;
    strip[5] = isForward ? list + row : list;
  }
  w.launch.busySteps += <f64>strips * (<f64>terms / TERMS_PER_STEP + <f64>ways);
  w.launch.entries += <f64>sums * <f64>terms;
  w.launch.rows += <f64>sums;
}

function writeLevel(words: Ints, level: i32): void {
  const w = writer();
  const first = w.sliceStart[level], end = w.sliceStart[level + 1];
  let slots = w.length;
  for (let place = first; w.isForward && place < end; place++) appendSlots(sliceAt(place).node);
  words[0] = w.length;
  let longest = 0;
  for (let place = first; w.isForward && place < end; place++) {
    const slice = sliceAt(place);
    const firstRow = w.tree.firstRow[slice.node] + slice.first;
    longest = max(longest, appendTargets(firstRow, firstRow + slice.count));
  }
  w.steps += longest * ceilDivide(w.length - words[0], 3 * LANES);
  words[1] = w.length;
  words[3] = chooseWays(first, end);
  for (let place = first; place < end; place++) {
    const slice = sliceAt(place);
    appendStrips(slice, w.isForward ? slots : w.lists[slice.node - w.firstNode], words[3]);
    slots += sumsOf(slice);
  }
  words[2] = w.length;
}

function beginLaunch(groups: i32): void {
  const launch = changetype<Launch>(changetype<usize>(writer().launch) + offsetof<Launch>());
  writer().launch = launch;
  launch.firstGroup = <f64>reserve(2 * groups);
  launch.groups = 0;
  launch.steps = 0;
  launch.busySteps = 0;
  launch.entries = 0;
  launch.rows = 0;
}

/** Returns the words of its levels. */
function beginGroup(levels: i32): Ints {
  const w = writer();
  const range = w.table.from(<i32>w.launch.firstGroup + 2 * <i32>w.launch.groups);
  w.launch.groups += 1;
  w.steps = 1;
  range[0] = reserve(4 * levels);
  range[1] = w.length;
  return w.table.from(range[0]);
}

function writeStage(stage: i32): void {
  const w = writer();
  beginLaunch(w.stageStart[stage + 1] - w.stageStart[stage]);
  for (let place = w.stageStart[stage]; place < w.stageStart[stage + 1]; place++) {
    const group = w.groups[place];
    const levels = w.grouping.levelCounts[group];
    const words = beginGroup(levels);
    for (let at = 0; at < levels; at++) writeLevel(words.from(4 * at), w.levelStart[group] + (w.isForward ? at : levels - 1 - at));
    w.launch.steps = max(w.launch.steps, <f64>w.steps);
  }
}

/** What a chunk owes to the rows of later ones is paid at its end, which frees the slots for the next. Returns whether it owes any. */
function writeOwed(firstRow: i32): bool {
  const w = writer();
  const size = w.tree.size;
  let groups = 0;
  for (let row = firstRow; row < size; row += LANES) groups += i32(w.slotStart[min(row + LANES, size)] > w.slotStart[row]);
  if (groups === 0) return false;
  beginLaunch(groups);
  for (let row = firstRow; row < size; row += LANES) {
    if (w.slotStart[min(row + LANES, size)] === w.slotStart[row]) continue;
    const words = beginGroup(1);
    words[0] = w.length;
    w.launch.steps = max(w.launch.steps, <f64>(1 + appendTargets(row, min(row + LANES, size))));
    words[1] = w.length;
    words[2] = w.length;
    words[3] = 1;
  }
  return true;
}

/** Each slice has a slot in each of its boundary rows. */
function countSlots(): void {
  const w = writer();
  const tree = w.tree, start = w.slotStart, next = w.nextSlot, boundary = tree.boundary;
  fill(next, tree.size, 0);
  for (let index = 0; index < w.grouping.sliceCount; index++) {
    const node = w.grouping.slice(index).node;
    for (let at = tree.boundaryStart[node], end = tree.boundaryStart[node + 1]; at < end; at++) next[boundary[at]] += 1;
  }
  let slots = 0;
  for (let row = 0, size = tree.size; row < size; row++) {
    const count = next[row];
    start[row] = slots;
    next[row] = slots;
    slots += count;
  }
  start[tree.size] = slots;
}

function listBoundaries(end: i32): void {
  const w = writer();
  const start = w.tree.boundaryStart;
  const first = start[w.firstNode], count = start[end] - first;
  const list = reserve(count);
  const from = w.tree.boundary.from(first), to = w.table.from(list);
  for (let at = 0; at < count; at++) to[at] = from[at];
  for (let node = w.firstNode; node < end; node++) w.lists[node - w.firstNode] = list + start[node] - first;
}

export function tableScratchBytes(tree: Tree, first: i32, end: i32): f64 {
  return 4 * (21 * <f64>mostSlices(tree, first, end) + 3 * <f64>tree.size + 16);
}

/**
 * For the nodes `first` to `end`. `report` has six numbers, and six more for each of up to 2 × nodes + 1 launches. The first
 * four are the table's length, its slots, and the numbers of forward and of backward launches.
 */
export function writeSolveTable(tree: Tree, first: i32, end: i32, table: Ints, report: Doubles, scratch: usize): void {
  const w = writer();
  const grouping = groupNodes(tree, first, end, scratch);
  const stages = grouping.stageCount, groups = grouping.groupCount, slices = grouping.sliceCount;
  w.tree = tree;
  w.firstNode = first;
  w.grouping = grouping;
  w.table = table;
  w.length = 0;
  w.launch = changetype<Launch>(report);
  w.slotStart = grouping.take(tree.size + 1);
  w.nextSlot = grouping.take(tree.size);
  w.lengthStart = grouping.take(tree.size + 1);
  w.lists = grouping.take(end - first);
  w.stageStart = grouping.take(stages + 1);
  w.groups = grouping.take(groups);
  w.levelStart = grouping.take(groups + 1);
  w.sliceStart = grouping.take(slices + 1);
  w.slices = grouping.take(slices);
  w.keys = grouping.take(slices);
  w.byLength = grouping.take(slices);
  groupByKey(grouping.stageOfGroup, groups, stages, w.stageStart, w.groups);
  w.levelStart[0] = 0;
  for (let group = 0; group < groups; group++) w.levelStart[group + 1] = w.levelStart[group] + grouping.levelCounts[group];
  countSlots();

  w.isForward = true;
  sortSlices();
  for (let stage = 0; stage < stages; stage++) writeStage(stage);
  const owes = writeOwed(tree.firstRow[end]);

  w.isForward = false;
  sortSlices();
  listBoundaries(end);
  for (let stage = stages - 1; stage >= 0; stage--) writeStage(stage);
  report[0] = <f64>w.length;
  report[1] = <f64>w.slotStart[tree.size];
  report[2] = <f64>(stages + i32(owes));
  report[3] = <f64>stages;
}
