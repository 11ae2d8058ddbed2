import {
  checkFields,
  checkValue,
  FUNCTION,
  isList,
  NUMBER,
  optional,
  showValue,
  withMethods,
} from '../support/check-options.js';
import { MeshMserError, MOST_DEVICE_ATTEMPTS } from '../support/errors.js';
import { Condition } from './condition.js';
import { MemoryBudget } from './memory-budget.js';
import { ProgressMeter } from './progress-meter.js';
import type { Batch, BatchOptions, BatchOutcome, BatchWorker } from './types.js';
import { WorkerSlot, type Lease, type Load } from './worker-slot.js';

/** How many outcomes per lane may wait behind a slow item or a slow reader. This bounds their memory. */
const LOOKAHEAD = 32;

/** What the command and the app ask of the queue besides. */
interface Admission {
  /** Whether a worker may take another job. It is asked again whenever a job reserves or ends. */
  admits?(load: Load): boolean;
}

/** Runs a job per item, a few at a time, on workers that are reused. */
export function runBatch<Item, Result, Worker extends BatchWorker>(
  items: readonly Item[],
  options: BatchOptions<Item, Result, Worker>,
): Batch<Item, Result> {
  checkValue('The items', items, { expected: 'an array', holds: isList });
  checkFields('options', options, {
    createWorker: FUNCTION,
    run: FUNCTION,
    findResult: optional(FUNCTION),
    memoryBudget: optional(NUMBER),
    signal: optional(withMethods('an AbortSignal', 'throwIfAborted')),
    onProgress: optional(FUNCTION),
  });
  return new Queue(items, options);
}

function positiveCount(name: string, value = 1): number {
  if (Number.isInteger(value) && value >= 1) return value;
  throw new MeshMserError(
    'invalid-option',
    `${name} must be a whole number of at least 1, not ${showValue(value)}`,
  );
}

// By code, not by class: an error that crossed from another thread has lost its class.
const hasCode = (error: Error, code: MeshMserError['code']) => 'code' in error && error.code === code;

export class Queue<Item, Result, Worker extends BatchWorker> implements Batch<Item, Result> {
  private readonly slots: WorkerSlot<Worker>[];
  /** A lane runs one job after another on its slot's worker. */
  private readonly lanes: WorkerSlot<Worker>[];
  private readonly memory: MemoryBudget;
  private readonly meter: ProgressMeter;
  private readonly state = new Condition();
  private readonly stop = new AbortController();
  private readonly jobs = new Set<AbortController>();
  private readonly outcomes = new Map<number, BatchOutcome<Item, Result>>();
  private started = 0;
  private delivered = 0;
  private paused = false;

  constructor(
    private readonly items: readonly Item[],
    private readonly options: BatchOptions<Item, Result, Worker> & Admission,
  ) {
    const workers = positiveCount('workers', options.workers);
    const lanes = workers * positiveCount('jobsPerWorker', options.jobsPerWorker);
    this.slots = Array.from({ length: workers }, () => new WorkerSlot(() => options.createWorker()));
    this.lanes = Array.from({ length: lanes }, (_, lane) => this.slots[lane % workers]);
    this.memory = new MemoryBudget(options.memoryBudget ?? Infinity);
    this.meter = new ProgressMeter(items.length);
  }

  pause(): void {
    this.paused = true;
  }

  resume(): void {
    this.paused = false;
    this.state.notify();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<BatchOutcome<Item, Result>> {
    const { signal } = this.options;
    signal?.throwIfAborted();
    const cancel = () => this.halt(signal?.reason);
    signal?.addEventListener('abort', cancel);
    const lanes = this.lanes.map((slot) => this.runLane(slot).catch((error) => this.halt(error)));
    try {
      while (this.delivered < this.items.length) {
        await this.state.until(() => this.outcomes.has(this.delivered) || this.stop.signal.aborted);
        const outcome = this.outcomes.get(this.delivered);
        if (!outcome) throw this.stop.signal.reason;
        this.outcomes.delete(this.delivered++);
        this.state.notify();
        yield outcome;
      }
    } finally {
      signal?.removeEventListener('abort', cancel);
      this.halt();
      await Promise.all(lanes);
      await Promise.all(this.slots.map((slot) => slot.dispose()));
    }
  }

  private halt(reason?: unknown): void {
    this.stop.abort(reason);
    for (const job of this.jobs) job.abort(this.stop.signal.reason);
    this.state.notify();
  }

  private async runLane(slot: WorkerSlot<Worker>): Promise<void> {
    const { load } = slot;
    while (this.started < this.items.length && !this.stop.signal.aborted) {
      const isAhead = this.started - this.delivered >= LOOKAHEAD * this.lanes.length;
      if (this.paused || isAhead || slot.suspects.length > 0 || this.options.admits?.(load) === false) {
        await this.state.changed();
        continue;
      }
      load.running++;
      load.unreserved++;
      let hasReserved = false;
      const onReserved = () => {
        if (!hasReserved) load.unreserved--;
        hasReserved = true;
        this.state.notify();
      };
      const outcome = await this.settle(this.started++, slot, onReserved);
      load.running--;
      this.outcomes.set(outcome.index, outcome);
      const progress = this.meter.count(outcome.status);
      this.options.onProgress?.(progress);
      onReserved();
    }
  }

  private async settle(
    index: number,
    slot: WorkerSlot<Worker>,
    onReserved: () => void,
  ): Promise<BatchOutcome<Item, Result>> {
    const item = this.items[index];
    // A stored result that cannot be read is as good as none.
    const result = await Promise.resolve(this.options.findResult?.(item, index)).catch(() => undefined);
    if (result !== undefined) return { index, item, status: 'skipped', result };
    const attempt = async () => {
      this.stop.signal.throwIfAborted();
      const lease = await slot.lease();
      return this.meter.time(() => this.attempt(index, lease, onReserved));
    };
    const failedWith = (code: MeshMserError['code']) =>
      outcome.status === 'failed' && hasCode(outcome.error, code);
    let outcome = await attempt();
    for (let count = 1; failedWith('device-lost') && count < MOST_DEVICE_ATTEMPTS; count++)
      outcome = await attempt();
    // A worker's death fails all its jobs, of which only one is to blame.
    const hadCompany = this.options.admits !== undefined && slot.load.running > 1;
    return failedWith('out-of-memory') && hadCompany ? this.alone(slot, attempt) : outcome;
  }

  /** Waits until the worker's other jobs have ended or wait likewise, and for those that came here first. */
  private async alone<Value>(slot: WorkerSlot<Worker>, work: () => Promise<Value>): Promise<Value> {
    const { suspects, load } = slot;
    suspects.push(work);
    this.state.notify();
    await this.state.until(
      () => (suspects[0] === work && suspects.length === load.running) || this.stop.signal.aborted,
    );
    return work().finally(() => suspects.shift());
  }

  private async attempt(
    index: number,
    lease: Lease<Worker>,
    onReserved: () => void,
  ): Promise<BatchOutcome<Item, Result>> {
    const item = this.items[index];
    // One of its own, as Node warns of a signal with more than ten listeners.
    const stop = new AbortController();
    const { signal } = stop;
    this.jobs.add(stop);
    if (this.stop.signal.aborted) stop.abort(this.stop.signal.reason);
    const releases: (() => void)[] = [];
    let retire = false;
    const reserve = async (bytes: number) => {
      if (releases.length > 0)
        throw new MeshMserError('invalid-option', 'a job may reserve memory only once');
      // WebAssembly memory never shrinks: a worker that outgrew its share gives it back only by ending.
      retire = this.slots.length > 1 && bytes > (this.options.memoryBudget ?? Infinity) / this.slots.length;
      const { granted, release } = this.memory.claim(bytes);
      releases.push(release);
      await granted;
      onReserved();
      signal.throwIfAborted();
    };
    try {
      signal.throwIfAborted();
      const result = await this.options.run(item, lease.worker, { index, signal, reserve });
      return { index, item, status: 'done', result };
    } catch (thrown) {
      signal.throwIfAborted();
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      retire ||= hasCode(error, 'device-lost') || hasCode(error, 'out-of-memory');
      return { index, item, status: 'failed', error };
    } finally {
      this.jobs.delete(stop);
      lease.release(retire);
      for (const release of releases) release();
    }
  }
}
