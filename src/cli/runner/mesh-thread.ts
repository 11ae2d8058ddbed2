import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { MeshMserError } from '../../index.js';
import { fromFailure, type FromThread, type ToThread } from './thread-messages.js';
import type { MeshReport, MeshTask, MeshWorker, Plan, TaskControl } from './types.js';

/** A thread with a back end of its own. It is asked to stop, never cut off, so that it leaves no partial file. */
export class MeshThread implements MeshWorker {
  private constructor(private readonly thread: Worker) {}

  static async start(script: URL, plan: Plan): Promise<MeshThread> {
    const thread = new Worker(script, { workerData: plan });
    await once(thread, 'message');
    return new MeshThread(thread);
  }

  async run(task: MeshTask, { signal, reserve }: TaskControl): Promise<MeshReport> {
    const abort = () => this.send({ kind: 'abort' });
    signal.addEventListener('abort', abort);
    try {
      for (
        let reply = await this.ask({ kind: 'run', task });
        ;
        reply = await this.ask({ kind: 'reserved' })
      ) {
        if (reply.kind === 'done') return reply.report;
        if (reply.kind === 'failed') throw fromFailure(reply.failure);
        // It is refused only in an abort, of which the thread has been told.
        if (reply.kind === 'reserve') await reserve(reply.bytes).catch(() => undefined);
      }
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }

  dispose(): void {
    void this.thread.terminate();
  }

  private send(message: ToThread): void {
    this.thread.postMessage(message);
  }

  private async ask(message: ToThread): Promise<FromThread> {
    this.send(message);
    try {
      const [reply] = (await once(this.thread, 'message')) as [FromThread];
      return reply;
    } catch (cause) {
      // A job's own errors are replies, so this is the thread's end. The code makes the batch start another.
      const message = `its thread stopped (${(cause as Error).message}); try this mesh alone, or with --max-vertices`;
      throw new MeshMserError('out-of-memory', message, { cause });
    }
  }
}
