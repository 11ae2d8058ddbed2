import { wrap, type Remote } from 'comlink';
import { MeshMserError, type TaskOptions } from '../../index.js';
import { sendTask } from './task-port.js';
import type { Services } from './worker.js';

/** A worker's service, and the end of it. */
export class Connection<Service> {
  readonly service: Remote<Service>;
  private readonly ended = new AbortController();

  constructor(private readonly worker: Worker) {
    this.service = wrap<Service>(worker);
    // The likeliest cause, and the code on which a batch replaces its worker.
    const failure = new MeshMserError(
      'out-of-memory',
      'A worker has stopped, or could not be loaded. Reload the page.',
    );
    worker.addEventListener('error', () => this.ended.abort(failure));
  }

  /** Calls a method that takes a task's port. It rejects if the worker dies, which would otherwise never answer. */
  async call<Result>(
    task: TaskOptions,
    method: (service: Remote<Service>, port: MessagePort) => Promise<Result>,
  ): Promise<Result> {
    const { signal } = this.ended;
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const fail = () => reject(signal.reason);
      signal.addEventListener('abort', fail);
      sendTask(task, (port) => method(this.service, port))
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', fail));
    });
  }

  /** Gives back all of the worker's memory, WebAssembly's included. */
  dispose(): void {
    this.worker.terminate();
    this.ended.abort();
  }
}

export function startWorker<Name extends keyof Services>(name: Name): Connection<Services[Name]> {
  return new Connection(new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name }));
}
