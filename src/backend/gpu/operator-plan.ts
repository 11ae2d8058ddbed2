// The host's share of setting up a Krylov space: the operator, cut to the device's limits, with its schedules.
import type { KrylovOperator } from '../types.js';
import { chunkNodes } from './solve-groups.js';
import { scheduleSolve, TABLE_BYTES_PER_ROW, type SolveSchedule } from './solve-schedule.js';
import { QUAD_BYTES } from './tiles.js';

export interface OperatorPlan extends Pick<
  KrylovOperator,
  'rootMass' | 'hasNullVector' | 'metric' | 'vertexOfRow'
> {
  /** How many quads of a block are solved for at once. */
  quads: number;
  chunks: (SolveSchedule & { panels: ArrayBufferView })[];
}

interface Limits {
  bindingBytes: number;
  chunkBytes: number;
}

/** By a factor's `pattern`, then by what else a schedule depends on. */
const schedules = new WeakMap<object, Map<string, SolveSchedule[]>>();

export function planOperator(operator: KrylovOperator, blockWidth: number, limits: Limits): OperatorPlan {
  const { size, pattern, panels, panelStart, rootMass, hasNullVector, metric, vertexOfRow } = operator;
  // The solver indexes all rows at once, so a block too large for one binding is solved a few columns at a time.
  let quads = blockWidth / 4;
  while (quads > 1 && (blockWidth % (4 * quads) !== 0 || size * quads * QUAD_BYTES > limits.bindingBytes))
    quads--;

  const rowBytes = Math.max(TABLE_BYTES_PER_ROW, quads * QUAD_BYTES);
  const key = `${rowBytes} ${limits.chunkBytes}`;
  const known = schedules.get(pattern) ?? new Map<string, SolveSchedule[]>();
  const scheduled =
    known.get(key) ??
    chunkNodes(operator, rowBytes, limits.chunkBytes).map((nodes) => scheduleSolve(operator, nodes));
  schedules.set(pattern, known.set(key, scheduled));
  const chunks = scheduled.map((schedule) => {
    const { first, count } = schedule.nodes;
    return { ...schedule, panels: panels.subarray(panelStart[first], panelStart[first + count]) };
  });
  return { rootMass, hasNullVector, metric, vertexOfRow, quads, chunks };
}
