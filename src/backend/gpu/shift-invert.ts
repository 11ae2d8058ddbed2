// The two halves of a KrylovOperator, applied to a block of the basis.
import type { Seat } from './cohorts.js';
import type { Region } from './command-queue.js';
import type { KrylovBasis } from './krylov-basis.js';
import type { OperatorPlan } from './operator-plan.js';
import { workgroupsFor, type Kernel } from './pipeline-cache.js';
import { LANE_QUADS, type Launch } from './solve-schedule.js';
import { QUAD_BYTES, TILE_BYTES } from './tiles.js';

export interface ShiftInvert {
  /** Block `to` := S F⁻¹ S · block `from`. */
  solve(from: number, to: number): void;
  /** Returns the block that holds N times this one. */
  weigh(block: number): number;
}

/** The metric's rows for each chunk of the basis, as multiply-metric.wgsl takes them. */
function storeMetric(seat: Seat, basis: KrylovBasis, { metric, rootMass }: OperatorPlan) {
  if (!metric) return [];
  return basis.chunks.map((chunk) => {
    const starts = metric.rowStart.subarray(chunk.firstRow, chunk.firstRow + chunk.rows + 1);
    const columns = metric.columns.subarray(starts[0], starts[chunk.rows]);
    const values = Float32Array.from(
      columns,
      (column, entry) => metric.values[starts[0] + entry] / rootMass[column],
    );
    const store = (data: ArrayBufferView) => seat.store('the mass matrix', data);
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
  seat: Seat,
  basis: KrylovBasis,
  plan: OperatorPlan,
): Promise<ShiftInvert> {
  const { pipelines } = seat.context;
  const { size } = basis;
  const { quads } = plan;
  const laneQuads = quads % LANE_QUADS === 0 ? LANE_QUADS : 1;
  const rowBytes = quads * QUAD_BYTES;
  const [y, x] = [0, 1].map(() => seat.allocate('a block of vectors', size * rowBytes));
  const slotCount = Math.max(...plan.chunks.map(({ slots }) => slots));
  const slots = seat.allocate('a separator of the factor', slotCount * rowBytes);
  const store = (data: ArrayBufferView) => seat.store('a separator of the factor', data);
  const chunks = plan.chunks.map(({ forward, backward, table, panels }) => ({
    forward,
    backward,
    buffers: { table: store(table), panels: store(panels), slots, y, x },
  }));
  const metricChunks = storeMetric(seat, basis, plan);
  const [fromBasis, toBasis, solveForward, solveBackward, multiplyMetric] = await Promise.all([
    pipelines.get('exchangeBlock', { TO_BASIS: false }),
    pipelines.get('exchangeBlock', { TO_BASIS: true }),
    pipelines.get('solveForward', { QUADS: laneQuads }),
    pipelines.get('solveBackward', { QUADS: laneQuads }),
    plan.metric && pipelines.get('multiplyMetric'),
  ]);

  function exchange(kernel: Kernel, firstPlane: number, sides: Region): void {
    for (const { buffer, firstRow, planeTiles } of basis.chunks) {
      seat.dispatch(kernel, {
        workgroups: workgroupsFor(planeTiles * quads),
        parameters: { planeTiles, firstRow, size, firstPlane, quads },
        buffers: { basis: buffer, sides },
        flops: planeTiles * quads * 16,
        bytes: 2 * planeTiles * quads * TILE_BYTES,
        steps: 1,
        invocations: planeTiles * quads,
      });
    }
  }

  function sweep(kernel: Kernel, launches: Launch[], buffers: Record<string, Region>): void {
    for (const { firstGroup, groups, entries, rows, steps, busySteps } of launches) {
      seat.dispatch(kernel, {
        workgroups: (groups * quads) / laneQuads,
        parameters: { firstGroup, groups, quads, slotCount },
        buffers,
        flops: 2 * entries * 4 * quads,
        bytes: 4 * entries + 2 * rows * rowBytes,
        steps,
        invocations: (busySteps * quads) / laneQuads / steps,
      });
    }
  }

  function weigh(block: number): number {
    if (!multiplyMetric) return block;
    for (let done = 0; done < basis.blockPlanes; done += quads) {
      exchange(fromBasis, basis.planeOf(block) + done, y);
      for (const { planeTiles, rows, entries, buffers } of metricChunks) {
        seat.dispatch(multiplyMetric, {
          workgroups: workgroupsFor(planeTiles * quads),
          parameters: { planeTiles, rows, firstPlane: basis.planeOf(basis.spareBlock) + done, quads },
          buffers: { ...buffers, sides: y },
          flops: 2 * entries * 4 * quads,
          bytes: 8 * entries + 2 * rows * rowBytes,
          steps: Math.ceil(entries / planeTiles),
          invocations: planeTiles * quads,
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
