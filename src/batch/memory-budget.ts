interface Claim {
  bytes: number;
  grant(): void;
}

/** Shares out bytes first come, first served, so that small meshes cannot starve a large one. */
export class MemoryBudget {
  private readonly waiting: Claim[] = [];
  private readonly held = new Set<Claim>();

  constructor(private readonly bytes: number) {}

  /** `release` gives the bytes back, or withdraws a claim that is still waiting. */
  claim(bytes: number): { granted: Promise<void>; release(): void } {
    const claim: Claim = { bytes, grant: () => undefined };
    const granted = new Promise<void>((resolve) => (claim.grant = resolve));
    this.waiting.push(claim);
    this.grantWhatFits();
    const release = () => {
      if (!this.held.delete(claim)) this.waiting.splice(this.waiting.indexOf(claim), 1);
      this.grantWhatFits();
    };
    return { granted, release };
  }

  /** Whether a claim would be granted at once. */
  fits(bytes: number): boolean {
    return this.waiting.length === 0 && this.hasRoomFor(bytes);
  }

  private hasRoomFor(bytes: number): boolean {
    const used = [...this.held].reduce((sum, claim) => sum + claim.bytes, 0);
    return this.held.size === 0 || used + bytes <= this.bytes;
  }

  private grantWhatFits(): void {
    while (this.waiting.length > 0) {
      const [next] = this.waiting;
      if (!this.hasRoomFor(next.bytes)) return;
      this.waiting.shift();
      this.held.add(next);
      next.grant();
    }
  }
}
