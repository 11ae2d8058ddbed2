// One block times S M⁻¹ S, for a diagonal S: up the tree and down again, as one job whose tasks wait for their neighbours.
import { Pattern } from './pattern';
import { CACHED_BYTES, clear, fill, Ints, touch } from '../../wasm/assembly/span';
import { ARGUMENTS, parallel, publish, thread, waitUntil } from '../../wasm/assembly/threads';
import { addLine, LINE, Mode, multiplyTile, scaleLine } from '../../wasm/assembly/tile';

/** Small panels are fetched together, this many values at a time. */
const TOUCHED_VALUES = 16384;
/** Boundary rows of a panel that the backward solve reads across before it goes on down. */
const BAND_ROWS = 64;

/** The fields follow the record made in ../factor.ts. */
@unmanaged
export class Solver {
  pattern: Pattern;
  panels: usize;
  /** The right-hand side and solution, then the spill lines. */
  work: usize;
  /** Per task: 1 once it has gone forward, 2 once it has come back. */
  taskState: Ints;
  /** Per thread, a tile that takes the results of rows that do not exist. */
  sinks: usize;
}

@unmanaged
class Solve {
  solver: Solver;
  from: usize;
  to: usize;
  scale: usize;
}

@inline
function job(): Solve {
  return changetype<Solve>(ARGUMENTS);
}

@inline
function isCached<T>(pattern: Pattern): bool {
  return <usize>pattern.panelStart[pattern.nodeCount] < CACHED_BYTES / sizeof<T>();
}

/** x[boundary] += H · x[own] */
function forwardNode<T>(solver: Solver, node: i32): void {
  const pattern = solver.pattern;
  const own = pattern.ownRows(node);
  const work = solver.work;
  const source = work + <usize>pattern.firstRow[node] * LINE;
  const rowBytes = <usize>own * sizeof<T>();
  const sink = solver.sinks + <usize>thread * 4 * LINE;
  let panel = solver.panels + <usize>(pattern.panelStart[node] + own * own) * sizeof<T>();
  let lines = pattern.forwardLine.from(pattern.boundaryStart[node]);
  for (let left = pattern.boundaryRows(node); left > 0; left -= 4) {
    const to0 = work + <usize>lines[0] * LINE;
    const to1 = select<usize>(work + <usize>lines[1] * LINE, sink, left > 1);
    const to2 = select<usize>(work + <usize>lines[2] * LINE, sink + LINE, left > 2);
    const to3 = select<usize>(work + <usize>lines[3] * LINE, sink + 2 * LINE, left > 3);
    multiplyTile<T>(Mode.Add, to0, to1, to2, to3, panel, rowBytes, sizeof<T>(), source, own);
    panel += 4 * rowBytes;
    lines = lines.from(4);
  }
}

/** Lines of `to` (mode) the transpose of `rows` rows of a panel, times lines of `from`. */
@inline
function multiplyTransposed<T>(mode: Mode, to: usize, own: i32, panel: usize, rows: i32, from: usize, gathers: bool, gather: usize, sink: usize): void {
  const rowBytes = <usize>own * sizeof<T>();
  for (let left = own; left > 0; left -= 4, panel += 4 * sizeof<T>(), to += 4 * LINE) {
    const to1 = select<usize>(to + LINE, sink, left > 1);
    const to2 = select<usize>(to + 2 * LINE, sink + LINE, left > 2);
    const to3 = select<usize>(to + 3 * LINE, sink + 2 * LINE, left > 3);
    multiplyTile<T>(mode, to, to1, to2, to3, panel, sizeof<T>(), rowBytes, from, rows, gathers, gather);
  }
}

/** x[own] = D · x[own] + Hᵀ · x[boundary], and its scaled copy in the result. */
function backwardNode<T>(solver: Solver, node: i32, result: usize): void {
  const pattern = solver.pattern;
  const own = pattern.ownRows(node);
  const first = pattern.firstRow[node];
  const x = solver.work + <usize>first * LINE;
  const to = result + <usize>first * LINE;
  const rowBytes = <usize>own * sizeof<T>();
  const sink = solver.sinks + <usize>thread * 4 * LINE;
  let panel = solver.panels + <usize>pattern.panelStart[node] * sizeof<T>();
  // D is symmetric, so it can be read along its rows.
  for (let left = own, line = to; left > 0; left -= 4, line += 4 * LINE, panel += 4 * rowBytes) {
    const to1 = select<usize>(line + LINE, sink, left > 1);
    const to2 = select<usize>(line + 2 * LINE, sink + LINE, left > 2);
    const to3 = select<usize>(line + 3 * LINE, sink + 2 * LINE, left > 3);
    multiplyTile<T>(Mode.Set, line, to1, to2, to3, panel, rowBytes, sizeof<T>(), x, own);
  }
  panel = solver.panels + <usize>(pattern.panelStart[node] + own * own) * sizeof<T>();
  for (let entry = pattern.boundaryStart[node], end = pattern.boundaryStart[node + 1]; entry < end; entry += BAND_ROWS) {
    const rows = min(BAND_ROWS, end - entry);
    if (own > 64 && !isCached<T>(pattern)) touch(panel, panel + <usize>rows * rowBytes, sink);
    multiplyTransposed<T>(Mode.Add, to, own, panel, rows, solver.work, true, pattern.boundary.at(entry), sink);
    panel += <usize>rows * rowBytes;
  }
  const scale = job().scale + <usize>first * sizeof<T>();
  for (let row: usize = 0; row < <usize>own; row++) {
    const low = v128.load(to + row * LINE), high = v128.load(to + row * LINE, 16);
    const factor = v128.load_splat<T>(scale + row * sizeof<T>());
    v128.store(x + row * LINE, low);
    v128.store(x + row * LINE, high, 16);
    v128.store(to + row * LINE, v128.mul<T>(low, factor));
    v128.store(to + row * LINE, v128.mul<T>(high, factor), 16);
  }
}

@inline
function scaleRows<T>(to: usize, from: usize, first: i32, end: i32): void {
  const scale = job().scale;
  for (let row = <usize>first; row < <usize>end; row++) {
    scaleLine<T>(to + row * LINE, from + row * LINE, v128.load_splat<T>(scale + row * sizeof<T>()));
  }
}

function touchPanels<T>(solver: Solver, firstNode: i32, endNode: i32): void {
  if (isCached<T>(solver.pattern)) return;
  const first = solver.pattern.panelStart[firstNode];
  const values = solver.pattern.panelStart[endNode] - first;
  const from = solver.panels + <usize>first * sizeof<T>();
  if (values <= 8 * TOUCHED_VALUES) touch(from, from + <usize>values * sizeof<T>(), solver.sinks + <usize>thread * 4 * LINE);
}

function forwardTask<T>(solver: Solver, task: i32): void {
  const pattern = solver.pattern;
  const firstNode = pattern.taskFirstNode[task];
  const root = pattern.taskRoot[task];
  scaleRows<T>(solver.work, job().from, pattern.firstRow[firstNode], pattern.firstRow[root + 1]);
  clear(solver.work + <usize>pattern.spillStart[task] * LINE, <usize>pattern.boundaryRows(root) * LINE);
  // A subtree's first node is a leaf, so these children all belong to other tasks.
  for (let child = pattern.firstChild[firstNode]; child >= 0; child = pattern.nextSibling[child]) {
    const childTask = pattern.taskOfNode[child];
    waitUntil(solver.taskState.at(childTask), 1);
    for (let line = pattern.spillStart[childTask]; line < pattern.spillStart[childTask + 1]; line++) {
      addLine<T>(solver.work + <usize>pattern.spillTarget[line - pattern.size] * LINE, solver.work + <usize>line * LINE);
    }
  }
  for (let node = firstNode; node <= root; ) {
    let end = node + 1;
    while (end <= root && pattern.panelStart[end + 1] - pattern.panelStart[node] <= TOUCHED_VALUES) end++;
    touchPanels<T>(solver, node, end);
    for (; node < end; node++) forwardNode<T>(solver, node);
  }
  publish(solver.taskState.at(task), 1);
}

function backwardTask<T>(solver: Solver, task: i32): void {
  const pattern = solver.pattern;
  const root = pattern.taskRoot[task];
  const parent = pattern.parent[root];
  if (parent < 0) waitUntil(solver.taskState.at(task), 1);
  else waitUntil(solver.taskState.at(pattern.taskOfNode[parent]), 2);
  const firstNode = pattern.taskFirstNode[task];
  for (let node = root; node >= firstNode; ) {
    let first = node;
    while (first > firstNode && pattern.panelStart[node + 1] - pattern.panelStart[first - 1] <= TOUCHED_VALUES) first--;
    touchPanels<T>(solver, first, node + 1);
    for (; node >= first; node--) backwardNode<T>(solver, node, job().to);
  }
  publish(solver.taskState.at(task), 2);
}

export function solveLines<T>(solver: Solver, from: usize, to: usize, scale: usize): void {
  const tasks = solver.pattern.taskCount;
  job().solver = solver;
  job().from = from;
  job().to = to;
  job().scale = scale;
  fill(solver.taskState, tasks, 0);
  parallel(2 * tasks, (index: i32) => {
    const count = job().solver.pattern.taskCount;
    if (index < count) forwardTask<T>(job().solver, index);
    else backwardTask<T>(job().solver, 2 * count - 1 - index);
  });
}
