import { MeshMserError } from '../support/errors.js';
import type { Arena } from '../wasm/arena.js';
import type { Address } from '../wasm/exports.js';
import type { Runtime } from '../wasm/runtime.js';
import {
  boundaryRows,
  linkChildren,
  ownRows,
  planTasks,
  type SupernodeTree,
  type TaskPlan,
} from './supernode-tree.js';

/** As many f32 values as WebAssembly can address. */
const MAX_FACTOR_ENTRIES = 2 ** 30;
/** Ample for a surface. */
const BOUNDARY_ENTRIES_PER_ROW = 4;

/** The order of elimination and the shape of the factor. It depends on the edges alone, so poses of a mesh share it. */
export interface Pattern {
  /** Of its struct. */
  readonly address: Address;
  readonly taskCount: number;
  /** The rows and the spill lines. */
  readonly lineCount: number;
  readonly size: number;
  readonly edges: Uint32Array;
  readonly vertexOfRow: Uint32Array;
  readonly tree: SupernodeTree;
  readonly boundary: Uint32Array;
  readonly panelStart: Uint32Array;
  readonly plan: TaskPlan;
  dispose(): void;
}

/** Orders a graph by nested dissection, and analyses its factor. */
export function analyzePattern(runtime: Runtime, size: number, edges: Uint32Array): Pattern {
  return runtime.withOwnArena((arena) =>
    runtime.withScratch((scratch) => analyze(runtime, arena, scratch, size, edges)),
  );
}

function analyze(
  { kernels, threads }: Runtime,
  arena: Arena,
  scratch: Arena,
  size: number,
  sourceEdges: Uint32Array,
): Pattern {
  const unsigned = (length: number) => arena.array(Uint32Array, length);
  const signed = (length: number) => arena.array(Int32Array, length);
  const kept = (values: ArrayLike<number>) => arena.copy(Uint32Array, values);
  const edgeCount = sourceEdges.length / 2;
  const edges = kept(sourceEdges);
  const struct = unsigned(PATTERN_FIELDS.length);
  const address = struct.byteOffset;
  const vertexOfRow = unsigned(size);
  const entries = unsigned(3 * edgeCount);

  const nodeRows = scratch.array(Uint32Array, size + 1);
  const graph = scratch.bytes(kernels.dissectionBytes(size, edgeCount, threads));
  const nodeCount = kernels.dissect(
    size,
    edgeCount,
    edges.byteOffset,
    vertexOfRow.byteOffset,
    nodeRows.byteOffset,
    threads,
    graph,
  );
  scratch.free(graph);

  const tree: SupernodeTree = {
    nodeCount,
    firstRow: kept(nodeRows.subarray(0, nodeCount + 1)),
    parent: signed(nodeCount),
    firstChild: signed(nodeCount),
    nextSibling: signed(nodeCount),
    boundaryStart: unsigned(nodeCount + 1),
  };
  setPatternFields(struct, { ...tree, size, vertexOfRow, entries, entryStart: unsigned(nodeCount + 1) });
  const [rowOfVertex, nodeOfRow, spare] = [
    scratch.bytes(4 * size),
    scratch.bytes(4 * size),
    nodeRows.byteOffset,
  ];
  kernels.numberRows(address, rowOfVertex, nodeOfRow);
  kernels.groupEntries(address, edgeCount, edges.byteOffset, rowOfVertex, nodeOfRow);

  const panelStart = unsigned(nodeCount + 1);
  let list = 0;
  for (
    let capacity = BOUNDARY_ENTRIES_PER_ROW * size + edgeCount, done = 0;
    done < nodeCount;
    capacity *= 2
  ) {
    scratch.free(list);
    list = scratch.bytes(4 * capacity);
    done = kernels.findBoundaries(address, nodeOfRow, list, capacity, spare);
    sizePanels(tree, done, panelStart);
  }
  const boundary = unsigned(tree.boundaryStart[nodeCount]);
  setPatternFields(struct, { boundary, panelStart, columnInParent: unsigned(boundary.length) });
  kernels.sortBoundaries(address, list, scratch.bytes(4 * boundary.length), spare);
  linkChildren(tree);
  kernels.locateEntries(address, spare);

  const plan = planTasks(tree);
  const spillStart = [size];
  for (const root of plan.root) spillStart.push(spillStart[spillStart.length - 1] + boundaryRows(tree, root));
  const taskCount = plan.root.length;
  const lineCount = spillStart[taskCount];
  setPatternFields(struct, {
    taskCount,
    taskFirstNode: kept(plan.firstNode),
    taskRoot: kept(plan.root),
    taskOfNode: kept(plan.taskOfNode),
    updateOffset: kept(plan.updateOffset),
    spillStart: kept(spillStart),
    forwardLine: unsigned(boundary.length),
    spillTarget: unsigned(lineCount - size),
  });
  kernels.routeSpills(address, spare);
  const dispose = () => arena.dispose();
  return {
    address,
    size,
    taskCount,
    lineCount,
    edges,
    vertexOfRow,
    tree,
    boundary,
    panelStart,
    plan,
    dispose,
  };
}

/** Fills `panelStart` for the first `count` nodes. */
function sizePanels(tree: SupernodeTree, count: number, panelStart: Uint32Array): void {
  panelStart[0] = 0;
  for (let node = 0; node < count; node++) {
    const own = ownRows(tree, node);
    const end = panelStart[node] + own * (own + boundaryRows(tree, node));
    if (end > MAX_FACTOR_ENTRIES) {
      const advice = 'its triangles are too many, or too tangled to be a surface; set maxVertices';
      throw new MeshMserError('out-of-memory', `the factor of this mesh would pass 4 GB: ${advice}`);
    }
    panelStart[node + 1] = end;
  }
}

/** The fields of the Pattern struct in assembly/pattern.ts, in order. */
const PATTERN_FIELDS = [
  'size',
  'nodeCount',
  'parent',
  'firstRow',
  'boundaryStart',
  'boundary',
  'panelStart',
  'taskCount',
  'vertexOfRow',
  'firstChild',
  'nextSibling',
  'columnInParent',
  'entryStart',
  'entries',
  'taskFirstNode',
  'taskRoot',
  'taskOfNode',
  'updateOffset',
  'spillStart',
  'forwardLine',
  'spillTarget',
] as const;

type PatternFields = Record<(typeof PATTERN_FIELDS)[number], number | ArrayBufferView>;

/** Sets fields of a Pattern struct. A view stands for its address. */
function setPatternFields(struct: Uint32Array, fields: Partial<PatternFields>): void {
  PATTERN_FIELDS.forEach((name, index) => {
    const value = fields[name];
    if (value !== undefined) struct[index] = typeof value === 'number' ? value : value.byteOffset;
  });
}

/** Counts the solves that use a pattern, and one more while it is its runtime's latest. */
class SharedPattern {
  holders = 1;

  constructor(readonly pattern: Pattern) {}

  dispose(): void {
    if (--this.holders === 0) this.pattern.dispose();
  }
}

const latest = new WeakMap<Runtime, SharedPattern>();

/** Makes the next solve order its graph afresh. */
export function forgetPattern(runtime: Runtime): void {
  const kept = latest.get(runtime);
  if (!kept) return;
  latest.delete(runtime);
  runtime.caches.delete(kept);
  kept.dispose();
}

function sameEdges(kept: Uint32Array, edges: Uint32Array): boolean {
  if (kept.length !== edges.length) return false;
  for (let index = 0; index < edges.length; index++) if (kept[index] !== edges[index]) return false;
  return true;
}

/** The pattern of a graph. A runtime keeps its latest one, for the next pose of the same mesh. */
export function borrowPattern(
  runtime: Runtime,
  size: number,
  edges: Uint32Array,
): { pattern: Pattern; release(): void } {
  let kept = latest.get(runtime);
  if (kept?.pattern.size !== size || !sameEdges(kept.pattern.edges, edges)) {
    forgetPattern(runtime);
    latest.set(runtime, (kept = new SharedPattern(analyzePattern(runtime, size, edges))));
    runtime.caches.add(kept);
  }
  const held = kept;
  held.holders++;
  return { pattern: held.pattern, release: () => held.dispose() };
}
