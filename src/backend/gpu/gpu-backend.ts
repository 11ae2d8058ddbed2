import type { Runtime } from '../../wasm/runtime.js';
import type { AdapterInfo, Work } from '../public-types.js';
import type { ComputeBackend, Eigenbasis, KrylovOperator, KrylovSpace, Reals } from '../types.js';
import { storeColumns } from './column-chunks.js';
import { GpuContext, type ForcedLimits } from './gpu-context.js';
import { gpuEigenbasis } from './gpu-eigenbasis.js';
import { createGpuKrylovSpace } from './gpu-krylov-space.js';
import { describeAdapter, openDevice, softwareNote } from './open-device.js';
import type { ScheduleCache } from './shift-invert.js';

const GIBIBYTE = 2 ** 30;

export interface GpuBackendOptions {
  allowSoftware: boolean;
  createRuntime: () => Promise<Runtime>;
  /** The caller's own, which is never destroyed. */
  device?: GPUDevice;
  limits?: ForcedLimits;
}

class GpuBackend implements ComputeBackend {
  readonly kind = 'gpu';
  readonly precision = 'f32';
  /** Each check is a read-back, and leaves the device idle while the CPU works. */
  readonly checkBudget = 6;
  readonly threads: number;
  readonly adapter: AdapterInfo;
  readonly note: string | null;
  readonly advice: string | null;
  readonly work: Readonly<Work>;
  private readonly context: GpuContext;
  private readonly schedules: ScheduleCache = new WeakMap();
  private isDisposed = false;

  constructor(
    private readonly device: GPUDevice,
    private readonly ownsDevice: boolean,
    readonly runtime: Runtime,
    limits?: ForcedLimits,
  ) {
    this.context = new GpuContext(device, limits);
    this.work = this.context.work;
    this.threads = runtime.threads;
    this.adapter = describeAdapter(device.adapterInfo);
    this.advice = this.note = softwareNote(device.adapterInfo);
  }

  /** A wide block needs more vectors to converge, but reads the basis fewer times, which pays once that is large. */
  blockWidth(eigenpairs: number): number {
    return eigenpairs <= 64 ? 8 : 16;
  }

  /** WebGPU does not say how much memory a device has; its largest buffer is the only hint. */
  memoryBudget(): number {
    return (this.device.limits.maxBufferSize >= GIBIBYTE ? 3 : 1.5) * GIBIBYTE;
  }

  createKrylovSpace(operator: KrylovOperator, blockWidth: number, capacity: number): Promise<KrylovSpace> {
    return createGpuKrylovSpace(this.context, this.schedules, operator, blockWidth, capacity);
  }

  async loadEigenbasis(vertexCount: number, count: number, values: Reals): Promise<Eigenbasis> {
    return gpuEigenbasis(await storeColumns(this.context, vertexCount, count, values));
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.context.dispose();
    if (this.ownsDevice) this.device.destroy();
    this.runtime.dispose();
  }
}

/** Throws 'gpu-unavailable' before it makes the runtime. */
export async function createGpuBackend(options: GpuBackendOptions): Promise<ComputeBackend> {
  const { allowSoftware, createRuntime, device, limits } = options;
  const used = device ?? (await openDevice(allowSoftware));
  try {
    return new GpuBackend(used, !device, await createRuntime(), limits);
  } catch (error) {
    if (!device) used.destroy();
    throw error;
  }
}
