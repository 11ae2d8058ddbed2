// Who does a batch's work: the one policy of the command and the app.
//
// Every core has a worker, whatever the back end, since reading, repair, ordering, factoring and the regions need a
// CPU, and a mesh per core beats all cores on each mesh. The caller's thread owns the GPU, and lends it to them.
import { transfer } from 'comlink';
import { createBackend, type Backend, type BackendOptions } from '../index.js';
import { isDeviceLoss } from '../support/errors.js';
import { GpuShare } from './gpu-share.js';
import { MemoryBudget } from './memory-budget.js';
import type { BatchJob, BatchWorker } from './types.js';
import type { Load } from './worker-slot.js';

/** A thread, or the caller's own, that holds back ends. */
export interface Hand extends BatchWorker {
  /** Gives what the user should know of the back end, if anything. */
  open(options: BackendOptions): Promise<string | null>;
}

/** What a client has to work with. */
export interface Machine<Worker extends Hand> {
  cores: number;
  /** The bytes that the meshes in flight may take together. */
  memory: number;
  /** Starts a worker, with no back end yet. One that is `alone` need not be a thread of its own. */
  start(alone: boolean): Worker | Promise<Worker>;
}

/** Where a mesh is to be computed, once its size is known. */
export interface Grant {
  /** `auto` leaves it to the library, which weighs one mesh against the opening of a device. */
  on: 'cpu' | 'gpu' | 'auto';
  /** Milliseconds after which a worker with nothing else to do may compute the mesh on its CPU as well. */
  patience?: number;
  /** For a mesh that opens a back end of its own. */
  threads?: number;
}

export type Assignment = Omit<BatchJob, 'reserve'> & { reserve(bytes: number): Promise<Grant> };

/** So many small meshes fill a device, which solves them in the same dispatches. */
const MESHES_ON_A_GPU = 32;
const LEAST_ON_A_GPU_PER_WORKER = 4;
/** WebGPU does not tell how much memory a device has; nearly all have this much. */
const GPU_BYTES = 2 ** 30;
const MOST_THREADS_PER_MESH = 16;
/** About what a core takes for a mesh, by the memory that it reserves. */
const MILLISECONDS_PER_BYTE = 4e-6;
/** A thread takes half of this to start, and cannot pay that back on less work. */
const BRIEF_MILLISECONDS = 80;
/** About what it takes to open a device, and to compile its shaders and the host's code for it. */
const OPENING_MILLISECONDS = 400;
/** In GFLOP/s. A software adapter reaches half of this, and the weakest GPUs ten times as much. */
const LEAST_USEFUL_SPEED = { inAll: 30, perCore: 10 };
/** A device that was too slow may only have been busy. It is measured again after this time, then twice that, … */
const FIRST_REST_MILLISECONDS = 10_000;

export class Workforce<Worker extends Hand> {
  readonly workers: number;
  readonly jobsPerWorker: number;
  /** What the user should know of the back end, once there is one. */
  note: string | null = null;
  private readonly backend: NonNullable<BackendOptions['backend']>;
  private readonly threads: number;
  private readonly gpuMemory = new MemoryBudget(GPU_BYTES);
  /** The device that each worker has been lent. */
  private readonly lent = new WeakMap<Worker, { device: Backend; opened: Promise<unknown> }>();
  private opening: Promise<Backend | undefined> | undefined;
  /** A lost one is kept to the end too, so that each of its meshes learns of the loss and is tried again. */
  private readonly devices: Backend[] = [];
  private trial: Promise<void> | undefined;
  private device: Backend | undefined;
  private share: GpuShare | undefined;
  private rest = { until: Infinity, milliseconds: FIRST_REST_MILLISECONDS };
  private seen = { meshes: 0, bytes: 0 };
  private isDisposed = false;

  constructor(
    private readonly machine: Machine<Worker>,
    private readonly meshCount: number,
    private readonly options: BackendOptions,
  ) {
    const { backend = 'auto', precision, threads = MOST_THREADS_PER_MESH } = options;
    this.backend = precision === 'f64' && backend === 'auto' ? 'cpu' : backend;
    this.workers = Math.max(1, Math.min(machine.cores, meshCount));
    this.threads = Math.min(threads, Math.floor(machine.cores / this.workers));
    const onGpu = Math.max(LEAST_ON_A_GPU_PER_WORKER, Math.ceil(MESHES_ON_A_GPU / this.workers));
    // Beside those, one on the CPU and one that waits its turn.
    this.jobsPerWorker = { cpu: 1, gpu: onGpu, auto: onGpu + 2 }[this.backend];
  }

  /** While a GPU is at work, a worker has one mesh in waiting, which it begins whenever the others wait for the device. */
  readonly admits = ({ running, unreserved }: Load): boolean =>
    running === 0 || (unreserved === 0 && (this.backend === 'gpu' || this.share !== undefined));

  readonly createWorker = async (): Promise<Worker> => {
    const { backend, threads, meshCount } = this;
    const worker = await this.machine.start(this.workers === 1);
    try {
      if (backend === 'gpu' && meshCount > 1) await this.lend(worker, await this.openDevice());
      else if (backend === 'gpu' || meshCount > 1) {
        const { precision } = this.options;
        const note = await worker.open({ backend: backend === 'gpu' ? 'gpu' : 'cpu', precision, threads });
        this.note ??= note;
      }
      return worker;
    } catch (error) {
      worker.dispose();
      throw error;
    }
  };

  /** Does one mesh's work, whose `reserve` learns where it is to be computed. */
  async assign<Result>(
    worker: Worker,
    job: BatchJob,
    work: (job: Assignment) => Promise<Result>,
  ): Promise<Result> {
    const ends: (() => void)[] = [];
    const reserve = async (bytes: number): Promise<Grant> => {
      await job.reserve(bytes);
      if (this.meshCount === 1) {
        const isBrief = bytes * MILLISECONDS_PER_BYTE < BRIEF_MILLISECONDS;
        return { on: this.backend, threads: this.options.threads ?? (isBrief ? 1 : this.threads) };
      }
      if (this.backend === 'cpu') return { on: 'cpu' };
      if (this.backend === 'auto') return this.choose(worker, bytes, job.index, ends);
      const { granted, release } = this.gpuMemory.claim(bytes);
      ends.push(release);
      await granted;
      await this.lend(worker, await this.openDevice());
      return { on: 'gpu' };
    };
    try {
      return await work({ ...job, reserve });
    } catch (error) {
      if (isDeviceLoss(error) && this.lent.get(worker)?.device === this.device)
        this.device = this.opening = this.share = undefined;
      throw error;
    } finally {
      for (const end of ends) end();
    }
  }

  dispose(): void {
    this.isDisposed = true;
    for (const device of this.devices) device.dispose();
  }

  private async choose(worker: Worker, bytes: number, index: number, ends: (() => void)[]): Promise<Grant> {
    const milliseconds = bytes * MILLISECONDS_PER_BYTE;
    this.seen = { meshes: this.seen.meshes + 1, bytes: this.seen.bytes + bytes };
    const bytesLeft = ((this.meshCount - index) * this.seen.bytes) / this.seen.meshes;
    const isLong = (bytesLeft * MILLISECONDS_PER_BYTE) / this.machine.cores > 3 * OPENING_MILLISECONDS;
    if (isLong && (!this.opening || performance.now() > this.rest.until)) this.tryDevice();
    // The cores go on while the device opens, unless this mesh alone is worth the wait.
    if (milliseconds / this.threads > 4 * OPENING_MILLISECONDS) await this.trial;

    const { device, share } = this;
    const onGpu = device !== undefined && share !== undefined && share.isOpen && this.gpuMemory.fits(bytes);
    if (share) ends.push(share.begin(bytes, onGpu, this.meshCount - index));
    if (!onGpu) return { on: 'cpu' };
    ends.push(this.gpuMemory.claim(bytes).release);
    return this.lend(worker, device).then(
      () => ({ on: 'gpu', patience: (2 * milliseconds) / this.threads }),
      () => ({ on: 'cpu' }),
    );
  }

  /** Opens the GPU if there is one, and gives it a share if it is fast enough to be one. */
  private tryDevice(): void {
    this.rest.until = Infinity;
    const attempt = async () => {
      const speed = await (await this.openDevice())?.measure?.();
      if (speed === undefined) return;
      if (speed >= Math.max(LEAST_USEFUL_SPEED.inAll, LEAST_USEFUL_SPEED.perCore * this.machine.cores)) {
        this.share = new GpuShare(2 * this.workers, (this.jobsPerWorker - 2) * this.workers);
      } else {
        this.rest = {
          until: performance.now() + this.rest.milliseconds,
          milliseconds: 2 * this.rest.milliseconds,
        };
      }
    };
    this.trial = attempt().catch((error: Error) => void (this.note ??= error.message));
  }

  private openDevice(): Promise<Backend | undefined> {
    const { backend, options } = this;
    return (this.opening ??= createBackend({ backend, precision: options.precision, threads: 1 }).then(
      (opened) => {
        this.note ??= opened.advice ?? null;
        if (opened.kind !== 'gpu' || this.isDisposed) return void opened.dispose();
        this.devices.push(opened);
        return (this.device = opened);
      },
    ));
  }

  private lend(worker: Worker, device: Backend | undefined): Promise<unknown> {
    const earlier = this.lent.get(worker);
    if (!device?.share || earlier?.device === device) return earlier?.opened ?? Promise.resolve();
    const shared = device.share() as MessagePort;
    const opened = worker.open(transfer({ backend: this.backend, shared, threads: this.threads }, [shared]));
    this.lent.set(worker, { device, opened });
    return opened;
  }
}
