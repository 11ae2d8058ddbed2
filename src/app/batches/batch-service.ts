import { checkOptions, DEFAULTS, type Description } from '../../index.js';
import type { Client, Folder } from '../../jobs/client.js';
import { receiveTask } from '../../jobs/connection.js';
import { endsBatch, JobBatch, type JobBatchOptions } from '../../jobs/job-batch.js';
import { THUMBNAIL_SUFFIX } from '../../jobs/receipt.js';
import { saveResult, type Store } from '../../jobs/save-result.js';
import type { DetectResult } from '../../jobs/shape-jobs.js';
import { isDeviceLoss } from '../../support/errors.js';
import { baseName } from '../ui/format.js';
import type { Rgb } from '../viewer/paint.js';
import { regionColors, regionMask, type Labelling } from '../viewer/region-paint.js';
import { readSource } from '../workers/read-source.js';
import { APP_CLIENT, planOf } from './app-client.js';
import { HandleFolder } from './handle-folder.js';
import { machineFor, type FileWorker } from './machine.js';
import { pathChecker } from './places.js';
import { SearchableBatch } from './searchable-batch.js';
import { drawThumbnail } from './thumbnails.js';
import type { BatchEvent, BatchInput, Destination, FileOutcome, Recipe } from './types.js';
import { ZipFolder } from './zip-folder.js';

const PAPER_DESCRIPTOR = 'sihks';

type Hooks = JobBatchOptions<BatchInput, FileWorker, null>;
type Found = Labelling & Pick<DetectResult, 'description' | 'timings'>;

/** Runs one batch: hands its meshes to other workers, saves what they make, and keeps the index that Match searches. */
export class BatchService {
  private readonly searchable = new SearchableBatch();
  /** The whole queue, by path. */
  private readonly queue = new Map<string, BatchInput>();
  private readonly inputNames = new Set<string>();
  private recipe!: Recipe;
  private store!: Store<BatchInput>;
  private emit!: (event: BatchEvent) => void;
  /** Settles when the page has had every event so far. */
  private delivered: unknown;
  private round: JobBatch<BatchInput, FileWorker, null> | undefined;
  private paused = false;

  async open(
    recipe: Recipe,
    destination: Destination,
    onEvent: (event: BatchEvent) => unknown,
  ): Promise<void> {
    checkOptions(recipe.options);
    this.recipe = recipe;
    this.emit = (event) => void (this.delivered = onEvent(event));
    const folder: Folder =
      destination instanceof Map
        ? new ZipFolder(destination, (name, file) => this.emit({ kind: 'packed', name, file }))
        : new HandleFolder(destination.handle, destination.path, (name) => this.inputNames.has(name));
    const isOnDisk = await pathChecker();
    const whereIs: Client<BatchInput>['whereIs'] = async (path) =>
      this.queue.has(path) || path.startsWith('sample:') || (await isOnDisk(path)) ? 'other' : 'gone';
    this.store = { client: { ...APP_CLIENT, whereIs }, folder, plan: planOf(recipe) };
  }

  /** Works through these meshes. Those that are added meanwhile come with the next call. */
  run(inputs: BatchInput[], port: MessagePort): Promise<void> {
    return receiveTask(port, async ({ signal }) => {
      for (const input of inputs) {
        this.queue.set(input.path, input);
        this.inputNames.add(baseName(input.source.name));
      }
      const round = (this.round = new JobBatch(
        inputs.map((input) => ({ source: input, file: input.source.name })),
        {
          ...this.store,
          machine: machineFor(this.recipe, signal),
          run: this.compute,
          revive: this.revive,
          signal,
          onProgress: ({ throughput }) => this.emit({ kind: 'rate', throughput }),
        },
      ));
      round.setPaused(this.paused);
      try {
        for await (const ended of round) {
          if (ended.status !== 'failed') continue;
          if (endsBatch(ended.error)) throw ended.error;
          this.announce(ended.item.source.path, { name: ended.item.name, error: ended.error.message });
        }
      } finally {
        if (round.methodNote) this.emit({ kind: 'note', text: round.methodNote });
        await this.delivered;
      }
    });
  }

  remove(path: string): void {
    this.queue.delete(path);
    this.searchable.remove(path);
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    this.round?.setPaused(paused);
  }

  search(description: Description, region: number, excluded: string | undefined) {
    return this.searchable.search(description, region, excluded);
  }

  /** A thumbnail of all regions, or with one in colour. The mesh is read again, as none is kept. */
  async picture({ source, path }: BatchInput, only?: { region: number; color: Rgb }) {
    const found = this.searchable.labelling(path);
    if (!found) return undefined;
    const labels = only ? regionMask(found, only.region) : found.labels;
    const palette = only ? [only.color] : regionColors(found.regions);
    return drawThumbnail(await readSource(source), source.name, labels, palette);
  }

  private readonly compute: Hooks['run'] = async (task, worker, control) => {
    const { place, source: input } = task;
    const { path } = input;
    if (!place || !this.queue.has(path)) return null;
    this.emit({ kind: 'started', path });
    try {
      const made = await worker.call(control, (service, port) => service.run(task, port));
      if (!this.queue.has(path)) return null;
      const { name } = await saveResult(this.store, place, made);
      this.announceResult(path, made.found, {
        name,
        vertices: made.origin.vertices,
        thumbnail: made.thumbnail,
      });
      return null;
    } catch (error) {
      // The engine reports in the batch's order. The page hears at once of what will not be tried again.
      if (error instanceof Error && !control.signal?.aborted && !isDeviceLoss(error) && !endsBatch(error))
        this.announce(path, { name: place.name, error: error.message });
      throw error;
    }
  };

  private readonly revive: Hooks['revive'] = async ({ name, vertices, result }, { source: { path } }) => {
    const found = result as unknown as Found;
    const { descriptor, preset } = this.recipe.options;
    const wanted = descriptor ?? (preset === 'paper' ? PAPER_DESCRIPTOR : DEFAULTS.descriptor);
    if (found.description && found.description.options.descriptor !== wanted) return undefined;
    const png = await this.store.folder.read(name + THUMBNAIL_SUFFIX);
    const thumbnail = png?.length ? new Blob([png as BlobPart], { type: 'image/png' }) : undefined;
    this.announceResult(path, found, { name, vertices, thumbnail, resumed: true });
    return null;
  };

  private announceResult(path: string, found: Found, outcome: FileOutcome): void {
    if (!this.queue.has(path)) return;
    const searchable = this.searchable.add(path, found);
    this.announce(path, {
      ...outcome,
      regions: found.regions.length,
      milliseconds: found.timings.total,
      searchable,
    });
  }

  private announce(path: string, outcome: FileOutcome): void {
    if (this.queue.has(path)) this.emit({ kind: 'ended', path, outcome });
  }
}
