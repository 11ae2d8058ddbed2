import { platform } from '#platform';
import { checkedOptions, oneOf, wholeNumber, withMethods, type Domain } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { Runtime } from '../wasm/runtime.js';
import { createCpuBackend } from './cpu/cpu-backend.js';
import type { Backend, BackendOptions } from './public-types.js';
import type { ComputeBackend } from './types.js';

/** The work is cut into a few dozen tasks and bound by memory, so more threads than this are not taken unasked. */
const DEFAULT_MAX_THREADS = 16;
const MAX_THREADS = 256;

export const BACKEND_DOMAINS = {
  backend: oneOf('auto', 'gpu', 'cpu'),
  precision: oneOf('f32', 'f64'),
  threads: wholeNumber(1, MAX_THREADS),
  device: withMethods(
    'a GPUDevice, from adapter.requestDevice()',
    'createBuffer',
    'createComputePipelineAsync',
  ),
} satisfies Record<keyof BackendOptions, Domain>;

/** Starts the threads, and for the GPU finds a device. Call `dispose()` on the result when done. */
export async function createBackend(given: BackendOptions = {}): Promise<Backend> {
  const options = checkedOptions(given, BACKEND_DOMAINS);
  checkBackendChoice(options);
  const { backend = 'auto', precision = 'f32', device } = options;
  const available = platform.availableThreads();
  const threads = platform.sharesMemory() ? (options.threads ?? Math.min(available, DEFAULT_MAX_THREADS)) : 1;
  const createRuntime = () => Runtime.create(threads);
  let note: string | null = null;
  if (backend !== 'cpu' && precision === 'f32') {
    try {
      const { createGpuBackend } = await import('./gpu/gpu-backend.js');
      const allowSoftware = backend === 'gpu' || device !== undefined;
      return await createGpuBackend({
        allowSoftware,
        createRuntime,
        device: device as GPUDevice | undefined,
      });
    } catch (error) {
      if (backend === 'gpu' || !(error instanceof MeshMserError && error.code === 'gpu-unavailable'))
        throw error;
      note = error.message;
    }
  }
  return createCpuBackend(await createRuntime(), precision, note);
}

/** Refuses valid values that contradict each other. */
export function checkBackendChoice({ backend, precision, device }: BackendOptions): void {
  const refuse = (message: string) => new MeshMserError('invalid-option', message);
  if (precision === 'f64' && (backend === 'gpu' || device)) {
    throw refuse('WebGPU has no f64; use the cpu back end, or precision f32');
  }
  if (device && backend === 'cpu') throw refuse('a device needs the gpu back end, not cpu');
}

/** The inner side of what createBackend returned. */
export function asComputeBackend(backend: Backend): ComputeBackend {
  if ('createKrylovSpace' in backend) return backend as ComputeBackend;
  throw new MeshMserError('invalid-option', 'backend must be auto, gpu, cpu, or what createBackend returned');
}
