import { proxy } from 'comlink';
import { outputNames, runBatch, summaryCsv, type Batch, type BatchJob } from '../../batch/index.js';
import { checkOptions, MeshMserError, type Description } from '../../index.js';
import type { MeshSource } from '../state/sources.js';
import { toDisplayMesh } from '../viewer/display-mesh.js';
import type { Rgb } from '../viewer/paint.js';
import { readSource } from '../workers/read-source.js';
import { regionColors, regionPaint } from '../viewer/region-paint.js';
import type { Connection } from '../workers/start-worker.js';
import { messageOf, receiveTask } from '../workers/task-port.js';
import type { FileService } from './file-service.js';
import { FolderOutput, ZipOutput, type Output } from './outputs.js';
import { SearchableBatch } from './searchable-batch.js';
import type { Thumbnails } from './thumbnails.js';
import { findResult, THUMBNAIL_SUFFIX, type FileResult } from './stored-result.js';
import type { BatchEnd, BatchEvent, BatchPlan, FileOutcome } from './types.js';
import { chooseWorkforce } from './workforce.js';

const SUMMARY_FILE = 'summary.csv';

/** Runs one batch: hands its meshes to other workers, saves what they make, and keeps the index that Match searches. */
export class BatchService {
  private readonly searchable = new SearchableBatch();
  private thumbnails: Thumbnails | undefined;
  private batch: Batch<MeshSource, FileOutcome> | null = null;
  private paused = false;

  run(plan: BatchPlan, events: MessagePort, port: MessagePort): Promise<BatchEnd> {
    return receiveTask(port, async ({ signal }) => {
      const output = plan.folder ? new FolderOutput(plan.folder) : new ZipOutput();
      const rows: FileOutcome[] = [];
      let error: string | null = null;
      try {
        await this.work(plan, output, signal, (event) => {
          if (event.kind === 'ended') rows[event.index] = event.outcome;
          events.postMessage(event);
        });
      } catch (thrown) {
        if (!signal.aborted) error = messageOf(thrown);
      }
      // Whatever stopped the batch, what is done is kept.
      if (rows.length === 0) return { zip: null, summary: null, error };
      const summary = summaryCsv(rows.filter(Boolean));
      const zip = await output.close(SUMMARY_FILE, new Blob([summary])).catch((thrown) => {
        error ??= messageOf(thrown);
        return null;
      });
      return { zip, summary, error };
    });
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    if (paused) this.batch?.pause();
    else this.batch?.resume();
  }

  search(description: Description, region: number, excludedMesh: number) {
    return this.searchable.search(description, region, excludedMesh);
  }

  /** A thumbnail with one region in colour. The mesh is read again, as none is kept. */
  async portrait(source: MeshSource, { mesh, region }: { mesh: number; region: number }, color: Rgb) {
    const mask = this.searchable.mask(mesh, region);
    const display = toDisplayMesh(await readSource(source), source.name);
    return (
      mask &&
      this.thumbnails?.draw(display, { kind: 'regions', values: mask, borders: mask, palette: [color] })
    );
  }

  private async work(
    plan: BatchPlan,
    output: Output,
    signal: AbortSignal,
    emit: (event: BatchEvent) => void,
  ) {
    const { sources, options, formats } = plan;
    checkOptions(options);
    const recipe = { options, formats };
    const names = outputNames(sources.map(({ name }) => name));
    this.thumbnails = new (await import('./thumbnails.js')).Thumbnails();

    // The engine reports in the batch's order. The page hears of each result at once, not after a slower mesh's.
    const announce = (index: number, { outcome, searchable }: FileResult) => {
      if (searchable) this.searchable.add(index, searchable);
      emit({ kind: 'ended', index, outcome, indexed: this.searchable.size });
      return outcome;
    };

    const run = async (
      source: MeshSource,
      worker: Connection<FileService>,
      { index, signal, reserve }: BatchJob,
    ) => {
      emit({ kind: 'started', index });
      const { made, failure } = await worker.call({ signal }, async (service, port) =>
        service.run(source, recipe, proxy(reserve), port),
      );
      if (!made) throw new MeshMserError(failure.code, failure.message);
      const { vertices, labels, regions, milliseconds, description } = made;
      const name = names[index];
      const thumbnail = await this.thumbnails?.draw(made.display, regionPaint(made, regionColors(regions)));
      if (thumbnail) await output.write(name + THUMBNAIL_SUFFIX, thumbnail);
      for (const [suffix, content] of made.files) await output.write(name + suffix, content);
      const outcome = { file: source.name, name, vertices, regions: regions.length, milliseconds, thumbnail };
      return announce(index, { outcome, searchable: { labels, regions, description } });
    };

    this.batch = runBatch(sources, {
      ...(await chooseWorkforce(sources.length, options)),
      signal,
      run,
      async findResult(source, index) {
        const result = await findResult(output, source, names[index], recipe);
        return result && announce(index, result);
      },
      onProgress: (progress) => emit({ kind: 'progress', progress }),
    });
    this.setPaused(this.paused);
    for await (const ended of this.batch) {
      if (ended.status !== 'failed') continue;
      const { index, item, error } = ended;
      announce(index, { outcome: { file: item.name, name: names[index], error: error.message } });
      // Every further mesh would be computed, and then fail alike.
      if (error instanceof MeshMserError && error.code === 'write-failed') throw error;
    }
  }
}
