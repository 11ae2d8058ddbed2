// The two halves of a KrylovOperator, applied to a block of the basis.
import type { Factor } from '../../sparse/factor.js';
import type { KrylovOperator } from '../types.js';
import type { KrylovBasis } from './krylov-basis.js';
import { workgroupsFor, type Kernel } from './pipeline-cache.js';
import { chunkNodes } from './solve-groups.js';
import { scheduleSolve, TABLE_BYTES_PER_ROW, type Launch, type SolveSchedule } from './solve-schedule.js';
import { QUAD_BYTES, TILE_BYTES } from './tiles.js';
import type { Workspace } from './workspace.js';

/** By a factor's `pattern`, then by the number of quads solved for at once. */
export type ScheduleCache = WeakMap<object, Map<number, SolveSchedule[]>>;

export interface ShiftInvert {
  /** Block `to` := S F⁻¹ S · block `from`. */
  solve(from: number, to: number): void;
  /** Returns the block that holds N times this one. */
  weigh(block: number): number;
}

/** The solver indexes all rows at once, so a block too large for one binding is solved a few columns at a time. */
function quadsPerSolve(basis: KrylovBasis, bindingBytes: number): number {
  let quads = basis.blockPlanes;
  while (quads > 1 && (basis.blockPlanes % quads !== 0 || basis.size * quads * QUAD_BYTES > bindingBytes))
    quads--;
  return quads;
}

function cachedSchedules(
  cache: ScheduleCache,
  factor: Factor,
  quads: number,
  chunkBytes: number,
): SolveSchedule[] {
  const byQuads = cache.get(factor.pattern) ?? new Map<number, SolveSchedule[]>();
  const rowBytes = Math.max(TABLE_BYTES_PER_ROW, quads * QUAD_BYTES);
  const schedules =
    byQuads.get(quads) ??
    chunkNodes(factor, rowBytes, chunkBytes).map((nodes) => scheduleSolve(factor, nodes));
  cache.set(factor.pattern, byQuads.set(quads, schedules));
  return schedules;
}

function storeChunk(workspace: Workspace, factor: Factor, { nodes, tables }: SolveSchedule) {
  const [first, end] = [nodes.first, nodes.first + nodes.count];
  const arrays = {
    panels: factor.panels.subarray(factor.panelStart[first], factor.panelStart[end]),
    boundary: factor.boundary.subarray(factor.boundaryStart[first], factor.boundaryStart[end]),
    ...tables,
  };
  return Object.fromEntries(
    Object.entries(arrays).map(([name, data]) => [name, workspace.store('a separator of the factor', data)]),
  );
}

/** The metric's rows for each chunk of the basis, as multiply-metric.wgsl takes them. */
function storeMetric(workspace: Workspace, basis: KrylovBasis, { metric, rootMass }: KrylovOperator) {
  if (!metric) return [];
  return basis.chunks.map((chunk) => {
    const starts = metric.rowStart.subarray(chunk.firstRow, chunk.firstRow + chunk.rows + 1);
    const columns = metric.columns.subarray(starts[0], starts[chunk.rows]);
    const values = Float32Array.from(
      columns,
      (column, entry) => metric.values[starts[0] + entry] / rootMass[column],
    );
    const store = (data: ArrayBufferView) => workspace.store('the mass matrix', data);
    const buffers = {
      basis: chunk.buffer,
      rowStart: store(starts.map((start) => start - starts[0])),
      columns: store(columns),
      values: store(values),
    };
    return { ...chunk, entries: columns.length, buffers };
  });
}

export async function createShiftInvert(
  workspace: Workspace,
  basis: KrylovBasis,
  factor: KrylovOperator,
  cache: ScheduleCache,
): Promise<ShiftInvert> {
  const { pipelines, queue, bindingBytes, chunkBytes } = workspace.context;
  const { size } = basis;
  const quads = quadsPerSolve(basis, bindingBytes);
  const [fromBasis, toBasis, solveForward, solveBackward, multiplyMetric] = await Promise.all([
    pipelines.get('exchangeBlock', { TO_BASIS: false }),
    pipelines.get('exchangeBlock', { TO_BASIS: true }),
    pipelines.get('solveForward', { QUADS: quads }),
    pipelines.get('solveBackward', { QUADS: quads }),
    factor.metric && pipelines.get('multiplyMetric'),
  ]);

  const rowBytes = quads * QUAD_BYTES;
  const [y, x] = [0, 1].map(() => workspace.allocate('a block of vectors', size * rowBytes));
  const schedules = cachedSchedules(cache, factor, quads, chunkBytes);
  const slotCount = Math.max(...schedules.map(({ tables }) => tables.slotOfBoundary.length));
  const slots = workspace.allocate('a separator of the factor', slotCount * rowBytes);
  const chunks = schedules.map((schedule) => ({
    ...schedule,
    buffers: { ...storeChunk(workspace, factor, schedule), slots, y, x },
  }));
  const metricChunks = storeMetric(workspace, basis, factor);

  function exchange(kernel: Kernel, firstPlane: number, sides: GPUBuffer): void {
    for (const { buffer, firstRow, planeTiles } of basis.chunks) {
      queue.dispatch(kernel, {
        workgroups: workgroupsFor(planeTiles * quads),
        parameters: { planeTiles, firstRow, size, firstPlane, quads },
        buffers: { basis: buffer, sides },
        flops: planeTiles * quads * 16,
        bytes: 2 * planeTiles * quads * TILE_BYTES,
      });
    }
  }

  function sweep(kernel: Kernel, launches: Launch[], buffers: Record<string, GPUBuffer>): void {
    for (const { firstGroup, groups, entries, rows } of launches) {
      queue.dispatch(kernel, {
        workgroups: groups,
        parameters: { firstGroup, groups },
        buffers,
        flops: 2 * entries * 4 * quads,
        bytes: 4 * entries + 2 * rows * rowBytes,
      });
    }
  }

  function weigh(block: number): number {
    if (!multiplyMetric) return block;
    for (let done = 0; done < basis.blockPlanes; done += quads) {
      exchange(fromBasis, basis.planeOf(block) + done, y);
      for (const { planeTiles, rows, entries, buffers } of metricChunks) {
        queue.dispatch(multiplyMetric, {
          workgroups: workgroupsFor(planeTiles * quads),
          parameters: { planeTiles, rows, firstPlane: basis.planeOf(basis.spareBlock) + done, quads },
          buffers: { ...buffers, sides: y },
          flops: 2 * entries * 4 * quads,
          bytes: 8 * entries + 2 * rows * rowBytes,
        });
      }
    }
    return basis.spareBlock;
  }

  function solve(from: number, to: number): void {
    for (let done = 0; done < basis.blockPlanes; done += quads) {
      exchange(fromBasis, basis.planeOf(from) + done, y);
      for (const { forward, buffers } of chunks) sweep(solveForward, forward, buffers);
      for (const { backward, buffers } of chunks.toReversed()) sweep(solveBackward, backward, buffers);
      exchange(toBasis, basis.planeOf(to) + done, x);
    }
  }

  return { solve, weigh };
}
