// The host's share of setting up a Krylov space: the operator, cut to the device's limits, with its schedules.
import type { Arena } from '../../wasm/arena.js';
import type { Runtime } from '../../wasm/runtime.js';
import type { KrylovOperator, Reals } from '../types.js';
import { scheduleSolve, type SolveSchedule } from './solve-schedule.js';
import { QUAD_BYTES, quadsIn, TILE_FLOATS } from './tiles.js';

export interface OperatorPlan extends Pick<
  KrylovOperator,
  'rootMass' | 'hasNullVector' | 'metric' | 'vertexOfRow'
> {
  /** rootMass as the first column of a plane of tiles. */
  massPlane: Float32Array;
  /** How many quads of a block are solved for at once. */
  quads: number;
  chunks: (SolveSchedule & { panels: ArrayBufferView })[];
}

interface Limits {
  bindingBytes: number;
  chunkBytes: number;
}

function tileMasses(arena: Arena, rootMass: Reals): Float32Array {
  const plane = arena.array(Float32Array, quadsIn(rootMass.length) * TILE_FLOATS).fill(0);
  for (let row = 0; row < rootMass.length; row++) plane[4 * (row & ~3) + (row & 3)] = rootMass[row];
  return plane;
}

/** The plan lives as long as `arena`, and the operator. */
export function planOperator(
  runtime: Runtime,
  arena: Arena,
  operator: KrylovOperator,
  blockWidth: number,
  limits: Limits,
): OperatorPlan {
  const { size, panels, panelStart, rootMass, hasNullVector, metric, vertexOfRow } = operator;
  // The solver indexes all rows at once, so a block too large for one binding is solved a few columns at a time.
  let quads = blockWidth / 4;
  while (quads > 1 && (blockWidth % (4 * quads) !== 0 || size * quads * QUAD_BYTES > limits.bindingBytes))
    quads--;

  const chunks = scheduleSolve(runtime, arena, operator, quads * QUAD_BYTES, limits.chunkBytes).map(
    (schedule) => ({
      ...schedule,
      panels: panels.subarray(panelStart[schedule.firstNode], panelStart[schedule.endNode]),
    }),
  );
  return {
    rootMass,
    massPlane: tileMasses(arena, rootMass),
    hasNullVector,
    metric,
    vertexOfRow,
    quads,
    chunks,
  };
}
