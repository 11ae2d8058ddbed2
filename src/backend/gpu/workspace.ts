import type { Work } from '../public-types.js';
import type { PooledBuffer } from './buffer-pool.js';
import { regionOf, type Region, type Upload } from './command-queue.js';
import { deviceLost, disposed, outOfMemory, overLimit } from './failures.js';
import type { GpuContext } from './gpu-context.js';
import { MAP_MODE_READ, USAGE } from './usage.js';
import { waitForDevice } from './wait-for-device.js';

/** The first `floats` numbers of a buffer. `receive` must copy what it keeps. */
export interface ReadRequest {
  buffer: GPUBuffer | Region;
  floats: number;
  account?: Work;
  receive(values: Float32Array): void;
}

/** The buffers of one job, released together. Lack of memory fails this job alone. */
export class Workspace {
  private readonly buffers: PooledBuffer[] = [];
  private uploads: Upload[] = [];
  private mayBeMapped = false;
  private isReleased = false;

  /** `account` counts the job's own uploads and read-backs. */
  constructor(
    readonly context: GpuContext,
    readonly account?: Work,
  ) {}

  /** Usable after `ready`. `what` names the contents if they are too large. */
  allocate(what: string, bytes: number, usage = USAGE.storage): GPUBuffer {
    this.throwIfUnusable();
    if (bytes > this.context.bindingBytes) throw overLimit(what, bytes, this.context.bindingBytes);
    const pooled = this.context.pool.take(bytes, usage);
    this.buffers.push(pooled);
    return pooled.buffer;
  }

  /** A buffer that starts with `data`, which must stay unchanged until `ready`. */
  store(what: string, data: ArrayBufferView, bytes = data.byteLength): GPUBuffer {
    const buffer = this.allocate(what, bytes);
    this.uploads.push({ place: buffer, data });
    return buffer;
  }

  /** Waits until the device has granted the memory, since touching a refused buffer would spoil others' commands. */
  async ready(): Promise<void> {
    const failure = (await Promise.all(this.buffers.map(({ failure }) => failure))).find(Boolean);
    this.throwIfUnusable();
    if (failure) throw outOfMemory(failure);
    this.context.queue.upload(this.uploads, this.account);
    this.uploads = [];
  }

  /** One wait for the device, however many buffers it fetches. */
  read(requests: ReadRequest[]): Promise<void> {
    const { queue } = this.context;
    const accounts = requests.map(({ account }) => account ?? this.account);
    return withWorkspace(this.context, async (staging) => {
      const copies = requests.map(({ buffer, floats }) => {
        const bytes = 4 * floats;
        const { buffer: from, offset: fromOffset } = regionOf(buffer);
        return { from, fromOffset, to: staging.allocate('a result', bytes, USAGE.staging), bytes };
      });
      await staging.ready();
      this.throwIfUnusable();
      queue.submit(copies);
      // Asked for now: after the mapping, it would also wait for whatever other jobs have sent meanwhile.
      const answered = queue.answered();
      queue.count('readBacks', 1, accounts);
      staging.mayBeMapped = true;
      const mappings = await waitForDevice(
        Promise.allSettled(copies.map(({ to }) => to.mapAsync(MAP_MODE_READ))),
      );
      await answered;
      this.throwIfUnusable();
      for (const mapping of mappings) if (mapping.status === 'rejected') throw deviceLost(mapping.reason);
      for (const [index, { to, bytes }] of copies.entries()) {
        requests[index].receive(new Float32Array(to.getMappedRange(0, bytes)));
        to.unmap();
        queue.count('bytesRead', bytes, [accounts[index]]);
      }
      staging.mayBeMapped = false;
    });
  }

  throwIfUnusable(): void {
    this.context.throwIfFailed();
    if (this.isReleased) throw disposed('spectrum');
  }

  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    this.context.queue.submit();
    for (const pooled of this.buffers) this.context.pool.giveBack(pooled, !this.mayBeMapped);
  }
}

/** Runs a job whose buffers end with it. */
export async function withWorkspace<Result>(
  context: GpuContext,
  job: (workspace: Workspace) => Promise<Result>,
  account?: Work,
): Promise<Result> {
  const workspace = new Workspace(context, account);
  try {
    return await job(workspace);
  } finally {
    workspace.release();
  }
}

/** Builds something that owns its workspace from then on. */
export async function buildInWorkspace<Result>(
  context: GpuContext,
  build: (workspace: Workspace) => Promise<Result>,
  account?: Work,
): Promise<Result> {
  const workspace = new Workspace(context, account);
  try {
    return await build(workspace);
  } catch (error) {
    workspace.release();
    throw error;
  }
}
