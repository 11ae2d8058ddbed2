// The side of the GPU back end that holds the device. Its arguments and results are plain data, so that other threads
// can call it too (remote-engine.ts). An argument's arrays are only lent, until the call has its answer.
import type { DenseAlgebra } from '../dense-types.js';
import type { AdapterInfo, Work } from '../public-types.js';
import type { Eigenbasis, KrylovSpace, Reals } from '../types.js';
import { Cohorts } from './cohorts.js';
import { storeColumns } from './column-chunks.js';
import { GpuContext, type ForcedLimits } from './gpu-context.js';
import { multiplyOnGpu, nearestOnGpu } from './gpu-dense.js';
import { gpuEigenbasis } from './gpu-eigenbasis.js';
import { createGpuKrylovSpace } from './gpu-krylov-space.js';
import { measureRate } from './measure-rate.js';
import { describeAdapter, softwareNote } from './open-device.js';
import type { OperatorPlan } from './operator-plan.js';

const GIBIBYTE = 2 ** 30;

export interface DeviceFacts {
  adapter: AdapterInfo;
  note: string | null;
  memoryBudget: number;
  bindingBytes: number;
  chunkBytes: number;
}

export interface Engine extends DenseAlgebra {
  readonly facts: DeviceFacts;
  readonly work: Readonly<Work>;
  createKrylovSpace(plan: OperatorPlan, blockWidth: number, capacity: number): Promise<KrylovSpace>;
  loadEigenbasis(vertexCount: number, count: number, values: Reals): Promise<Eigenbasis>;
  measure(): Promise<number>;
  dispose(): void;
}

export class DeviceEngine implements Engine {
  readonly facts: DeviceFacts;
  readonly work: Readonly<Work>;
  readonly context: GpuContext;
  private readonly cohorts: Cohorts;

  constructor(
    device: GPUDevice,
    private readonly ownsDevice: boolean,
    limits?: ForcedLimits,
  ) {
    this.context = new GpuContext(device, limits);
    this.cohorts = new Cohorts(this.context);
    this.work = this.context.work;
    this.facts = {
      adapter: describeAdapter(device.adapterInfo),
      note: softwareNote(device.adapterInfo),
      // WebGPU does not say how much memory a device has; its largest buffer is the only hint.
      memoryBudget: (device.limits.maxBufferSize >= GIBIBYTE ? 3 : 1.5) * GIBIBYTE,
      bindingBytes: this.context.bindingBytes,
      chunkBytes: this.context.chunkBytes,
    };
  }

  createKrylovSpace(plan: OperatorPlan, blockWidth: number, capacity: number): Promise<KrylovSpace> {
    return createGpuKrylovSpace(this.context, this.cohorts, plan, blockWidth, capacity);
  }

  async loadEigenbasis(vertexCount: number, count: number, values: Reals): Promise<Eigenbasis> {
    return gpuEigenbasis(await storeColumns(this.context, vertexCount, count, values));
  }

  multiply: DenseAlgebra['multiply'] = (products) => multiplyOnGpu(this.context, products);

  nearest: DenseAlgebra['nearest'] = (searches) => nearestOnGpu(this.context, searches);

  measure(): Promise<number> {
    return measureRate(this.context);
  }

  dispose(): void {
    this.context.dispose();
    if (this.ownsDevice) this.context.device.destroy();
  }
}
