const BUCKETS = 512;

/** Vertices by a cost from 0 to 1, cheapest first to within a bucket's width. Each is in the queue once at most. */
export class CostQueue {
  /** Circular lists, doubly linked. A bucket's head follows the vertices. */
  private readonly after: Int32Array;
  private readonly before: Int32Array;
  private readonly firstHead: number;
  private lowest = BUCKETS;

  constructor(count: number) {
    this.after = new Int32Array(count + BUCKETS).map((_, at) => at);
    this.before = this.after.slice();
    this.firstHead = count;
  }

  set(vertex: number, cost: number): void {
    const { after, before } = this;
    this.remove(vertex);
    const bucket = Math.min(BUCKETS - 1, Math.floor(cost * BUCKETS));
    const head = this.firstHead + bucket;
    after[(before[vertex] = before[head])] = vertex;
    before[(after[vertex] = head)] = vertex;
    if (bucket < this.lowest) this.lowest = bucket;
  }

  remove(vertex: number): void {
    const { after, before } = this;
    after[before[vertex]] = after[vertex];
    before[after[vertex]] = before[vertex];
    after[vertex] = before[vertex] = vertex;
  }

  /** −1 if there is none. */
  take(): number {
    for (; this.lowest < BUCKETS; this.lowest++) {
      const vertex = this.after[this.firstHead + this.lowest];
      if (vertex >= this.firstHead) continue;
      this.remove(vertex);
      return vertex;
    }
    return -1;
  }
}
