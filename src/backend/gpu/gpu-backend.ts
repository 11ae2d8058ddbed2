import type { Runtime } from '../../wasm/runtime.js';
import type { DenseAlgebra } from '../dense-types.js';
import type { AdapterInfo, Work } from '../public-types.js';
import type { ComputeBackend, Eigenbasis, KrylovOperator, KrylovSpace, Reals } from '../types.js';
import { DeviceEngine, type Engine } from './engine.js';
import { disposed } from './failures.js';
import type { ForcedLimits } from './gpu-context.js';
import { openDevice } from './open-device.js';
import { planOperator } from './operator-plan.js';
import { RemoteEngine, serveEngine } from './remote-engine.js';

/** Each check is a read-back, and leaves the device idle while the CPU works. */
export const GPU_CHECK_BUDGET = 6;

export interface GpuBackendOptions {
  allowSoftware: boolean;
  createRuntime: () => Promise<Runtime>;
  /** The caller's own, which is never destroyed. */
  device?: GPUDevice;
  /** From `share` of the back end that holds the device. */
  shared?: MessagePort;
  limits?: ForcedLimits;
}

class GpuBackend implements ComputeBackend {
  readonly kind = 'gpu';
  readonly precision = 'f32';
  readonly checkBudget = GPU_CHECK_BUDGET;
  readonly threads: number;
  readonly adapter: AdapterInfo;
  readonly note: string | null;
  readonly advice: string | null;
  readonly work: Readonly<Work>;
  readonly dense: DenseAlgebra;
  /** Each ends the service of one port. */
  private readonly services = new Set<() => void>();
  private isDisposed = false;

  constructor(
    readonly engine: Engine,
    readonly runtime: Runtime,
  ) {
    this.work = engine.work;
    this.dense = engine;
    this.threads = runtime.threads;
    this.adapter = engine.facts.adapter;
    this.advice = this.note = engine.facts.note;
  }

  /** A wide block needs more vectors to converge, but reads the basis fewer times, which pays once that is large. */
  blockWidth(eigenpairs: number): number {
    return eigenpairs <= 64 ? 8 : 16;
  }

  memoryBudget(): number {
    return this.engine.facts.memoryBudget;
  }

  async createKrylovSpace(
    operator: KrylovOperator,
    blockWidth: number,
    capacity: number,
  ): Promise<KrylovSpace> {
    const { engine, runtime } = this;
    const arena = runtime.arena();
    try {
      const plan = planOperator(runtime, arena, operator, blockWidth, engine.facts);
      return await engine.createKrylovSpace(plan, blockWidth, capacity);
    } finally {
      arena.dispose();
    }
  }

  loadEigenbasis(vertexCount: number, count: number, values: Reals): Promise<Eigenbasis> {
    return this.engine.loadEigenbasis(vertexCount, count, values);
  }

  measure(): Promise<number> {
    return this.engine.measure();
  }

  share(): MessagePort {
    if (this.isDisposed) throw disposed('back end');
    const { port1, port2 } = new MessageChannel();
    const end = serveEngine(this.engine, port1, () => this.services.delete(end));
    this.services.add(end);
    return port2;
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    for (const end of this.services) end();
    this.engine.dispose();
    this.runtime.dispose();
  }
}

/** Throws 'gpu-unavailable' before it makes the runtime. */
export async function createGpuBackend(options: GpuBackendOptions): Promise<ComputeBackend> {
  const { allowSoftware, createRuntime, device, shared, limits } = options;
  const engine = shared
    ? await RemoteEngine.connect(shared)
    : new DeviceEngine(device ?? (await openDevice(allowSoftware)), !device, limits);
  try {
    return new GpuBackend(engine, await createRuntime());
  } catch (error) {
    engine.dispose();
    throw error;
  }
}
