// Both ends of a batch's thread. It is asked to stop, never cut off, so that it leaves no partial file.
import {
  parentPort,
  Worker,
  workerData,
  type MessagePort as NodePort,
  type Transferable,
} from 'node:worker_threads';
import type { Endpoint } from 'comlink';
import type { BackendOptions } from '../../index.js';
import { Connection, receiveTask, serve } from '../../jobs/connection.js';
import type { MeshTask } from '../../jobs/job-worker.js';
import type { CommandPlan, MeshService } from './mesh-service.js';

export type MeshWorker = Pick<MeshService, 'open' | 'run' | 'dispose'>;

/** `tag` goes on every message, for whoever watches the port. */
function endpointOf(port: Worker | NodePort, tag?: object): Endpoint {
  return {
    postMessage: (message, transfer) => port.postMessage({ ...message, ...tag }, transfer as Transferable[]),
    addEventListener: (_, listener) =>
      port.on('message', (data) => (listener as (event: object) => void)({ data })),
    // A listener lives as long as its thread.
    removeEventListener: () => undefined,
  };
}

function threadService(service: Promise<MeshService>) {
  return {
    open: async (options: BackendOptions) => (await service).open(options),
    run: (task: MeshTask<null>, port: MessagePort) =>
      receiveTask(port, async (control) => (await service).run(task, { ...control, onProgress: undefined })),
  };
}

export function startThread(script: URL, plan: CommandPlan): MeshWorker {
  const thread = new Worker(script, { workerData: plan });
  const connection = new Connection<ReturnType<typeof threadService>>(
    endpointOf(thread),
    // Bun can crash when it ends a thread that has had ports, so there the process's own end sees to that.
    () => void (process.versions.bun ? thread.unref() : thread.terminate()),
  );
  const died = (cause: string) =>
    connection.died(`its thread stopped (${cause}); try this mesh alone, or with --max-vertices`);
  thread.on('error', ({ message }) => died(message)).on('exit', (status) => died(`status ${status}`));
  return {
    open: (options) => connection.call({}, (service) => service.open(options)),
    run: (task, control) => connection.call(control, (service, port) => service.run(task, port)),
    dispose: () => connection.dispose(),
  };
}

export async function serveMeshes(): Promise<void> {
  const { MeshService } = await import('./mesh-service.js');
  const service = MeshService.create(workerData as CommandPlan);
  // The first call reports it.
  service.catch(() => undefined);
  if (parentPort) serve(threadService(service), endpointOf(parentPort, { kind: 'done' }));
}
