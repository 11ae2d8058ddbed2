import { transfer } from 'comlink';
import type { BackendOptions } from '../../index.js';
import { receiveTask } from '../../jobs/connection.js';
import { JobWorker, type MeshTask } from '../../jobs/job-worker.js';
import type { ResultFile } from '../../jobs/job.js';
import { THUMBNAIL_SUFFIX } from '../../jobs/receipt.js';
import type { DetectResult } from '../../jobs/shape-jobs.js';
import { regionColors } from '../viewer/region-paint.js';
import { APP_CLIENT, planOf } from './app-client.js';
import { drawThumbnail } from './thumbnails.js';
import type { BatchInput, Recipe } from './types.js';

/**
 * One of a batch's workers: it turns meshes into the contents of their result files. It writes nothing, so Cancel
 * simply ends it, and it spends no time on reporting progress or listening for an abort.
 */
export class FileService {
  private worker!: JobWorker<BatchInput>;

  /** The first call. */
  follow(recipe: Recipe): void {
    this.worker = new JobWorker(planOf(recipe), APP_CLIENT, recipe.options);
  }

  open(options: BackendOptions) {
    return this.worker.open(options);
  }

  /** For a study: makes no files, and tells only which back end did the work. */
  rehearse(task: MeshTask<BatchInput>, port: MessagePort) {
    return receiveTask(port, ({ reserve }) =>
      this.worker.run(task, { reserve }, async ({ result }) => result.backend),
    );
  }

  run(task: MeshTask<BatchInput>, port: MessagePort) {
    return receiveTask(port, ({ reserve }) =>
      this.worker.run(task, { reserve }, async ({ mesh, result, json, files: exported, origin }) => {
        const { labels, regions, description, timings } = result as unknown as DetectResult;
        const thumbnail = await drawThumbnail(mesh, task.file, labels, regionColors(regions));
        const files: ResultFile[] = [[THUMBNAIL_SUFFIX, new Uint8Array(await thumbnail.arrayBuffer())]];
        for await (const file of exported) files.push(file);
        const found = { labels, regions: regions.map(({ parent }) => ({ parent })), description, timings };
        const buffers = files.map(([, content]) => content.buffer);
        return transfer({ json, files, origin, found, thumbnail }, buffers);
      }),
    );
  }
}
