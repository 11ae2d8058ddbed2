export interface Progress {
  /** The stage under way, named as in `timings`. */
  stage: string;
  /** How much of that stage is done, from 0 to 1. */
  fraction: number;
  /** What a stage that does many things is at, in words. */
  detail?: string;
}

/** What every long call accepts. An aborted call rejects with the signal's reason. */
export interface TaskOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Milliseconds per stage. */
export type Timings = Record<string, number>;

/** Adds the time since the previous lap to a stage. */
export class Stopwatch {
  readonly timings: Timings = {};
  private last = performance.now();

  lap(stage: string): void {
    const now = performance.now();
    this.timings[stage] = (this.timings[stage] ?? 0) + now - this.last;
    this.last = now;
  }
}

/** Lets messages and events in, so that an abort can arrive. Unlike a timer, a hidden tab does not slow it. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => {
    // Node's own way costs a tenth of a channel.
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Reports progress, and throws if the caller has aborted. */
export async function checkpoint(
  task: TaskOptions,
  stage: string,
  fraction: number,
  detail?: string,
): Promise<void> {
  task.onProgress?.({ stage, fraction, ...(detail && { detail }) });
  if (!task.signal) return;
  await yieldToEvents();
  task.signal.throwIfAborted();
}
