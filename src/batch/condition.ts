/** Lets tasks wait for a change of state. It uses no timer, because a hidden tab runs those once a minute. */
export class Condition {
  private waiters: (() => void)[] = [];

  async until(holds: () => boolean): Promise<void> {
    while (!holds()) await this.changed();
  }

  changed(): Promise<void> {
    return new Promise((resolve) => this.waiters.push(resolve));
  }

  notify(): void {
    for (const wake of this.waiters.splice(0)) wake();
  }
}
