// One thread's time, among meshes that wait for a GPU now and then. The next one begins only when the thread would
// otherwise be idle: so a fast device gets all that the thread can prepare, and a slow one leaves it free for its own.
import { yieldToEvents } from '../support/task.js';

/** A message to oneself comes back this fast if nothing else has run in between. */
const IDLE_MILLISECONDS = 0.5;

export class Turns {
  /** How many meshes have let go of their turn, and may need the thread again at any time. */
  inBackground = 0;
  private readonly waiting: (() => void)[] = [];
  private readonly spare: (() => void)[] = [];
  private isTaken = false;

  /** Gives what ends the turn, which may be called more than once. A spare turn is one that no other mesh wants. */
  async take(isSpare = false): Promise<() => void> {
    await new Promise<void>((grant) => {
      (isSpare ? this.spare : this.waiting).push(grant);
      void this.passOn();
    });
    let isOver = false;
    return () => {
      if (isOver) return;
      isOver = true;
      this.isTaken = false;
      void this.passOn();
    };
  }

  private async passOn(): Promise<void> {
    if (this.isTaken || this.waiting.length + this.spare.length === 0) return;
    this.isTaken = true;
    for (let quiet = 0; this.inBackground > 0 && quiet < 2;) {
      const start = performance.now();
      await yieldToEvents();
      quiet = performance.now() - start < IDLE_MILLISECONDS ? quiet + 1 : 0;
    }
    (this.waiting.shift() ?? this.spare.shift())?.();
  }
}
