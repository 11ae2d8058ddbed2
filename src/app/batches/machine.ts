// The workers that a batch, or a study of one, has in a browser.
import type { Remote } from 'comlink';
import type { Task } from '../../jobs/connection.js';
import type { Hand, Machine } from '../../jobs/job-batch.js';
import { startWorker } from '../workers/start-worker.js';
import type { FileService } from './file-service.js';
import type { Recipe } from './types.js';

/** Each worker holds its own copy of the library, so the gain ends before a large machine's cores do. */
const MOST_WORKERS = 16;
/** Browsers do not tell how much memory is free. A mesh that needs more than this runs alone. */
const MEMORY_BUDGET = 2 ** 31;

export interface FileWorker extends Hand {
  call<Result>(
    task: Task,
    method: (service: Remote<FileService>, port: MessagePort) => Promise<Result>,
  ): Promise<Result>;
}

export const machineFor = (recipe: Recipe, signal: AbortSignal): Machine<FileWorker> => ({
  cores: Math.min(navigator.hardwareConcurrency, MOST_WORKERS),
  memory: MEMORY_BUDGET,
  start() {
    const connection = startWorker<FileService>('file', 0);
    void connection.service.follow(recipe);
    return {
      call: (task, method) => connection.call(task, method),
      open: (options) => connection.call({ signal }, (service) => service.open(options)),
      dispose: () => connection.dispose(),
    };
  },
});
