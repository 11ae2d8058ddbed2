// One block times A^½ (W + σA)⁻¹ A^½: up the tree and down again, as one job whose tasks wait for their neighbours.
import { Basis } from './basis';
import { clear, copy, fill, touch } from '../../../wasm/assembly/span';
import { ARGUMENTS, parallel, publish, thread, waitUntil } from '../../../wasm/assembly/threads';
import { addLine, LINE, Mode, multiplyTile, scaleLine } from '../../../wasm/assembly/tile';

/** Small panels are fetched together, this many values at a time. */
const TOUCHED_VALUES = 16384;
/** Boundary rows of a panel that the backward solve reads across before it goes on down. */
const BAND_ROWS = 64;

@unmanaged
class Solve {
  basis: Basis;
  from: usize;
  to: usize;
}

@inline
function job(): Solve {
  return changetype<Solve>(ARGUMENTS);
}

/** x[boundary] += H · x[own] */
function forwardNode<T>(basis: Basis, node: i32): void {
  const pattern = basis.pattern;
  const own = pattern.ownRows(node);
  const work = basis.work;
  const source = work + <usize>pattern.firstRow[node] * LINE;
  const rowBytes = <usize>own * sizeof<T>();
  const sink = basis.sinks + <usize>thread * 4 * LINE;
  let panel = basis.panels + <usize>(pattern.panelStart[node] + own * own) * sizeof<T>();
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
function backwardNode<T>(basis: Basis, node: i32, result: usize): void {
  const pattern = basis.pattern;
  const own = pattern.ownRows(node);
  const first = pattern.firstRow[node];
  const x = basis.work + <usize>first * LINE;
  const to = result + <usize>first * LINE;
  const rowBytes = <usize>own * sizeof<T>();
  const sink = basis.sinks + <usize>thread * 4 * LINE;
  let panel = basis.panels + <usize>pattern.panelStart[node] * sizeof<T>();
  // D is symmetric, so it can be read along its rows.
  for (let left = own, line = to; left > 0; left -= 4, line += 4 * LINE, panel += 4 * rowBytes) {
    const to1 = select<usize>(line + LINE, sink, left > 1);
    const to2 = select<usize>(line + 2 * LINE, sink + LINE, left > 2);
    const to3 = select<usize>(line + 3 * LINE, sink + 2 * LINE, left > 3);
    multiplyTile<T>(Mode.Set, line, to1, to2, to3, panel, rowBytes, sizeof<T>(), x, own);
  }
  panel = basis.panels + <usize>(pattern.panelStart[node] + own * own) * sizeof<T>();
  for (let entry = pattern.boundaryStart[node], end = pattern.boundaryStart[node + 1]; entry < end; entry += BAND_ROWS) {
    const rows = min(BAND_ROWS, end - entry);
    if (own > 64) touch(panel, panel + <usize>rows * rowBytes, sink);
    multiplyTransposed<T>(Mode.Add, to, own, panel, rows, basis.work, true, pattern.boundary.at(entry), sink);
    panel += <usize>rows * rowBytes;
  }
  copy(x, to, <usize>own * LINE);
  scaleRows<T>(basis, result, result, first, first + own);
}

@inline
function scaleRows<T>(basis: Basis, to: usize, from: usize, first: i32, end: i32): void {
  const rootMass = basis.rootMass;
  for (let row = <usize>first; row < <usize>end; row++) {
    scaleLine<T>(to + row * LINE, from + row * LINE, v128.load_splat<T>(rootMass + row * sizeof<T>()));
  }
}

function touchPanels<T>(basis: Basis, firstNode: i32, endNode: i32): void {
  const first = basis.pattern.panelStart[firstNode];
  const values = basis.pattern.panelStart[endNode] - first;
  const from = basis.panels + <usize>first * sizeof<T>();
  if (values <= 8 * TOUCHED_VALUES) touch(from, from + <usize>values * sizeof<T>(), basis.sinks + <usize>thread * 4 * LINE);
}

function forwardTask<T>(basis: Basis, task: i32): void {
  const pattern = basis.pattern;
  const firstNode = pattern.taskFirstNode[task];
  const root = pattern.taskRoot[task];
  scaleRows<T>(basis, basis.work, job().from, pattern.firstRow[firstNode], pattern.firstRow[root + 1]);
  clear(basis.work + <usize>pattern.spillStart[task] * LINE, <usize>pattern.boundaryRows(root) * LINE);
  // A subtree's first node is a leaf, so these children all belong to other tasks.
  for (let child = pattern.firstChild[firstNode]; child >= 0; child = pattern.nextSibling[child]) {
    const childTask = pattern.taskOfNode[child];
    waitUntil(basis.taskState.at(childTask), 1);
    for (let line = pattern.spillStart[childTask]; line < pattern.spillStart[childTask + 1]; line++) {
      addLine<T>(basis.work + <usize>pattern.spillTarget[line - pattern.size] * LINE, basis.work + <usize>line * LINE);
    }
  }
  for (let node = firstNode; node <= root; ) {
    let end = node + 1;
    while (end <= root && pattern.panelStart[end + 1] - pattern.panelStart[node] <= TOUCHED_VALUES) end++;
    touchPanels<T>(basis, node, end);
    for (; node < end; node++) forwardNode<T>(basis, node);
  }
  publish(basis.taskState.at(task), 1);
}

function backwardTask<T>(basis: Basis, task: i32): void {
  const pattern = basis.pattern;
  const root = pattern.taskRoot[task];
  const parent = pattern.parent[root];
  if (parent < 0) waitUntil(basis.taskState.at(task), 1);
  else waitUntil(basis.taskState.at(pattern.taskOfNode[parent]), 2);
  const firstNode = pattern.taskFirstNode[task];
  for (let node = root; node >= firstNode; ) {
    let first = node;
    while (first > firstNode && pattern.panelStart[node + 1] - pattern.panelStart[first - 1] <= TOUCHED_VALUES) first--;
    touchPanels<T>(basis, first, node + 1);
    for (; node >= first; node--) backwardNode<T>(basis, node, job().to);
  }
  publish(basis.taskState.at(task), 2);
}

export function applyOperator<T>(basis: Basis, from: i32, to: i32): void {
  const tasks = basis.pattern.taskCount;
  job().basis = basis;
  job().from = basis.line(from, 0);
  job().to = basis.line(to, 0);
  clearPadding(basis, to);
  fill(basis.taskState, tasks, 0);
  parallel(2 * tasks, (index: i32) => {
    const count = job().basis.pattern.taskCount;
    if (index < count) forwardTask<T>(job().basis, index);
    else backwardTask<T>(job().basis, 2 * count - 1 - index);
  });
}

function clearPadding(basis: Basis, block: i32): void {
  clear(basis.line(block, basis.pattern.size), <usize>(basis.rows - basis.pattern.size) * LINE);
}

export function randomize<T>(basis: Basis, block: i32, seed: u32): void {
  const columns = <i32>(LINE / sizeof<T>());
  const to = basis.line(block, 0);
  for (let index = 0; index < basis.rows * columns; index++) {
    let bits = <u32>index * 0x9e3779b9 + seed * 0x2c1b3c6d;
    bits = (bits ^ (bits >> 16)) * 0x21f0aaad;
    bits = (bits ^ (bits >> 15)) * 0x735a2d97;
    const scale = load<T>(basis.rootMass + <usize>(index / columns) * sizeof<T>());
    store<T>(to + <usize>index * sizeof<T>(), scale * <T>(<i32>(bits ^ (bits >> 15))) * <T>(1.0 / 2147483648.0));
  }
}
