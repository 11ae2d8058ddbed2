import { platform } from '#platform';
import { checkedOptions, oneOf, wholeNumber, withMethods, type Domain } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { Runtime } from '../wasm/runtime.js';
import { createCpuBackend } from './cpu/cpu-backend.js';
import { NO_HARDWARE } from './gpu/failures.js';
import type { Backend, BackendOptions } from './public-types.js';
import type { ComputeBackend, Fallback } from './types.js';

/** The work is cut into a few dozen tasks and bound by memory, so more threads than this are not taken unasked. */
const DEFAULT_MAX_THREADS = 16;
const MAX_THREADS = 256;
/** These refusals are about one mesh: the next may fit. */
const TOO_LARGE = ['out-of-memory', 'limit-exceeded'];

// The iteration on the CPU, as measured on one core. It speeds up with this power of the threads.
const CORE_MILLISECONDS_PER_ENTRY = 2e-4;
const CORE_GFLOPS = 20;
const THREAD_EFFICIENCY = 0.7;
/** To load WebGPU, open a device and compile the shaders: an estimate. */
const OPENING_MILLISECONDS = 500;

export const BACKEND_DOMAINS = {
  backend: oneOf('auto', 'gpu', 'cpu'),
  precision: oneOf('f32', 'f64'),
  threads: wholeNumber(1, MAX_THREADS),
  device: withMethods(
    'a GPUDevice, from adapter.requestDevice()',
    'createBuffer',
    'createComputePipelineAsync',
  ),
} satisfies Record<Exclude<keyof BackendOptions, 'shared'>, Domain>;

const PORT = withMethods('a MessagePort, from share()', 'postMessage');

function threadsOf({ threads }: BackendOptions): number {
  return platform.sharesMemory()
    ? (threads ?? Math.min(platform.availableThreads(), DEFAULT_MAX_THREADS))
    : 1;
}

/** Starts the threads, and for the GPU finds a device. Call `dispose()` on the result when done. */
export async function createBackend(given: BackendOptions = {}): Promise<Backend> {
  const options = checkedOptions(given, { ...BACKEND_DOMAINS, shared: PORT });
  checkBackendChoice(options);
  const { backend = 'auto', precision = 'f32', device, shared } = options;
  const threads = threadsOf(options);
  const createRuntime = () => Runtime.create(threads);
  if (backend === 'cpu' || precision === 'f64') return createCpuBackend(await createRuntime(), precision);
  try {
    const { createGpuBackend } = await import('./gpu/gpu-backend.js');
    const allowSoftware = backend === 'gpu' || device !== undefined;
    const gpu = await createGpuBackend({
      allowSoftware,
      createRuntime,
      device: device as GPUDevice | undefined,
      shared: shared as MessagePort | undefined,
    });
    return backend === 'gpu' ? gpu : Object.assign(gpu, { fallback: createFallback(gpu, Boolean(device)) });
  } catch (error) {
    if (backend === 'gpu' || !(error instanceof MeshMserError && error.code === 'gpu-unavailable'))
      throw error;
    const advice = error.cause === NO_HARDWARE ? null : error.message;
    return { ...createCpuBackend(await createRuntime(), precision, error.message), advice } as Backend;
  }
}

/** For one job, of this many vertices times eigenpairs. `auto` opens a device only if that will pay, and keeps it only if it is fast. */
export async function createBackendFor(entries: number, options: BackendOptions): Promise<Backend> {
  if ((options.backend ?? 'auto') !== 'auto' || options.device) return createBackend(options);
  const cores = threadsOf(options) ** THREAD_EFFICIENCY;
  const onCpu = () => createBackend({ ...options, backend: 'cpu' });
  if ((entries * CORE_MILLISECONDS_PER_ENTRY) / cores < OPENING_MILLISECONDS) return onCpu();
  const backend = await createBackend(options);
  // A refusal will come again in the job itself, which warns of it.
  const rate = (await backend.measure?.().catch(() => undefined)) ?? Infinity;
  if (rate > cores * CORE_GFLOPS) return backend;
  backend.dispose();
  return onCpu();
}

/** The loss of a caller's own device is reported, since only the caller can replace it. */
function createFallback(gpu: ComputeBackend, isCallersDevice: boolean): Fallback {
  const fatal = isCallersDevice ? ['gpu-unavailable'] : ['gpu-unavailable', 'device-lost'];
  const fallback = {
    cpu: { ...createCpuBackend(gpu.runtime, 'f32'), dispose: () => gpu.dispose() },
    hasTakenOver: false,
    accept(error: unknown) {
      if (!(error instanceof MeshMserError && [...TOO_LARGE, ...fatal].includes(error.code))) throw error;
      const isFatal = fatal.includes(error.code);
      if (isFatal && fallback.hasTakenOver) return null;
      fallback.hasTakenOver ||= isFatal;
      // What follows the last semicolon is advice, which has just been taken.
      return `${error.message.replace(/(;[^;]*|\.)$/, '')}, so the CPU does ${isFatal ? 'the work' : 'this mesh'}.`;
    },
  };
  return fallback;
}

/** Refuses valid values that contradict each other. */
export function checkBackendChoice({ backend, precision, device, shared }: BackendOptions): void {
  const refuse = (message: string) => new MeshMserError('invalid-option', message);
  if (precision === 'f64' && (backend === 'gpu' || device || shared)) {
    throw refuse('WebGPU has no f64; use the cpu back end, or precision f32');
  }
  if (device && shared) throw refuse('give a device or a shared port, not both');
  if ((device || shared) && backend === 'cpu') throw refuse('a device needs the gpu back end, not cpu');
}

/** The inner side of what createBackend returned. */
export function asComputeBackend(backend: Backend): ComputeBackend {
  if ('createKrylovSpace' in backend) return backend as ComputeBackend;
  throw new MeshMserError('invalid-option', 'backend must be auto, gpu, cpu, or what createBackend returned');
}
