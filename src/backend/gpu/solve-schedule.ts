// The table that solve-forward.wgsl and solve-backward.wgsl follow; include/solve-strips.wgsl has its layout. It depends
// on the factor's pattern alone.
import { boundaryRows, ownRows } from '../../sparse/supernode-tree.js';
import { groupNodes, scheduledRows, type Group, type Slice, type Tree } from './solve-groups.js';
import { quadsIn, type Span } from './tiles.js';

/** The most that every device allows. */
export const SOLVE_LANES = 256;
/** The table takes no more than this per scheduled row. */
export const TABLE_BYTES_PER_ROW = 28;
/** More would share the loads of the panels further, but crowd the registers. */
export const LANE_QUADS = 2;
const MOST_WAYS = 64;
/** What a lane loads at once, without waiting in between. */
const SLOTS_PER_STEP = 4;
const TERMS_PER_STEP = 2;
/** Sharing sums costs traffic in workgroup memory, so it must save more steps than this. */
const WORTH_SHARING = 2;

/** A dispatch, and what it costs for one quad of right-hand sides. */
export interface Launch {
  /** Where its groups start in the table. */
  firstGroup: number;
  groups: number;
  /** Of its slowest group, and of all its lanes together. */
  steps: number;
  busySteps: number;
  /** The panel entries that it multiplies, and the rows that it writes. */
  entries: number;
  rows: number;
}

/** For one chunk of nodes. Offsets into the panels count from the chunk's first node. */
export interface SolveSchedule {
  nodes: Span;
  table: Uint32Array;
  slots: number;
  forward: Launch[];
  backward: Launch[];
}

/** `rows` sums of `length` terms each. */
interface Product {
  slice: Slice;
  rows: number;
  length: number;
  /** Where the table lists the boundary. */
  list: number;
}

/** `products` are longest first, so that a pass takes as long as its first strip. */
function stepsOf(products: Product[], ways: number): number {
  const folds = LANE_QUADS * Math.ceil(Math.log2(ways) / 2);
  let [steps, freeLanes] = [0, 0];
  for (const { rows, length } of products) {
    for (freeLanes -= ways * quadsIn(rows); freeLanes < 0; freeLanes += SOLVE_LANES)
      steps += 1 + Math.ceil(length / ways / TERMS_PER_STEP) + folds;
  }
  return steps;
}

/** How many lanes should share each sum. Two would leave more sums to join than there are lanes. */
function bestWays(products: Product[]): { ways: number; steps: number } {
  let best = { ways: 1, steps: stepsOf(products, 1) };
  for (let ways = 4; ways <= MOST_WAYS; ways *= 2) {
    const steps = stepsOf(products, ways);
    if (steps + WORTH_SHARING < best.steps) best = { ways, steps };
  }
  return best;
}

class ScheduleWriter {
  readonly table: Uint32Array;
  length = 0;
  slots = 0;
  /** Per row: first how many slots it has, then, once it is a target, the next free one. */
  private readonly slotCursor: Uint32Array;
  /** Where the table lists boundary rows that are to become slots. */
  private readonly slotLists: Span[] = [];
  private effort = { steps: 0, busySteps: 0, entries: 0, rows: 0 };

  constructor(
    private readonly tree: Tree,
    private readonly nodes: Span,
    stages: Group[][],
  ) {
    let rows = 0;
    for (let node = nodes.first; node < nodes.first + nodes.count; node++) rows += scheduledRows(tree, node);
    this.table = new Uint32Array((rows * TABLE_BYTES_PER_ROW) / 4);
    const { boundary, boundaryStart } = tree;
    this.slotCursor = new Uint32Array(tree.size);
    for (const slices of stages.flat(2)) {
      for (const { node } of slices)
        for (let i = boundaryStart[node]; i < boundaryStart[node + 1]; i++) this.slotCursor[boundary[i]]++;
    }
  }

  /** `writeLevel` returns the level's four words. */
  launch<Level>(groups: Level[][], writeLevel: (level: Level) => number[]): Launch {
    let steps = 0;
    this.effort = { steps: 0, busySteps: 0, entries: 0, rows: 0 };
    const ranges = groups.map((levels) => {
      this.effort.steps = 1;
      const words = levels.flatMap(writeLevel);
      steps = Math.max(steps, this.effort.steps);
      return [this.append(words), this.length];
    });
    return { ...this.effort, steps, firstGroup: this.append(ranges.flat()), groups: groups.length };
  }

  forwardLevel(slices: Slice[]): number[] {
    const { tree } = this;
    const products = slices.map((slice) => {
      const rows = boundaryRows(tree, slice.node);
      const list = this.appendBoundary(slice.node);
      this.slotLists.push({ first: list, count: rows });
      return { slice, rows, length: slice.count, list };
    });
    const targets = this.appendTargets(
      slices.map(({ node, first, count }) => ({ first: tree.firstRow[node] + first, count })),
    );
    const strips = this.appendStrips(products, ({ slice, rows, list }, row) => {
      const { node, first, count } = slice;
      const own = ownRows(tree, node);
      const entry = this.panelOf(node) + (own + row) * own + first;
      this.appendStrip(entry, own, rows - row, tree.firstRow[node] + first, count, list + row);
    });
    return [targets, ...strips];
  }

  /** A level that only adds up the slots of these rows. */
  targetLevel(rows: Span): number[] {
    return [this.appendTargets([rows]), this.length, this.length, 1];
  }

  backwardLevel(slices: Slice[], boundaryLists: Uint32Array): number[] {
    const { tree } = this;
    const products = slices.map((slice) => ({
      slice,
      rows: slice.count,
      length: ownRows(tree, slice.node) + boundaryRows(tree, slice.node),
      list: boundaryLists[slice.node - this.nodes.first],
    }));
    const strips = this.appendStrips(products, ({ slice: { node, first }, length, list }, row) => {
      const own = ownRows(tree, node);
      this.appendStrip(
        this.panelOf(node) + first + row,
        own,
        own - first - row,
        tree.firstRow[node],
        length,
        list,
      );
    });
    return [strips[0], ...strips];
  }

  appendBoundary(node: number): number {
    const { boundary, boundaryStart } = this.tree;
    const start = this.length;
    for (let i = boundaryStart[node]; i < boundaryStart[node + 1]; i++)
      this.table[this.length++] = boundary[i];
    return start;
  }

  hasSlots({ first, count }: Span): boolean {
    return this.slotCursor.subarray(first, first + count).some(Boolean);
  }

  /** Once every row with slots has been a target. */
  assignSlots(): void {
    const { table, slotCursor } = this;
    for (const { first, count } of this.slotLists)
      for (let i = first; i < first + count; i++) table[i] = slotCursor[table[i]]++;
  }

  private panelOf(node: number): number {
    return this.tree.panelStart[node] - this.tree.panelStart[this.nodes.first];
  }

  private append(words: number[]): number {
    this.table.set(words, this.length);
    return (this.length += words.length) - words.length;
  }

  private appendStrip(
    entry: number,
    own: number,
    left: number,
    firstRow: number,
    length: number,
    list: number,
  ) {
    const { table, length: at } = this;
    table[at] = entry;
    table[at + 1] = own;
    table[at + 2] = left;
    table[at + 3] = firstRow;
    table[at + 4] = length;
    table[at + 5] = list;
    this.length += 6;
  }

  private appendTargets(runs: Span[]): number {
    const { table, slotCursor, effort, length: start } = this;
    let longest = 0;
    for (const { first, count } of runs) {
      for (let row = first; row < first + count; row++) {
        const slots = slotCursor[row];
        if (slots === 0) continue;
        table[this.length++] = row;
        table[this.length++] = slotCursor[row] = this.slots;
        table[this.length++] = this.slots += slots;
        const steps = 1 + Math.ceil(slots / SLOTS_PER_STEP);
        longest = Math.max(longest, steps);
        effort.busySteps += steps;
      }
    }
    effort.steps += longest * Math.ceil((this.length - start) / 3 / SOLVE_LANES);
    return start;
  }

  /** Returns where the strips start and end, and the lanes to a strip. */
  private appendStrips(products: Product[], write: (product: Product, row: number) => void): number[] {
    const { effort, length: start } = this;
    const { ways, steps } = bestWays(products.sort((a, b) => b.length - a.length));
    effort.steps += 1 + steps;
    for (const product of products) {
      const { rows, length } = product;
      for (let row = 0; row < rows; row += 4) write(product, row);
      effort.busySteps += quadsIn(rows) * (length / TERMS_PER_STEP + ways);
      effort.entries += rows * length;
      effort.rows += rows;
    }
    return [start, this.length, ways];
  }
}

export function scheduleSolve(tree: Tree, nodes: Span): SolveSchedule {
  const stages = groupNodes(tree, nodes);
  const writer = new ScheduleWriter(tree, nodes, stages);
  const forward = stages.map((groups) => writer.launch(groups, (slices) => writer.forwardLevel(slices)));
  // What this chunk owes to the rows of later ones is paid now, which frees the slots for the next chunk.
  const owed: Span[][] = [];
  for (let first = tree.firstRow[nodes.first + nodes.count]; first < tree.size; first += SOLVE_LANES) {
    const rows = { first, count: Math.min(SOLVE_LANES, tree.size - first) };
    if (writer.hasSlots(rows)) owed.push([rows]);
  }
  if (owed.length > 0) forward.push(writer.launch(owed, (rows) => writer.targetLevel(rows)));
  writer.assignSlots();

  const lists = new Uint32Array(nodes.count).map((_, index) => writer.appendBoundary(nodes.first + index));
  const backward = stages.toReversed().map((groups) =>
    writer.launch(
      groups.map((levels) => levels.toReversed()),
      (slices) => writer.backwardLevel(slices, lists),
    ),
  );
  return { nodes, table: writer.table.slice(0, writer.length), slots: writer.slots, forward, backward };
}
