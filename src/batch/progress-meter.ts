import type { BatchProgress } from './types.js';

/** Counts outcomes against a clock that runs only while some job does. */
export class ProgressMeter {
  private readonly counts = { done: 0, skipped: 0, failed: 0 };
  private running = 0;
  private busyMilliseconds = 0;
  private lastChange = 0;

  constructor(private readonly total: number) {}

  async time<Result>(job: () => Promise<Result>): Promise<Result> {
    this.advance(1);
    try {
      return await job();
    } finally {
      this.advance(-1);
    }
  }

  count(status: 'done' | 'skipped' | 'failed'): BatchProgress {
    this.counts[status]++;
    const { done, skipped, failed } = this.counts;
    const measured = done + failed > 0 && this.busyMilliseconds > 0;
    const throughput = measured ? (1000 * (done + failed)) / this.busyMilliseconds : null;
    const left = this.total - done - skipped - failed;
    return { total: this.total, ...this.counts, throughput, secondsLeft: throughput && left / throughput };
  }

  private advance(change: number): void {
    const now = performance.now();
    if (this.running > 0) this.busyMilliseconds += now - this.lastChange;
    this.lastChange = now;
    this.running += change;
  }
}
