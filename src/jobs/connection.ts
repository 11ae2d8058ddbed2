// How the command's threads and the app's workers are talked to. Comlink carries the calls. A signal and a callback
// cannot be sent, so each call brings a port: aborts and grants go one way, progress and requests for memory the other.
import { expose, transfer, transferHandlers, wrap, type Endpoint, type Remote } from 'comlink';
import type { Grant } from '../batch/workforce.js';
import { MeshMserError, type ErrorCode, type Progress, type TaskOptions } from '../index.js';

export interface Task extends TaskOptions {
  /** Waits until so many bytes fit beside what the batch's other jobs hold, and tells where to compute. */
  reserve?(bytes: number): Promise<Grant>;
}

type ToWorker = 'abort' | Grant;
type FromWorker = { progress: Progress } | { reserve: number };

/** An error's own fields, which cloning would drop. */
interface Failure {
  name: string;
  message: string;
  code?: ErrorCode;
  /** Of the system's error behind it, such as ENOSPC. */
  systemCode?: string;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Makes what a call throws arrive with its class and its code. Both sides of a connection need it. */
function keepErrorCodes(): void {
  const { canHandle } = transferHandlers.get('throw') ?? {};
  if (!canHandle) return;
  transferHandlers.set('throw', {
    canHandle,
    serialize(thrown): [Failure, Transferable[]] {
      const { value: error } = thrown as { value: unknown };
      const failure = { name: error instanceof Error ? error.name : 'Error', message: messageOf(error) };
      if (!(error instanceof MeshMserError)) return [failure, []];
      return [{ ...failure, code: error.code, systemCode: (error.cause as { code?: string })?.code }, []];
    },
    deserialize(failure) {
      const { name, message, code, systemCode } = failure as Failure;
      if (code) throw new MeshMserError(code, message, { cause: { code: systemCode } });
      throw Object.assign(new Error(message), { name });
    },
  });
}

/** The caller's side of a worker. */
export class Connection<Service> {
  readonly service: Remote<Service>;
  private readonly ended = new AbortController();
  private readonly calls = new Map<MessagePort, (reason: unknown) => void>();

  /** A worker that has not answered `patience` milliseconds after an abort is ended. */
  constructor(
    endpoint: Endpoint,
    private readonly terminate: () => void,
    private readonly patience = Infinity,
  ) {
    keepErrorCodes();
    this.service = wrap<Service>(endpoint);
  }

  /** Calls a method that takes a task's port. It rejects if the worker ends, which would otherwise never answer. */
  async call<Result>(
    { signal, onProgress, reserve }: Task,
    method: (service: Remote<Service>, port: MessagePort) => Promise<Result>,
  ): Promise<Result> {
    signal?.throwIfAborted();
    this.ended.signal.throwIfAborted();
    const { port1, port2 } = new MessageChannel();
    const send = (message: ToWorker) => port1.postMessage(message);
    let refusal: unknown;
    port1.onmessage = async ({ data }: MessageEvent<FromWorker>) => {
      if ('progress' in data) return onProgress?.(data.progress);
      try {
        send((await reserve?.(data.reserve)) ?? { on: 'cpu' });
      } catch (error) {
        refusal = error;
        send('abort');
      }
    };
    let timer: ReturnType<typeof setTimeout> | undefined;
    const abort = () => {
      send('abort');
      if (this.patience < Infinity) timer = setTimeout(() => this.dispose(signal?.reason), this.patience);
    };
    const failure = new Promise<never>((_, reject) => this.calls.set(port1, reject));
    signal?.addEventListener('abort', abort);
    try {
      return await Promise.race([method(this.service, transfer(port2, [port2])), failure]);
    } catch (error) {
      throw refusal ?? error;
    } finally {
      signal?.removeEventListener('abort', abort);
      this.calls.delete(port1);
      clearTimeout(timer);
      port1.close();
    }
  }

  /** For whoever sees the worker die. The code is that of the likeliest cause, on which a batch replaces its worker. */
  died(message: string): void {
    this.dispose(new MeshMserError('out-of-memory', message));
  }

  /** Gives back all of the worker's memory, WebAssembly's included. Its calls reject with `reason`. */
  dispose(reason?: unknown): void {
    this.ended.abort(reason);
    for (const reject of this.calls.values()) reject(this.ended.signal.reason);
    this.terminate();
  }
}

/** The worker's side of a call: does the work under the task that the port stands for. */
export async function receiveTask<Result>(
  port: MessagePort,
  work: (task: Required<Task>) => Promise<Result>,
): Promise<Result> {
  const stop = new AbortController();
  const send = (message: FromWorker) => port.postMessage(message);
  let answer: ((message: ToWorker) => void) | undefined;
  port.onmessage = ({ data }: MessageEvent<ToWorker>) => {
    if (data === 'abort') stop.abort();
    answer?.(data);
  };
  async function reserve(bytes: number): Promise<Grant> {
    stop.signal.throwIfAborted();
    const grant = await new Promise<ToWorker>((resolve) => {
      answer = resolve;
      send({ reserve: bytes });
    });
    if (grant === 'abort') throw stop.signal.reason;
    return grant;
  }
  try {
    return await work({ signal: stop.signal, onProgress: (progress) => send({ progress }), reserve });
  } finally {
    port.close();
  }
}

/** Answers a `Connection`'s calls with the methods of `service`. A web worker needs no `endpoint`. */
export function serve(service: object, endpoint?: Endpoint): void {
  keepErrorCodes();
  expose(service, endpoint);
}
