import { checkpoint, Stopwatch, type TaskOptions, type Timings } from '../support/task.js';

export function addTimings(total: Timings, more: Readonly<Timings>): void {
  for (const [stage, time] of Object.entries(more)) total[stage] = (total[stage] ?? 0) + time;
}

/** What one call of the public API carries through its stages: the caller's task, its timings and its warnings. */
export class Call {
  readonly task: TaskOptions;
  private readonly start = performance.now();
  private readonly stages: Timings = {};
  private stopwatch = new Stopwatch();
  private readonly warningByKind = new Map<string, string>();

  constructor(task: TaskOptions) {
    this.task = task;
  }

  checkpoint(stage: string, fraction = 0): Promise<void> {
    return checkpoint(this.task, stage, fraction);
  }

  /** Gives the time since the previous lap to a stage. */
  lap(stage: string): void {
    this.stopwatch.lap(stage);
  }

  /** Accounts for the time since the previous lap by a callee's own timings. */
  lapAs(timings: Readonly<Timings>): void {
    addTimings(this.stages, this.stopwatch.timings);
    addTimings(this.stages, timings);
    this.stopwatch = new Stopwatch();
  }

  /** Keeps the first warning of a kind, which is the largest part's: a mesh may have a hundred parts. */
  warn(kind: string, message: string): void {
    if (!this.warningByKind.has(kind)) this.warningByKind.set(kind, message);
  }

  get warnings(): string[] {
    return [...this.warningByKind.values()];
  }

  get timings(): Timings {
    const timings = { ...this.stages };
    addTimings(timings, this.stopwatch.timings);
    return { ...timings, total: performance.now() - this.start };
  }
}
