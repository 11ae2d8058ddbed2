// What solve-forward.wgsl and solve-backward.wgsl follow, as assembly/solve-table.ts writes it. It depends on the
// factor's pattern alone.
import type { FactorLayout } from '../../sparse/factor.js';
import type { Arena } from '../../wasm/arena.js';
import type { Runtime } from '../../wasm/runtime.js';

/** The table takes no more than this per scheduled row. */
const TABLE_BYTES_PER_ROW = 28;
/** More would share the loads of the panels further, but crowd the registers. */
export const LANE_QUADS = 2;
const LAUNCH_NUMBERS = 6;

type Tree = Pick<FactorLayout, 'size' | 'parent' | 'firstRow' | 'boundaryStart' | 'boundary' | 'panelStart'>;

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
  firstNode: number;
  endNode: number;
  table: Uint32Array;
  slots: number;
  forward: Launch[];
  backward: Launch[];
}

function launchesIn(report: Float64Array, first: number, count: number): Launch[] {
  const launches: Launch[] = [];
  for (let at = LAUNCH_NUMBERS * first; launches.length < count; at += LAUNCH_NUMBERS) {
    launches.push({
      firstGroup: report[at],
      groups: report[at + 1],
      steps: report[at + 2],
      busySteps: report[at + 3],
      entries: report[at + 4],
      rows: report[at + 5],
    });
  }
  return launches;
}

/**
 * Cuts the nodes into chunks whose panels, table and slots, of `slotBytes` each, all fit `chunkBytes`. The tables live
 * as long as `arena`.
 */
export function scheduleSolve(
  runtime: Runtime,
  arena: Arena,
  { size, parent, firstRow, boundaryStart, boundary, panelStart }: Tree,
  slotBytes: number,
  chunkBytes: number,
): SolveSchedule[] {
  const { kernels } = runtime;
  return runtime.withScratch((scratch) => {
    // The Tree struct of sparse/assembly/pattern.ts.
    const tree = scratch.record([
      size,
      parent.length,
      scratch.copy(Int32Array, parent).byteOffset,
      ...[firstRow, boundaryStart, boundary, panelStart].map(
        (array) => scratch.copy(Uint32Array, array).byteOffset,
      ),
    ]);
    const report = scratch.array(Float64Array, LAUNCH_NUMBERS * (2 * parent.length + 2));
    const chunks: SolveSchedule[] = [];
    for (let firstNode = 0, endNode; firstNode < parent.length; firstNode = endNode) {
      endNode = kernels.endOfChunk(tree, firstNode, Math.max(TABLE_BYTES_PER_ROW, slotBytes), chunkBytes);
      const table = arena.array(
        Uint32Array,
        (TABLE_BYTES_PER_ROW / 4) * kernels.scheduledRows(tree, firstNode, endNode),
      );
      const work = scratch.bytes(kernels.tableScratchBytes(tree, firstNode, endNode));
      kernels.writeSolveTable(tree, firstNode, endNode, table.byteOffset, report.byteOffset, work);
      scratch.free(work);
      const [length, slots, forwardCount, backwardCount] = report;
      chunks.push({
        firstNode,
        endNode,
        table: table.subarray(0, length),
        slots,
        forward: launchesIn(report, 1, forwardCount),
        backward: launchesIn(report, 1 + forwardCount, backwardCount),
      });
    }
    return chunks;
  });
}
