import type { MeshMserError } from '../../support/errors.js';
import { noWork } from '../work.js';
import { BufferPool } from './buffer-pool.js';
import { CommandQueue } from './command-queue.js';
import { deviceLost, disposed, outOfMemory, refusal } from './failures.js';
import { PipelineCache } from './pipeline-cache.js';

/** Even where a device binds more, this bounds one dispatch's time and one failed allocation's size. */
const CHUNK_BYTES = 128 * 2 ** 20;
/** Shaders index with 32 bits, and some drivers treat offsets as signed. */
const MOST_BINDING_BYTES = 2 ** 31 - 256;

/** Limits below the device's own, to test the chunking. */
export type ForcedLimits = Partial<
  Record<'maxBufferSize' | 'maxStorageBufferBindingSize' | 'maxComputeWorkgroupsPerDimension', number>
>;

/** A device, and what all the solves on it share. */
export class GpuContext {
  readonly work = noWork();
  /** The most that one buffer can hold. */
  readonly bindingBytes: number;
  /** The size of the pieces of whatever can be split. */
  readonly chunkBytes: number;
  readonly workgroupsPerDimension: number;
  readonly pipelines: PipelineCache;
  readonly pool: BufferPool;
  readonly queue: CommandQueue;
  private failure: MeshMserError | null = null;

  constructor(
    readonly device: GPUDevice,
    forced: ForcedLimits = {},
  ) {
    const limit = (name: keyof ForcedLimits) => Math.min(device.limits[name], forced[name] ?? Infinity);
    const bytes = Math.min(limit('maxBufferSize'), limit('maxStorageBufferBindingSize'), MOST_BINDING_BYTES);
    this.bindingBytes = bytes - (bytes % 256);
    this.chunkBytes = Math.min(this.bindingBytes, CHUNK_BYTES);
    this.workgroupsPerDimension = limit('maxComputeWorkgroupsPerDimension');
    this.pipelines = new PipelineCache(
      device,
      (name, cause) => this.failure ?? refusal(`compile ${name}`, cause),
    );
    this.pool = new BufferPool(device, this.bindingBytes);
    this.queue = new CommandQueue(device, this.workgroupsPerDimension, this.work, (error, filter) => {
      this.failure ??= filter === 'out-of-memory' ? outOfMemory(error) : refusal('run a command', error);
    });
    void device.lost.then((info) => {
      if (this.failure?.code !== 'disposed') this.failure = deviceLost(info);
    });
  }

  /** Submits what is pending, and resolves once the device has done it. A lost device has a report of its own. */
  drained(): Promise<unknown> {
    this.queue.submit();
    return this.device.queue.onSubmittedWorkDone().catch(() => undefined);
  }

  /** A device that has failed once cannot be trusted with any solve. */
  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  dispose(): void {
    this.failure = disposed('back end');
    this.queue.destroy();
    this.pool.destroyAll();
  }
}
