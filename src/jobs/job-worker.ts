import { createBackend, estimateMemory } from '../index.js';
import type { Backend, BackendOptions, Mesh, Options } from '../index.js';
import type { Grant } from '../batch/workforce.js';
import type { Client, Input, InputFile } from './client.js';
import type { Task } from './connection.js';
import {
  formatsOf,
  JOBS,
  type JobContext,
  type Plan,
  type Product,
  type Result,
  type ResultFile,
} from './job.js';
import { toJson } from './json.js';
import { loadJob } from './load-job.js';
import { stampOf, type Stamp } from './receipt.js';
import type { Origin, Place } from './save-result.js';
import { Turns } from './turns.js';

/** One mesh's work, as it is sent to a worker. Plain data. */
export interface MeshTask<Source> extends Input<Source> {
  /** Absent when nothing is saved. */
  place?: Place;
}

/** A mesh's result, while its shape is still there. `saveResult` takes it as it is. */
export interface Made {
  mesh: Mesh;
  result: Result & { file: string };
  /** The result as one line. */
  readonly json: string;
  readonly files: AsyncIterable<ResultFile> | ResultFile[];
  origin: Origin;
  /** What the user should know of the back end that it ran on. */
  advice?: string | null;
}

const ON_CPU: Grant = { on: 'cpu' };

const stampSibling = async (of: InputFile, sibling: string, flag?: string): Promise<Stamp> => ({
  ...(await stampOf(of.sibling(sibling))),
  flag,
  sibling,
});

/** Carries out a plan on the meshes that it is sent. Each of a batch's threads has one. */
export class JobWorker<Source> {
  /** The last of a kind is the one in use. An earlier GPU has been lost, but its meshes may not have noticed. */
  private readonly backends: Backend[] = [];
  private readonly turns = new Turns();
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

  /** Opens a back end for the meshes that are granted its kind. Without one, a mesh gets a back end of its own. */
  async open(options: BackendOptions): Promise<string | null> {
    if (JOBS[this.plan.job].solvesNothing) return null;
    const backend = await createBackend(options);
    this.backends.push(backend);
    return backend.advice ?? null;
  }

  /** Reads the mesh and computes its result, which `use` then saves, or turns into what is sent back. */
  async run<Report>(
    task: MeshTask<Source>,
    control: Task,
    use: (made: Made) => Promise<Report>,
  ): Promise<Report> {
    const endTurn = await this.turns.take();
    try {
      control.signal?.throwIfAborted();
      const job = await loadJob(this.plan.job);
      const { mesh, given, stamps, start, read } = await this.read(task);
      const vertices = mesh.positions.length / 3;
      const options = job.withDefaults?.(given) ?? given;
      const { solvesNothing } = JOBS[this.plan.job];
      const grant =
        (!solvesNothing && (await control.reserve?.(estimateMemory(vertices, options)))) || ON_CPU;
      const compute = (on: Grant['on'], signal = control.signal) => {
        const backend = this.backends.findLast(({ kind }) => kind === on);
        const { onProgress } = control;
        return job.compute(
          mesh,
          { ...options, backend: backend ?? on, threads: grant.threads, signal, onProgress },
          this.contextOf(task, backend),
        );
      };
      if (grant.on === 'gpu') endTurn();
      const product = await (grant.on === 'gpu'
        ? this.onGpu(compute, grant, control.signal)
        : compute(grant.on));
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
          advice: product.advice,
        });
      } finally {
        product.dispose?.();
      }
    } finally {
      endTurn();
    }
  }

  dispose(): void {
    const kept = [...this.kept.values()].map(async (made) => (await made).dispose());
    const disposeBackends = () => this.backends.forEach((backend) => backend.dispose());
    if (kept.length === 0) disposeBackends();
    else void Promise.allSettled(kept).then(disposeBackends);
  }

  private async read(task: MeshTask<Source>) {
    const { client } = this;
    const file = client.fileOf(task);
    const optionFiles = Object.entries(client.optionFilesOf?.(task) ?? {});
    const stamps = task.place ? [stampOf(file), ...optionFiles.map(this.stampOption)] : [];
    // Before reading: a file that changes meanwhile must not count as done.
    await Promise.all(stamps);
    const start = performance.now();
    const mesh = await client.readMesh(
      task,
      (sibling) => task.place && stamps.push(stampSibling(file, sibling)),
    );
    const given = { ...this.options, ...(await client.readOptions?.(task)) };
    return { mesh, given, stamps, start, read: performance.now() - start };
  }

  /** A mesh that has waited too long for the device is computed on the CPU as well, once that has nothing else to do. */
  private async onGpu(
    compute: (on: Grant['on'], signal?: AbortSignal) => Promise<Product<Result>>,
    { patience }: Grant,
    signal?: AbortSignal,
  ): Promise<Product<Result>> {
    const race = new AbortController();
    const either = AbortSignal.any([race.signal, ...(signal ? [signal] : [])]);
    const onCpu = async () => {
      const endTurn = await this.turns.take(true);
      try {
        either.throwIfAborted();
        return await compute('cpu', either);
      } finally {
        endTurn();
      }
    };
    let timer: ReturnType<typeof setTimeout> | undefined;
    this.turns.inBackground++;
    try {
      return await new Promise((resolve, reject) => {
        let isDecided = false;
        const finish = (product: Product<Result>) => {
          if (isDecided) return product.dispose?.();
          isDecided = true;
          resolve(product);
        };
        const fail = (error: unknown) => {
          isDecided = true;
          reject(error);
        };
        compute('gpu', either).then(finish, fail);
        if (patience !== undefined)
          timer = setTimeout(
            () => onCpu().then(finish, () => signal?.aborted && fail(signal.reason)),
            patience,
          );
      });
    } finally {
      this.turns.inBackground--;
      clearTimeout(timer);
      race.abort();
    }
  }

  private contextOf(task: MeshTask<Source>, backend: Backend | undefined): JobContext {
    const { plan, client } = this;
    return {
      flags: { ...plan.flags, format: formatsOf(plan) },
      file: task.file,
      saves: task.place !== undefined,
      optionMesh: async (flag) => {
        const file = client.optionFilesOf?.(task)[flag];
        if (!file || !client.readOptionMesh) throw new Error(`The ${client.kind} was given no ${flag}.`);
        return client.readOptionMesh(
          flag,
          (sibling) => task.place && this.optionSiblings.push(stampSibling(file, sibling, flag)),
        );
      },
      optionFile: async (flag) => client.readOptionFile?.(flag, task),
      once: (make) => this.once(backend, make),
    };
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
