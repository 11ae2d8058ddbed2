import { batch, computed, signal } from '@preact/signals';
import { proxy } from 'comlink';
import { strToU8 } from 'fflate';
import { summaryCsv, type SummaryRow } from '../../batch/index.js';
import { EXPORT_FORMATS, type Description, type ExportFormat } from '../../index.js';
import { messageOf, type Connection } from '../../jobs/connection.js';
import { THUMBNAIL_SUFFIX } from '../../jobs/receipt.js';
import { writeSummary } from '../../jobs/summary.js';
import { sampleSource, type MeshSource } from '../state/sources.js';
import { download } from '../ui/download.js';
import { plural } from '../ui/format.js';
import type { Rgb } from '../viewer/paint.js';
import { startWorker } from '../workers/start-worker.js';
import { offeredSample, offerOf, type Offer } from './batch-inputs.js';
import { BatchQueue } from './batch-queue.js';
import type { BatchService } from './batch-service.js';
import { HandleFolder } from './handle-folder.js';
import { keepAwake } from './keep-awake.js';
import type { BatchEvent, BatchInput, Destination, Recipe } from './types.js';
import {
  claimFolder,
  keyOfFolder,
  readableItems,
  UnfinishedBatches,
  type UnfinishedBatch,
} from './unfinished-batch.js';
import { pack, zipOf, type PackedFile } from './zip-folder.js';

export const ZIP_FILE = 'mesh-mser-results.zip';
export const SUMMARY_FILE = 'summary.csv';
/** How long the batch's worker may take to finish its writing after Cancel. */
const PATIENCE_MILLISECONDS = 10_000;

export type Phase = 'ready' | 'running' | 'paused' | 'stopping' | 'finished' | 'stopped';

export interface Hit extends BatchInput {
  /** As much of the mesh's name as tells it from the others. */
  label: string;
  region: number;
  distance: number;
}

const inputOf = ({ source, path }: BatchInput): BatchInput => ({ source, path });

/** The page's side of a batch. It outlives the Batch view, and Match searches it. */
export class BatchRun {
  readonly queue = new BatchQueue();
  readonly entries = this.queue.entries;
  readonly phase = signal<Phase>('ready');
  /** Meshes a second. */
  readonly throughput = signal<number | null>(null);
  readonly folder = signal<FileSystemDirectoryHandle | null>(null);
  readonly formats = signal<ExportFormat[]>([]);
  /** How many meshes can be searched. */
  readonly indexed = computed(() => this.queue.counts.value.searchable);
  readonly problem = signal<string | null>(null);
  readonly notes = signal<readonly string[]>([]);
  readonly unfinished = new UnfinishedBatches();
  private readonly archive = new Map<string, PackedFile>();
  /** Of each mesh's files in the ZIP. None if the last run went into a folder. */
  private zippedSuffixes: string[] = [];
  private worker: Connection<BatchService> | null = null;
  private stop = new AbortController();
  /** Stores the running batch's queue, if it goes into a folder. */
  private remember: (() => Promise<void>) | null = null;

  get busy(): boolean {
    return ['running', 'paused', 'stopping'].includes(this.phase.value);
  }

  get hasZip(): boolean {
    return this.zippedSuffixes.length > 0;
  }

  async add(offer: Offer): Promise<void> {
    this.problem.value = null;
    try {
      this.notes.value = await this.queue.take(offer);
      await this.queueGrew();
    } catch (error) {
      if (!(error instanceof DOMException && error.name === 'AbortError'))
        this.problem.value = messageOf(error);
    }
  }

  addSources(samples: readonly MeshSource[]): void {
    this.queue.add(samples.map(offeredSample));
    void this.queueGrew();
  }

  /** Files that it has left in a folder stay there. */
  remove(path: string): void {
    this.queue.remove([path]);
    void this.worker?.service.remove(path);
    if (this.entries.value.length === 0 && !this.busy) this.clear();
    void this.remember?.();
  }

  clear(): void {
    this.reset('ready');
    this.queue.clear();
    this.archive.clear();
  }

  /** Starts, or carries on: results that are there already, in the folder or for the ZIP, are checked and kept. */
  async start(options: Recipe['options'], { save = true } = {}): Promise<void> {
    if (this.busy) return;
    const recipe = { options, formats: this.formats.value };
    const folder = save ? this.folder.value : null;
    this.reset('running');
    const exported = (['json', ...recipe.formats] as const).map((format) => EXPORT_FORMATS[format]);
    this.zippedSuffixes = folder ? [] : [THUMBNAIL_SUFFIX, ...exported];
    const { signal } = (this.stop = new AbortController());
    const running = new AbortController();
    keepAwake(running.signal);
    // Only a paused batch into a folder has nothing to lose.
    const guard = (event: Event) => (folder && this.phase.value === 'paused') || event.preventDefault();
    if (save) addEventListener('beforeunload', guard, { signal: running.signal });

    let problem: string | null = null;
    const report = (error: unknown) => void (problem ??= messageOf(error));
    const work = (destination: Destination) =>
      this.work(recipe, destination, signal).catch((error) => signal.aborted || report(error));
    // Whatever stops the batch, what is done is saved.
    if (folder) {
      await this.intoFolder(folder, recipe, running.signal, async (path) => {
        await work({ handle: folder, path });
        return problem === null;
      }).catch(report);
    } else {
      await work(this.archive);
      if (save) await this.saveZip().catch(report);
    }
    running.abort();
    batch(() => {
      for (const { working } of this.entries.value) working.value = false;
      this.problem.value = problem;
      this.phase.value =
        signal.aborted || problem ? 'stopped' : this.waiting().length > 0 ? 'ready' : 'finished';
    });
  }

  /** Sets up the batch that a reload cut short, and says whether it has all that it needs to start. */
  async restore(earlier: UnfinishedBatch): Promise<boolean> {
    this.clear();
    this.folder.value = earlier.folder;
    this.formats.value = earlier.recipe.formats;
    for (const { name, path } of earlier.files ?? []) this.queue.places.expectFile(name, path);
    this.addSources((earlier.samples ?? []).map(sampleSource));
    const items = await readableItems(earlier);
    if (items.length > 0) await this.add(offerOf(items));
    this.queue.remove(earlier.removed ?? []);

    const [path] = await this.queue.places.pathsOf([earlier.folder]);
    // Its record stays until the batch ends, unless the batch will write it under another key.
    if (earlier.key === keyOfFolder(path)) this.unfinished.withdraw(earlier.key);
    else await this.unfinished.forget(earlier.key);
    const missing = earlier.total - this.entries.value.length;
    if (missing > 0) {
      const meshes = plural(missing, 'mesh', 'meshes');
      this.problem.value = `The page cannot reopen ${meshes} by itself. Add or drop the same meshes again and start: those that are done will be kept.`;
    }
    return missing <= 0;
  }

  setPaused(paused: boolean): void {
    this.phase.value = paused ? 'paused' : 'running';
    void this.worker?.service.setPaused(paused);
  }

  cancel(): void {
    if (!this.busy) return;
    this.phase.value = 'stopping';
    this.stop.abort();
  }

  summary(): string {
    return summaryCsv(this.rows());
  }

  async saveZip(): Promise<void> {
    const rows = this.rows();
    if (rows.length === 0) return;
    const done = rows.filter(({ error }) => error === undefined);
    const names = new Set(done.flatMap(({ name }) => this.zippedSuffixes.map((suffix) => name + suffix)));
    const files = [...this.archive].filter(([name]) => names.has(name));
    download(ZIP_FILE, await zipOf([...files, [SUMMARY_FILE, pack(strToU8(summaryCsv(rows)))]]));
  }

  /** The nearest regions on meshes other than the query's own. */
  async search(description: Description, region: number, own: MeshSource): Promise<Hit[]> {
    const excluded = (await this.queue.find(own))?.path;
    const hits = await this.worker?.call({}, (service) => service.search(description, region, excluded));
    return (hits ?? []).flatMap((hit) => {
      const source = this.queue.get(hit.path)?.source;
      return source ? { ...hit, source, label: this.queue.labels.value.get(hit.path) ?? source.name } : [];
    });
  }

  /** A thumbnail of all regions, or with one in colour. */
  async picture(mesh: BatchInput, only?: { region: number; color: Rgb }): Promise<Blob | undefined> {
    return this.worker?.call({}, (service) => service.picture(inputOf(mesh), only));
  }

  /** One for each tile that has ended. */
  private rows(): SummaryRow[] {
    return this.entries.value.flatMap(({ source, outcome }) =>
      outcome.value ? { ...outcome.value, file: source.name } : [],
    );
  }

  private waiting(): BatchInput[] {
    return this.entries.value.filter(({ outcome }) => !outcome.value).map(inputOf);
  }

  private async queueGrew(): Promise<void> {
    if (this.phase.value === 'finished') this.phase.value = 'ready';
    await this.remember?.();
  }

  /** Holds the folder for this tab, and remembers the batch until `work` says that it has come to its end. */
  private async intoFolder(
    folder: FileSystemDirectoryHandle,
    recipe: Recipe,
    running: AbortSignal,
    work: (path: string) => Promise<boolean>,
  ): Promise<void> {
    const [path] = await this.queue.places.pathsOf([folder]);
    const key = keyOfFolder(path);
    if (!(await claimFolder(key, running)))
      throw new Error(
        `Another tab is running a batch into “${folder.name}”. Wait for it, or choose another folder.`,
      );
    this.remember = () =>
      this.unfinished.remember(key, { folder, recipe, removed: [...this.queue.removed] }, this.entries.value);
    await this.remember();
    const hasEnded = await work(path);
    this.remember = null;
    const rows = this.rows();
    if (rows.length > 0) await writeSummary(new HandleFolder(folder, path), rows);
    if (hasEnded) await this.unfinished.forget(key);
  }

  private async work(recipe: Recipe, destination: Destination, signal: AbortSignal): Promise<void> {
    const worker = (this.worker = startWorker<BatchService>('batch', PATIENCE_MILLISECONDS));
    const onEvent = proxy((event: BatchEvent) => worker === this.worker && this.record(event));
    await worker.call({ signal }, (service) => service.open(recipe, destination, onEvent));
    void worker.service.setPaused(this.phase.value === 'paused');
    const cancelled = new Promise((resolve) => signal.addEventListener('abort', resolve));
    for (;;) {
      if (this.waiting().length === 0) await Promise.race([this.queue.listed(), cancelled]);
      const inputs = this.waiting();
      if (inputs.length === 0) break;
      await worker.call({ signal }, (service, port) => service.run(inputs, port));
    }
    const { done, searchable } = this.queue.counts.value;
    if (done > searchable) {
      const results = plural(done - searchable, 'result');
      this.record({
        kind: 'note',
        text: `Match cannot search ${results} of the command or of another version.`,
      });
    }
  }

  private record(event: BatchEvent): void {
    if (event.kind === 'rate') this.throughput.value = event.throughput ?? this.throughput.value;
    else if (event.kind === 'packed') this.archive.set(event.name, event.file);
    else if (event.kind === 'note') this.notes.value = [...new Set([...this.notes.value, event.text])];
    else if (event.kind === 'ended') this.queue.record(event.path, event.outcome);
    else {
      const entry = this.queue.get(event.path);
      if (entry) entry.working.value = true;
    }
  }

  private reset(phase: Phase): void {
    this.worker?.dispose();
    this.worker = null;
    batch(() => {
      this.phase.value = phase;
      this.throughput.value = this.problem.value = null;
      this.notes.value = [];
      for (const { path } of this.entries.value) this.queue.record(path, null);
    });
  }
}
