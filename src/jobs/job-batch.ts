// A job on many meshes: their names, what is there already, and who computes the rest.
import { outputNames, type BatchOutcome, type BatchProgress } from '../batch/index.js';
import { Queue } from '../batch/run-batch.js';
import { Workforce, type Hand, type Machine } from '../batch/workforce.js';
import { MeshMserError } from '../index.js';
import type { Client, Folder, Input } from './client.js';
import type { Task } from './connection.js';
import type { MeshTask } from './job-worker.js';
import { JOBS, type Plan } from './job.js';
import { ResultStore, type Kept } from './result-store.js';
import type { Place } from './save-result.js';

export type { Hand, Machine };

export interface JobBatchOptions<Source, Worker extends Hand, Report> {
  plan: Plan;
  client: Client<Source>;
  /** Without one, nothing is saved or found. */
  folder?: Folder;
  machine: Machine<Worker>;
  /** Has the worker's `JobWorker` run the task, and sees to it that `saveResult` gets what was made. */
  run(task: MeshTask<Source>, worker: Worker, control: Task & { index: number }): Promise<Report>;
  /** The report of a result that an earlier run left, or nothing to have it made again. Asked only under `resume`. */
  revive(kept: Kept, input: Input<Source>, index: number): Report | undefined | Promise<Report | undefined>;
  signal?: AbortSignal;
  onProgress?(progress: BatchProgress): void;
}

const FOLDER_FAULTS = ['ENOSPC', 'EDQUOT', 'EROFS', 'EACCES', 'EEXIST', 'ENOTDIR'];

/** Whether the fault lies with the options or the whole folder, so that every further mesh would fail alike. */
export function endsBatch(error: Error): boolean {
  if (!(error instanceof MeshMserError)) return false;
  const { code = '' } = (error.cause ?? {}) as { code?: string };
  return (
    error.code === 'incompatible-options' || (error.code === 'write-failed' && FOLDER_FAULTS.includes(code))
  );
}

/** Iterate once, to run it. Outcomes arrive in the inputs' order; leaving the loop cancels the rest. */
export class JobBatch<Source, Worker extends Hand, Report> {
  /** This shard's. Shards take turns, so that each gets its share of any run of large meshes. */
  readonly inputs: readonly Input<Source>[];
  private readonly everyInput: readonly Input<Source>[];
  private store: ResultStore<Source> | undefined;
  private queue: { pause(): void; resume(): void } | undefined;
  private paused = false;
  /** What the user should know of the back end, once a mesh has been computed. */
  backendNote: () => string | null = () => null;

  constructor(
    sources: readonly Omit<Input<Source>, 'name'>[],
    private readonly options: JobBatchOptions<Source, Worker, Report>,
  ) {
    const names = outputNames(sources.map(({ file }) => file.replace(/^sample:/, '')));
    const { index = 1, count = 1 } = options.plan.flags.shard ?? {};
    this.everyInput = sources.map((source, at) => ({ ...source, name: names[at] }));
    this.inputs = this.everyInput.filter((_, at) => at % count === index - 1);
  }

  /** One sentence on the stored results that were made again because a method has changed, if any were. */
  get methodNote(): string | null {
    const { results = 0, methods = [] } = this.store?.outdated ?? {};
    if (results === 0) return null;
    const subject =
      results === 1 ? '1 result of another version was' : `${results} results of another version were`;
    return `${subject} made again, as the method has changed (${[...methods].join(', ')}).`;
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    if (paused) this.queue?.pause();
    else this.queue?.resume();
  }

  /** An outcome's `item` has the name that the folder gave it. */
  async *[Symbol.asyncIterator](): AsyncGenerator<BatchOutcome<Input<Source>, Report>> {
    const { plan, client, folder, machine, signal, onProgress } = this.options;
    const { inputs } = this;
    const places = new Map<number, Promise<Place | undefined>>();
    const placeOf = (index: number) => {
      if (!places.has(index)) places.set(index, Promise.resolve(this.store?.placeOf(inputs[index])));
      return places.get(index);
    };
    const backends = JOBS[plan.job].solvesNothing ? { backend: 'cpu' as const } : plan.flags;
    const workforce = new Workforce(machine, inputs.length, backends);
    const { workers, jobsPerWorker, createWorker, admits } = workforce;
    this.backendNote = () => workforce.note;
    let finished = false;
    try {
      this.store = folder && (await ResultStore.open({ client, folder, plan }, inputs, this.everyInput));
      const queue = new Queue<Input<Source>, Report, Worker>(inputs, {
        workers,
        jobsPerWorker,
        createWorker,
        admits,
        memoryBudget: machine.memory,
        signal,
        onProgress,
        findResult: async (input, index) => {
          const place = await placeOf(index);
          const kept = place && plan.flags.resume ? await this.store?.find(input, place) : undefined;
          return kept && this.options.revive(kept, input, index);
        },
        run: async (input, worker, job) => {
          const place = await placeOf(job.index);
          return workforce.assign(worker, job, (control) =>
            this.options.run({ ...input, place }, worker, control),
          );
        },
      });
      this.queue = queue;
      this.setPaused(this.paused);
      for await (const outcome of queue) {
        const place = await placeOf(outcome.index)?.catch(() => undefined);
        places.delete(outcome.index);
        yield { ...outcome, item: { ...outcome.item, name: place?.name ?? outcome.item.name } };
      }
      finished = true;
    } finally {
      workforce.dispose();
      // Claims that cannot be withdrawn are as those of a killed run, and no reason to fail.
      await this.store?.close(finished ? inputs : []).catch(() => undefined);
    }
  }
}
