import { batch, signal, type Signal } from '@preact/signals';
import { transfer } from 'comlink';
import type { BatchProgress } from '../../batch/index.js';
import type { Description, ExportFormat } from '../../index.js';
import { isResultName } from '../../support/result-names.js';
import { listMeshes, type MeshSource, type Picked } from '../state/sources.js';
import { download } from '../ui/download.js';
import type { Rgb } from '../viewer/paint.js';
import { startWorker, type Connection } from '../workers/start-worker.js';
import { messageOf } from '../workers/task-port.js';
import type { BatchService } from './batch-service.js';
import { keepAwake } from './keep-awake.js';
import type { BatchEnd, BatchEvent, FileOutcome, Recipe } from './types.js';
import {
  forgetBatch,
  recallBatch,
  regainAccess,
  rememberBatch,
  type UnfinishedBatch,
} from './unfinished-batch.js';

export const ZIP_FILE = 'mesh-mser-results.zip';

export type Phase = 'ready' | 'running' | 'paused' | 'stopping' | 'finished' | 'stopped';

/** Each has its own signals, so that one mesh's news redraws one tile of thousands. */
export interface Entry {
  source: MeshSource;
  working: Signal<boolean>;
  outcome: Signal<FileOutcome | null>;
}

export interface Hit {
  source: MeshSource;
  /** The mesh's position in the batch. */
  mesh: number;
  region: number;
  distance: number;
}

const isResultFile = ({ name }: MeshSource) => isResultName(name);

/** The page's side of a batch. It outlives the Batch view, and Match searches it. */
export class BatchRun {
  readonly entries = signal<readonly Entry[]>([]);
  readonly phase = signal<Phase>('ready');
  readonly progress = signal<BatchProgress | null>(null);
  readonly folder = signal<FileSystemDirectoryHandle | null>(null);
  readonly formats = signal<ExportFormat[]>([]);

  /** How many meshes can be searched. */
  readonly indexed = signal(0);
  readonly end = signal<BatchEnd | null>(null);
  readonly problem = signal<string | null>(null);
  readonly unfinished = signal<UnfinishedBatch | null>(null);
  private picked: Picked[] = [];
  private worker: Connection<BatchService> | null = null;
  private stop = new AbortController();

  constructor() {
    void recallBatch().then((unfinished) => (this.unfinished.value = unfinished));
  }

  get busy(): boolean {
    return ['running', 'paused', 'stopping'].includes(this.phase.value);
  }

  async add(picked: Picked[]): Promise<void> {
    const found = await listMeshes(picked);
    if (this.busy)
      return void (this.problem.value = 'A batch is under way. Add more files when it has ended.');
    // An earlier batch may have left its coloured meshes among the inputs.
    const inputs = found.every(isResultFile) ? found : found.filter((source) => !isResultFile(source));
    if (inputs.length === 0) return void (this.problem.value = 'There are no mesh files in that folder.');
    this.addSources(inputs);
    this.picked.push(...picked);
  }

  /** Adds to a queue that has not run; after a run, it starts a new one. */
  addSources(sources: readonly MeshSource[]): void {
    if (this.phase.value !== 'ready') this.clear();
    const entries = sources.map((source) => ({ source, working: signal(false), outcome: signal(null) }));
    this.entries.value = [...this.entries.value, ...entries];
    this.problem.value = null;
  }

  clear(): void {
    this.reset('ready');
    this.entries.value = [];
    this.picked = [];
  }

  async start(options: Recipe['options'], { save = true } = {}): Promise<void> {
    const recipe = { options, formats: this.formats.value };
    const folder = save ? this.folder.value : null;
    const sources = this.entries.value.map(({ source }) => source);
    this.reset('running');
    const worker = (this.worker = startWorker('batch'));
    const { signal } = (this.stop = new AbortController());
    const running = new AbortController();
    keepAwake(running.signal);
    // A ZIP lives only in this page until it is saved.
    if (!folder && save)
      addEventListener('beforeunload', (event) => event.preventDefault(), { signal: running.signal });
    if (folder) await rememberBatch({ picked: this.picked, total: sources.length, folder, recipe });

    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }: MessageEvent<BatchEvent>) => worker === this.worker && this.record(data);
    const end = await worker
      .call({ signal }, (service, port) =>
        service.run({ ...recipe, sources, folder }, transfer(port2, [port2]), port),
      )
      .catch((error): BatchEnd => ({
        zip: null,
        summary: null,
        error: signal.aborted ? null : messageOf(error),
      }));
    running.abort();
    if (folder && !end.error) await forgetBatch();
    batch(() => {
      if (folder) this.unfinished.value = null;
      this.end.value = end;
      this.problem.value = end.error;
      this.phase.value = signal.aborted || end.error ? 'stopped' : 'finished';
    });
    // Also after a cancel or an error: the next batch would drop what is done.
    if (end.zip && save) download(ZIP_FILE, end.zip);
  }

  /** Sets up the batch that a reload cut short, and says whether it has all that it needs to start. */
  async restore(unfinished: UnfinishedBatch): Promise<boolean> {
    if (!(await regainAccess(unfinished)))
      throw new Error('The batch needs its folders. Resume it again, and allow access.');
    this.clear();
    this.folder.value = unfinished.folder;
    this.formats.value = unfinished.recipe.formats;

    this.unfinished.value = null;
    await this.add(unfinished.picked);
    const complete = this.entries.value.length >= unfinished.total;
    if (!complete)
      this.problem.value = 'Add the same meshes again and start: those that are done will be skipped.';
    return complete;
  }

  async discardUnfinished(): Promise<void> {
    this.unfinished.value = null;
    await forgetBatch();
  }

  setPaused(paused: boolean): void {
    this.phase.value = paused ? 'paused' : 'running';
    void this.worker?.service.setPaused(paused);
  }

  cancel(): void {
    this.phase.value = 'stopping';
    this.stop.abort();
  }

  /** The nearest regions on meshes other than the query's own. */
  async search(description: Description, region: number, ownName: string): Promise<Hit[]> {
    const entries = this.entries.value;
    const own = entries.findIndex(({ source }) => source.name === ownName);
    const hits = (await this.worker?.call({}, (service) => service.search(description, region, own))) ?? [];
    return hits.map((hit) => ({ ...hit, source: entries[hit.mesh].source }));
  }

  async portrait(hit: Hit, color: Rgb): Promise<Blob | undefined> {
    return this.worker?.call({}, async (service) => service.portrait(hit.source, hit, color));
  }

  private record(event: BatchEvent): void {
    if (event.kind === 'progress') return void (this.progress.value = event.progress);
    const entry = this.entries.value[event.index];
    entry.working.value = event.kind === 'started';
    if (event.kind === 'started') return;
    entry.outcome.value = event.outcome;
    this.indexed.value = event.indexed;
  }

  private reset(phase: Phase): void {
    this.worker?.dispose();
    this.worker = null;
    batch(() => {
      this.phase.value = phase;
      this.progress.value = this.end.value = this.problem.value = null;
      this.indexed.value = 0;
      for (const { working, outcome } of this.entries.value) {
        working.value = false;
        outcome.value = null;
      }
    });
  }
}
