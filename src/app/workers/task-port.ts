// A signal and a callback cannot be sent to a worker, so a port stands in: aborts go one way, progress the other.
import { transfer } from 'comlink';
import type { Progress, TaskOptions } from '../../index.js';

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** On the caller's side: makes a call that takes the task's port. */
export async function sendTask<Result>(
  { signal, onProgress }: TaskOptions,
  call: (port: MessagePort) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const { port1, port2 } = new MessageChannel();
  const abort = () => port1.postMessage('abort');
  port1.onmessage = ({ data }: MessageEvent<Progress>) => onProgress?.(data);
  signal?.addEventListener('abort', abort);
  try {
    return await call(transfer(port2, [port2]));
  } finally {
    signal?.removeEventListener('abort', abort);
    port1.close();
  }
}

/** On the worker's side: does the work under the task that the port stands for. */
export async function receiveTask<Result>(
  port: MessagePort,
  work: (task: Required<TaskOptions>) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  port.onmessage = () => controller.abort();
  try {
    return await work({ signal: controller.signal, onProgress: (progress) => port.postMessage(progress) });
  } finally {
    port.close();
  }
}
