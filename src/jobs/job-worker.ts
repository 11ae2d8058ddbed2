import { createBackend, estimateMemory } from '../index.js';
import type { Backend, BackendOptions, Mesh, Options } from '../index.js';
import type { Opened } from '../batch/workforce.js';
import type { Client, Input, InputFile } from './client.js';
import type { Task } from './connection.js';
import { formatsOf, JOBS, type JobContext, type Plan, type Result, type ResultFile } from './job.js';
import { toJson } from './json.js';
import { loadJob } from './load-job.js';
import { stampOf, type Stamp } from './receipt.js';
import type { Origin, Place } from './save-result.js';

/** One mesh's work, as it is sent to a worker. Plain data. */
export interface MeshTask<Source> extends Input<Source> {
  /** Absent when nothing is saved. */
  place?: Place;
  /** Which of the worker's back ends takes it. */
  on: Backend['kind'];
}

/** A mesh's result, while its shape is still there. `saveResult` takes it as it is. */
export interface Made {
  mesh: Mesh;
  result: Result & { file: string };
  /** The result as one line. */
  readonly json: string;
  readonly files: AsyncIterable<ResultFile> | ResultFile[];
  origin: Origin;
}

/** Carries out a plan on the meshes that it is sent. Each of a batch's threads has one. */
export class JobWorker<Source> {
  private readonly backends = new Map<Backend['kind'], Backend>();
  private readonly kept = new Map<Backend | undefined, Promise<{ dispose(): void }>>();
  /** Option files may be read once for all meshes, so the first stamp is the one that holds. */
  private readonly optionStamps = new Map<string, Promise<Stamp>>();
  private readonly optionSiblings: Promise<Stamp>[] = [];

  /** `options` are the library's, as the plan's flags stand for them. */
  constructor(
    private readonly plan: Plan,
    private readonly client: Client<Source>,
    private readonly options: Options,
  ) {}

  /** Opens a back end for the tasks that name its kind. */
  async open(options: BackendOptions): Promise<Opened> {
    if (JOBS[this.plan.job].solvesNothing) return { kind: 'cpu', note: null };
    const backend = await createBackend(options);
    this.backends.get(backend.kind)?.dispose();
    this.backends.set(backend.kind, backend);
    return { kind: backend.kind, note: backend.advice ?? null };
  }

  /** Reads the mesh and computes its result, which `use` then saves, or turns into what is sent back. */
  async run<Report>(
    task: MeshTask<Source>,
    control: Task,
    use: (made: Made) => Promise<Report>,
  ): Promise<Report> {
    const { plan, client } = this;
    const job = await loadJob(plan.job);
    const file = client.fileOf(task);
    const optionFiles = client.optionFilesOf?.(task) ?? {};
    const stamps: Promise<Stamp>[] = [];
    const stampSibling = (list: Promise<Stamp>[], of: InputFile, flag?: string) => (sibling: string) => {
      if (task.place) list.push(stampOf(of.sibling(sibling)).then((stamp) => ({ ...stamp, flag, sibling })));
    };
    // Before reading: a file that changes meanwhile must not count as done.
    if (task.place) stamps.push(stampOf(file), ...Object.entries(optionFiles).map(this.stampOption));
    await Promise.all(stamps);

    const start = performance.now();
    const mesh = await client.readMesh(task, stampSibling(stamps, file));
    const given = { ...this.options, ...(await client.readOptions?.(task)) };
    const read = performance.now() - start;

    const vertices = mesh.positions.length / 3;
    const backend = this.backends.get(task.on);
    const { signal, onProgress } = control;
    const options = { ...(job.withDefaults?.(given) ?? given), backend, signal, onProgress };
    if (backend) await control.reserve?.(estimateMemory(vertices, options));
    const context: JobContext = {
      flags: { ...plan.flags, format: formatsOf(plan) },
      saves: task.place !== undefined,
      optionMesh: async (flag) => {
        if (!client.readOptionMesh) throw new Error(`The ${client.kind} cannot read a ${flag}.`);
        return client.readOptionMesh(flag, stampSibling(this.optionSiblings, optionFiles[flag], flag));
      },
      once: (make) => this.once(backend, make),
    };
    const product = await job.compute(mesh, options, context);
    try {
      const timings = { read, ...product.result.timings, total: performance.now() - start };
      const result = { file: task.file, ...product.result, timings };
      const inputs = await Promise.all([...stamps, ...this.optionSiblings]);
      let json: string | undefined;
      return await use({
        mesh,
        result,
        get json() {
          return (json ??= toJson(result));
        },
        get files() {
          return product.files?.() ?? [];
        },
        origin: { file: task.file, backend: result.backend, vertices, inputs },
      });
    } finally {
      product.dispose?.();
    }
  }

  dispose(): void {
    const kept = [...this.kept.values()].map(async (made) => (await made).dispose());
    const disposeBackends = () => this.backends.forEach((backend) => backend.dispose());
    if (kept.length === 0) disposeBackends();
    else void Promise.allSettled(kept).then(disposeBackends);
  }

  private readonly stampOption = async ([flag, file]: [string, InputFile]): Promise<Stamp> => {
    const stamp = this.optionStamps.get(file.path) ?? stampOf(file);
    this.optionStamps.set(file.path, stamp);
    return { ...(await stamp), flag };
  };

  private once<Kept extends { dispose(): void }>(backend: Backend | undefined, make: () => Promise<Kept>) {
    if (!this.kept.has(backend)) this.kept.set(backend, make());
    return this.kept.get(backend) as Promise<Kept>;
  }
}
