import { checkValue, withMethods } from '../support/check-options.js';
import type { BatchWorker } from './types.js';

export interface Lease<Worker> {
  worker: Worker;
  /** With `retire`, later jobs get a new worker, and this one is disposed of when its last job lets go. */
  release(retire: boolean): void;
}

/** A worker's jobs: those under way, and those of them that have yet to reserve their memory. */
export interface Load {
  running: number;
  unreserved: number;
}

interface Tenure<Worker> {
  worker: Promise<Worker>;
  jobs: number;
}

/** Holds one worker at a time, made on demand and shared by the jobs that run on it. */
export class WorkerSlot<Worker extends BatchWorker> {
  readonly load: Load = { running: 0, unreserved: 0 };
  /** The jobs that are to be tried again, each with the worker to itself. */
  readonly suspects: unknown[] = [];
  private current: Tenure<Worker> | undefined;

  constructor(private readonly create: () => Worker | Promise<Worker>) {}

  private async make(): Promise<Worker> {
    const worker = await this.create();
    checkValue('What createWorker returns', worker, withMethods('an object with dispose', 'dispose'));
    return worker;
  }

  async lease(): Promise<Lease<Worker>> {
    const tenure = (this.current ??= { worker: this.make(), jobs: 0 });
    tenure.jobs++;
    const worker = await tenure.worker;
    const release = (retire: boolean) => {
      if (retire && this.current === tenure) this.current = undefined;
      if (--tenure.jobs === 0 && this.current !== tenure) worker.dispose();
    };
    return { worker, release };
  }

  /** Call it once every lease is released. */
  async dispose(): Promise<void> {
    const worker = await this.current?.worker.catch(() => undefined);
    this.current = undefined;
    worker?.dispose();
  }
}
