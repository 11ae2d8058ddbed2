import type { BackendOptions } from '../../index.js';
import { startWorker, type Connection } from '../workers/start-worker.js';
import type { FileService } from './file-service.js';

/** While the device works on one mesh, another is read and a third is factored. */
const MESHES_ON_A_GPU = 3;
/** Each worker holds its own copy of the library, so the gain ends before a large machine's cores do. */
const MOST_WORKERS = 16;
/** Browsers do not tell how much memory is free. A mesh that needs more than this runs alone. */
const MEMORY_BUDGET = 2 ** 31;

/** On the CPU, a worker per core, which needs no shared memory. On a GPU, one worker with a few meshes in flight. */
export async function chooseWorkforce(meshCount: number, { backend, precision }: BackendOptions) {
  const cores = navigator.hardwareConcurrency;
  const workers = Math.max(1, Math.min(cores, meshCount, MOST_WORKERS));
  const cpuShare = { backend: 'cpu', precision, threads: Math.floor(cores / workers) } as const;

  async function start(options: BackendOptions) {
    const worker = startWorker('file');
    try {
      return { worker, kind: await worker.call({}, (service) => service.start(options)) };
    } catch (error) {
      worker.dispose();
      throw error;
    }
  }

  const probe = backend === 'cpu' ? null : await start({ backend, precision, threads: 1 });
  probe?.worker.dispose();
  const onGpu = probe?.kind === 'gpu';
  return {
    workers: onGpu ? 1 : workers,
    jobsPerWorker: onGpu ? MESHES_ON_A_GPU : 1,
    memoryBudget: MEMORY_BUDGET,
    createWorker: async (): Promise<Connection<FileService>> =>
      (await start(onGpu ? { backend } : cpuShare)).worker,
  };
}
