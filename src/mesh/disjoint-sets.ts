/** Union-find over 0 … size − 1, with path halving. A set's root is its lowest member. */
export class DisjointSets {
  /** How many sets there are. */
  count: number;
  /** How far below each member its parent is, so that a fresh array means that all are roots. */
  private readonly drop: Int32Array;

  constructor(size: number) {
    this.count = size;
    this.drop = new Int32Array(size);
  }

  find(member: number): number {
    const { drop } = this;
    while (drop[member] > 0) member -= drop[member] += drop[member - drop[member]];
    return member;
  }

  join(first: number, second: number): void {
    const a = this.find(first);
    const b = this.find(second);
    if (a === b) return;
    this.drop[a > b ? a : b] = a > b ? a - b : b - a;
    this.count--;
  }

  /** The root of every member. */
  roots(): Uint32Array {
    const { drop } = this;
    const roots = new Uint32Array(drop.length);
    for (let member = 0; member < drop.length; member++) {
      roots[member] = drop[member] === 0 ? member : roots[member - drop[member]];
    }
    return roots;
  }
}
