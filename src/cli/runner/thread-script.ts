import { parentPort, workerData } from 'node:worker_threads';
import { openBackend } from './backend.js';
import { MeshProcessor } from './mesh-processor.js';
import { toFailure, type FromThread, type ToThread } from './thread-messages.js';
import type { Plan } from './types.js';

/** What a batch thread does: makes one back end, and runs the meshes that it is sent on it, one at a time. */
export async function serveJobs(): Promise<void> {
  const plan = workerData as Plan;
  const send = (message: FromThread) => parentPort?.postMessage(message);
  const [processor, backend] = await Promise.all([MeshProcessor.create(plan), openBackend(plan)]);

  const stop = new AbortController();
  let grant: (() => void) | undefined;
  const reserve = (bytes: number) =>
    new Promise<void>((resolve) => {
      grant = resolve;
      send({ kind: 'reserve', bytes });
    });

  parentPort?.on('message', (message: ToThread) => {
    if (message.kind === 'abort') stop.abort();
    else if (message.kind === 'reserved') grant?.();
    else {
      processor.run(message.task, backend, { signal: stop.signal, reserve }).then(
        (report) => send({ kind: 'done', report }),
        (error) => send({ kind: 'failed', failure: toFailure(error) }),
      );
    }
  });
  send({ kind: 'ready' });
}
