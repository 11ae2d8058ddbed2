import { totalmem } from 'node:os';
import { platform } from '#platform';
import type { Backend } from '../../index.js';
import { openBackend } from './backend.js';
import type { MeshProcessor } from './mesh-processor.js';
import type { MeshWorker, Plan } from './types.js';

/** While the device works on one mesh, another is read and a third is factored. */
const MESHES_ON_A_GPU = 3;
/** The rest is left for files as they are read, for results as they are written, and for other programs. */
const SHARE_OF_MEMORY = 0.6;
/** WebGPU does not tell how much memory a device has; nearly all have this much. */
const GPU_BYTES = 2 ** 30;

/** Who does a batch's work. Nothing is started until a mesh needs it, unless a GPU has to be looked for. */
export interface Workforce {
  workers: number;
  jobsPerWorker: number;
  memoryBudget: number;
  createWorker(): Promise<MeshWorker>;
  /** What the user should know of the back end, once there is one. */
  note(): string | null;
}

/** A scheduler's or a container's limit counts, where there is one. */
const usableMemory = () => SHARE_OF_MEMORY * Math.min(totalmem(), process.constrainedMemory() || Infinity);

function inThisThread(plan: Plan, processor: MeshProcessor, first: Backend | undefined): Workforce {
  let unused = first;
  let note: string | null = null;
  const onGpu = first?.kind === 'gpu';
  return {
    workers: 1,
    jobsPerWorker: onGpu ? MESHES_ON_A_GPU : 1,
    memoryBudget: Math.min(usableMemory(), onGpu ? GPU_BYTES : Infinity),
    async createWorker() {
      const backend = unused ?? (await openBackend(plan));
      unused = undefined;
      note = backend?.advice ?? null;
      return {
        run: (task, control) => processor.run(task, backend, control),
        dispose: () => backend?.dispose(),
      };
    },
    note: () => note,
  };
}

/** On the CPU, a mesh per core beats all cores on each mesh: reading, repair and the trees use one thread. */
export async function chooseWorkforce(
  plan: Plan,
  processor: MeshProcessor,
  meshCount: number,
  script: URL,
): Promise<Workforce> {
  const cores = plan.flags.threads ?? platform.availableThreads();
  const workers = Math.min(cores, meshCount);
  const probe = plan.flags.backend === 'cpu' ? undefined : await openBackend(plan);
  if (workers <= 1 || probe?.kind === 'gpu') return inThisThread(plan, processor, probe);

  probe?.dispose();
  const { MeshThread } = await import('./mesh-thread.js');
  const flags = { ...plan.flags, backend: 'cpu' as const, threads: Math.floor(cores / workers) };
  return {
    workers,
    jobsPerWorker: 1,
    memoryBudget: usableMemory(),
    createWorker: () => MeshThread.start(script, { ...plan, flags }),
    note: () => probe?.advice ?? null,
  };
}
