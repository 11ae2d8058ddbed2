/** What a job may ask of the batch that runs it. */
export interface BatchJob {
  /** The item's position in the batch. */
  index: number;
  /** Aborted when the batch is cancelled. */
  signal: AbortSignal;
  /** Waits until `bytes` fit beside what the other jobs hold. Call it once, before the work that needs them. */
  reserve(bytes: number): Promise<void>;
}

export interface BatchProgress {
  total: number;
  done: number;
  skipped: number;
  failed: number;
  /** Items per second, leaving out skipped items and pauses; null until the first has ended. */
  throughput: number | null;
  secondsLeft: number | null;
}

/** A worker is whatever jobs run on and is worth keeping between them: a `Backend`, or a thread that has one. */
export interface BatchWorker {
  dispose(): void;
}

export interface BatchOptions<Item, Result, Worker extends BatchWorker> {
  /** Called when a worker is first needed, and again to replace a lost one. A failure here ends the batch. */
  createWorker(): Worker | Promise<Worker>;
  /** One item's work, saving included. An error fails this item alone; a lost device is retried on a new worker. */
  run(item: Item, worker: Worker, job: BatchJob): Promise<Result>;
  /** The result that an earlier run left for this item, if any. The item is then skipped. */
  findResult?(item: Item, index: number): Promise<Result | undefined>;
  /** Default 1. On the CPU, one per core. */
  workers?: number;
  /** Default 1. On a GPU, a few keep the device busy while the next meshes are read and factored. */
  jobsPerWorker?: number;
  /** The bytes that `reserve` shares out. A job that needs more than all of them runs alone. */
  memoryBudget?: number;
  /** Cancels the batch: its iteration rejects with the signal's reason, once the jobs under way have stopped. */
  signal?: AbortSignal;
  onProgress?(progress: BatchProgress): void;
}

export type BatchOutcome<Item, Result> = { index: number; item: Item } & (
  { status: 'done' | 'skipped'; result: Result } | { status: 'failed'; error: Error }
);

/** Iterate once, to run the batch. Outcomes arrive in the items' order; leaving the loop cancels the rest. */
export interface Batch<Item, Result> extends AsyncIterable<BatchOutcome<Item, Result>> {
  /** The jobs under way finish, and no others start. */
  pause(): void;
  resume(): void;
}
