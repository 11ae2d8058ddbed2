// The batch study of `compare`: meshes a second on the cores, on the GPU, and on both. It runs the real engine, with
// the client's own workers, from file to result, and saves nothing.
import type { Hand } from '../batch/workforce.js';
import type { Comparison, TaskOptions } from '../index.js';
import { FORMATS } from '../stored/formats.js';
import type { Input } from './client.js';
import { messageOf } from './connection.js';
import { JobBatch, type JobBatchOptions } from './job-batch.js';

/** One way to run the batch. Flat, so that it is a line of a CSV file as it stands. */
export interface BatchRate {
  formatVersion: number;
  contender: keyof typeof BACKENDS;
  adapter: string | null;
  /** The adapter is a CPU that imitates a GPU, so this rate says nothing about a real one. */
  software: boolean;
  cores: number;
  /** How many were timed, after a warm-up, and how many of those the GPU solved. */
  meshes: number;
  meshesOnGpu: number;
  meshesPerSecond: number;
  /** From the start of the workers to the first result. */
  firstMilliseconds: number;
}

/** A comparison with its batch study. */
export type Studied = Comparison & { batches?: BatchRate[] };

/** `run` gives the `backend` of the mesh's result. */
export interface StudyOptions<Source, Worker extends Hand>
  extends
    Pick<JobBatchOptions<Source, Worker, string | undefined>, 'plan' | 'client' | 'machine' | 'run'>,
    TaskOptions {
  /** How long each way is timed. The warm-up takes half as long again. */
  seconds: number;
}

const BACKENDS = { cpu: 'cpu', gpu: 'gpu', both: 'auto' } as const;
export const STUDY_SECONDS = 2;
/** The meshes are repeated to make up so many, of which the time allows only the first. */
const MOST_MESHES = 5000;

/** Lets meshes start for a time, or up to a count, and ends when the last of them has. */
class Stretch {
  started = 0;
  ended = 0;
  onGpu = 0;
  readonly begin = performance.now();

  constructor(
    private readonly milliseconds: number,
    private readonly least: number,
    private readonly most: number,
  ) {}

  get isFull(): boolean {
    const isLate = performance.now() - this.begin >= this.milliseconds;
    return this.started >= this.most || (isLate && this.started >= this.least);
  }
}

async function measure<Source, Worker extends Hand>(
  sources: readonly Omit<Input<Source>, 'name'>[],
  { plan, seconds, run, client, machine, signal }: StudyOptions<Source, Worker>,
  backend: 'cpu' | 'gpu' | 'auto',
  isSoftware: boolean,
) {
  const { cores } = machine;
  // An imitation takes seconds for a mesh, and would be given dozens at once.
  const most = isSoftware && backend === 'gpu' ? cores : MOST_MESHES / 2;
  const warmUp = new Stretch(500 * seconds, cores, most);
  let stretch = warmUp;
  let isClosing = false;
  let firstMilliseconds = 0;
  let end: number | undefined;
  const repeated = Array.from({ length: MOST_MESHES }, (_, at) => sources[at % sources.length]);
  const batch: JobBatch<Source, Worker, unknown> = new JobBatch(repeated, {
    plan: { ...plan, flags: { ...plan.flags, backend } },
    client,
    machine,
    signal,
    revive: () => undefined,
    async run(...parameters) {
      const own = stretch;
      own.started++;
      if ((isClosing ||= own.isFull)) batch.setPaused(true);
      const ranOn = await run(...parameters);
      own.onGpu += Number(ranOn === 'gpu');
      firstMilliseconds ||= performance.now() - warmUp.begin;
      if (++own.ended < own.started || !isClosing || own !== stretch) return;
      if (own !== warmUp) return void (end = performance.now());
      stretch = new Stretch(1000 * seconds, cores, most);
      isClosing = false;
      batch.setPaused(false);
    },
  });
  let delivered = 0;
  for await (const outcome of batch) {
    if (outcome.status === 'failed') throw outcome.error;
    if (++delivered >= warmUp.started + stretch.started && end !== undefined) break;
  }
  const meshesPerSecond = (1000 * stretch.ended) / ((end ?? performance.now()) - stretch.begin);
  return { cores, meshes: stretch.ended, meshesOnGpu: stretch.onGpu, meshesPerSecond, firstMilliseconds };
}

/** Adds the rates of those ways whose contenders ran in `comparison`. One that fails is left out, with a note. */
export async function studyBatches<Source, Worker extends Hand>(
  comparison: Comparison,
  sources: readonly Omit<Input<Source>, 'name'>[],
  options: StudyOptions<Source, Worker>,
): Promise<Studied> {
  const rowOf = (name: string) => comparison.rows.find(({ contender }) => contender === name);
  const [gpu, cpu] = [rowOf('gpu'), rowOf('cpu-f32')];
  const ran = { cpu, gpu, both: cpu && gpu };
  const contenders = (['cpu', 'gpu', 'both'] as const).filter((contender) => ran[contender]);
  const batches: BatchRate[] = [];
  const notes = [...comparison.notes];
  for (const [at, contender] of contenders.entries()) {
    options.onProgress?.({
      stage: 'batch',
      fraction: at / contenders.length,
      detail: `a batch on ${contender}`,
    });
    const { adapter = null, software = false } = ran[contender] ?? {};
    try {
      const rate = await measure(sources, options, BACKENDS[contender], software);
      batches.push({ formatVersion: FORMATS.comparison.version, contender, adapter, software, ...rate });
    } catch (error) {
      options.signal?.throwIfAborted();
      notes.push(`The batch on ${contender} was left out where it failed: ${messageOf(error)}`);
    }
  }
  return { ...comparison, notes, batches };
}
