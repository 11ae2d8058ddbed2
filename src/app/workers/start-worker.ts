import { MeshMserError } from '../../index.js';
import { Connection } from '../../jobs/connection.js';

/** A worker that has not answered `patience` milliseconds after an abort is ended. */
export function connect<Service>(worker: Worker, patience?: number): Connection<Service> {
  const connection = new Connection<Service>(worker, () => worker.terminate(), patience);
  // The code is that on which a batch gives the mesh to a new worker.
  const died = (cause?: string) =>
    connection.dispose(
      new MeshMserError(
        'device-lost',
        `A worker has stopped${cause ? ` (${cause})` : ', or could not be loaded'}. Try again, or reload the page.`,
      ),
    );
  worker.addEventListener('error', (event) => {
    // Or it would count as an error of the worker that started this one, and end that too.
    event.preventDefault();
    died(event.message);
  });
  // A worker that ends in silence fires no event, but its lock comes free. See worker.ts.
  worker.addEventListener(
    'message',
    ({ data }) => data.lock && navigator.locks.request(data.lock, () => died()),
  );
  return connection;
}

/** `name` is that of one of the services in worker.ts. */
export function startWorker<Service>(name: string, patience?: number): Connection<Service> {
  return connect(new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name }), patience);
}
