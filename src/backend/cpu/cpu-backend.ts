import type { Runtime } from '../../wasm/runtime.js';
import type { Precision } from '../public-types.js';
import type { ComputeBackend } from '../types.js';
import { CpuContext } from './context.js';
import { cpuDense } from './cpu-dense.js';
import { CpuEigenbasis } from './cpu-eigenbasis.js';
import { CpuKrylovSpace } from './cpu-krylov-space.js';

/** The rest is left for the gaps between allocations. */
const USABLE_SHARE = 0.95;

/** WebAssembly SIMD on the runtime's threads. It owns the runtime. */
export function createCpuBackend(
  runtime: Runtime,
  precision: Precision,
  note: string | null = null,
): ComputeBackend {
  const context = new CpuContext(runtime, precision);
  return {
    kind: 'cpu',
    precision,
    threads: runtime.threads,
    adapter: null,
    note,
    runtime,
    work: context.work,
    checkBudget: 12,
    dense: cpuDense(context),
    // One line: a narrow block needs the smallest basis, and a line is enough to keep the registers busy.
    blockWidth: () => context.width,
    memoryBudget: () => USABLE_SHARE * runtime.freeBytes,
    createKrylovSpace: async (operator, _blockWidth, capacity) =>
      runtime.withOwnArena((arena) => new CpuKrylovSpace(context, arena, operator, capacity)),
    loadEigenbasis: async (vertexCount, count, values) =>
      runtime.withOwnArena((arena) => {
        const eigenbasis = new CpuEigenbasis(context, arena, vertexCount, count);
        eigenbasis.write(values);
        return eigenbasis;
      }),
    dispose: () => runtime.dispose(),
  };
}
