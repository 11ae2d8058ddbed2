import {
  analyze,
  createBackend,
  MeshMserError,
  type Backend,
  type BackendOptions,
  type Mesh,
  type Shape,
  type TaskOptions,
} from '../../index.js';
import { Findings } from '../explore/findings.js';
import type { AnalysisOptions, Slot } from '../state/settings.js';
import type { MeshSource } from '../state/sources.js';
import { readSource } from './read-source.js';

export interface ShapeRequest {
  slot: Slot;
  source: MeshSource;
  options: AnalysisOptions;
}

/** A mesh that loses the device this often is taken to be the cause. */
const MOST_ATTEMPTS = 3;

/** The back end, and a mesh and its spectrum per slot. Each is kept until a request asks for another. */
export class ShapeStore {
  /** Called when work is about to be repeated on a new device. */
  onRecovery = (): void => {};
  private backend: { key: string; value: Backend } | null = null;
  private readonly meshes = new Map<Slot, { key: string; value: Mesh }>();
  private readonly shapes = new Map<Slot, { key: string; value: Shape }>();
  private readonly findings = new Map<Slot, { key: string; value: Findings }>();
  private queue: Promise<unknown> = Promise.resolve();

  /** Runs one piece of work at a time, so that none has its shape disposed of; and again, if the device is lost. */
  inTurn<Result>(task: TaskOptions, work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(async () => {
      for (let attempt = 1; ; attempt++) {
        task.signal?.throwIfAborted();
        try {
          return await work();
        } catch (error) {
          const code = error instanceof MeshMserError ? error.code : null;
          if (code === 'device-lost' || code === 'out-of-memory') this.dropBackend();
          if (code !== 'device-lost' || attempt === MOST_ATTEMPTS) throw error;
          this.onRecovery();
        }
      }
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  async backendFor({ backend, precision }: BackendOptions): Promise<Backend> {
    const key = JSON.stringify([backend, precision]);
    if (this.backend?.key !== key) {
      this.dropBackend();
      this.backend = { key, value: await createBackend({ backend, precision }) };
    }
    return this.backend.value;
  }

  async meshFor(slot: Slot, source: MeshSource): Promise<Mesh> {
    const held = this.meshes.get(slot);
    if (held?.key === source.id) return held.value;
    this.meshes.delete(slot);
    this.dropShape(slot);
    const value = await readSource(source);
    this.meshes.set(slot, { key: source.id, value });
    return value;
  }

  async shapeFor({ slot, source, options }: ShapeRequest, task: TaskOptions): Promise<Shape> {
    const mesh = await this.meshFor(slot, source);
    const backend = await this.backendFor(options);
    // Only these go to `analyze`: the others would become the shape's defaults, and outlive a reset control.
    const { k, weld, weldTolerance, mass, laplacian, maxVertices, preset } = options;
    const fixed = { k, weld, weldTolerance, mass, laplacian, maxVertices, preset };
    const key = JSON.stringify(fixed);
    const held = this.shapes.get(slot);
    if (held?.key === key) return held.value;
    this.dropShape(slot);
    const value = await analyze(mesh, { ...fixed, ...task, backend });
    this.shapes.set(slot, { key, value });
    return value;
  }

  /** They outlive the shape, so a lost device changes nothing that is on screen. */
  findingsFor({ slot, source, options }: ShapeRequest): Findings {
    const key = JSON.stringify([source.id, options]);
    const held = this.findings.get(slot);
    const value = held?.key === key ? held.value : new Findings();
    this.findings.set(slot, { key, value });
    return value;
  }

  private dropShape(slot: Slot): void {
    this.shapes.get(slot)?.value.dispose();
    this.shapes.delete(slot);
  }

  private dropBackend(): void {
    for (const slot of this.shapes.keys()) this.dropShape(slot);
    this.backend?.value.dispose();
    this.backend = null;
  }
}
