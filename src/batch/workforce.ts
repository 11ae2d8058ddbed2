// Who does a batch's work: the one policy of the command and the app.
import type { Backend, BackendOptions } from '../index.js';
import type { BatchJob, BatchOptions, BatchWorker } from './types.js';

/** What came of opening a back end. */
export type Opened = Pick<Backend, 'kind' | 'note'>;

/** A thread, or the caller's own, that holds back ends. */
export interface Hand extends BatchWorker {
  open(options: BackendOptions): Promise<Opened>;
}

/** What a client has to work with. */
export interface Machine<Worker extends Hand> {
  cores: number;
  /** The bytes that the meshes in flight may take together. */
  memory: number;
  /** Starts a worker, with no back end yet. One that is `alone` need not be a thread of its own. */
  start(alone: boolean): Worker | Promise<Worker>;
}

/** While the device works on one mesh, another is read and a third is factored. */
const MESHES_ON_A_GPU = 3;
/** WebGPU does not tell how much memory a device has; nearly all have this much. */
const GPU_BYTES = 2 ** 30;

export interface Workforce<Worker extends Hand> extends Required<
  Pick<BatchOptions<unknown, unknown, Worker>, 'workers' | 'jobsPerWorker' | 'memoryBudget' | 'createWorker'>
> {
  /** Does one mesh's work, on the kind of back end that is to take it. */
  assign<Result>(
    worker: Worker,
    job: BatchJob,
    work: (on: Backend['kind'], job: BatchJob) => Promise<Result>,
  ): Promise<Result>;
  /** What the user should know of the back end, once there is one. */
  note(): string | null;
  dispose(): void;
}

/** On the CPU, a mesh per core beats all cores on each mesh: reading, repair and the trees use one thread. */
export async function chooseWorkforce<Worker extends Hand>(
  machine: Machine<Worker>,
  meshCount: number,
  { backend, precision, threads: asked }: BackendOptions,
): Promise<Workforce<Worker>> {
  let note: string | null = null;
  let kind: Backend['kind'] = 'cpu';
  async function hire(alone: boolean, options: BackendOptions): Promise<Worker> {
    const worker = await machine.start(alone);
    try {
      const opened = await worker.open({ precision, ...options });
      kind = opened.kind;
      note ??= opened.note;
      return worker;
    } catch (error) {
      worker.dispose();
      throw error;
    }
  }
  const cores = Math.max(1, Math.min(machine.cores, meshCount));
  const threads = (workers: number) => Math.min(asked ?? 16, Math.floor(machine.cores / workers));
  let probe =
    backend === 'cpu'
      ? undefined
      : await hire(true, { backend, threads: cores > 1 && backend !== 'gpu' ? 1 : threads(1) });
  const onGpu = kind !== 'cpu';
  const workers = onGpu ? 1 : cores;
  const dispose = () => {
    probe?.dispose();
    probe = undefined;
  };
  if (workers > 1) dispose();
  return {
    workers,
    jobsPerWorker: onGpu ? MESHES_ON_A_GPU : 1,
    memoryBudget: Math.min(machine.memory, onGpu ? GPU_BYTES : Infinity),
    createWorker() {
      const worker =
        probe ?? hire(workers === 1, { backend: onGpu ? backend : 'cpu', threads: threads(workers) });
      probe = undefined;
      return worker;
    },
    assign: (_, job, work) => work(kind, job),
    note: () => note,
    dispose,
  };
}
