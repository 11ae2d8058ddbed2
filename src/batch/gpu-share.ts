// Under `auto`: whether the next mesh goes to the GPU. The answer rests on what the batch has measured so far, as a
// GPU may be weak, busy with another program, or a mere imitation that runs on the same cores.

/** A stretch over which a rate is measured takes at least so long, and at least as many meshes as can be in flight. */
const EPOCH_MILLISECONDS = 500;
/** The faster way has so many epochs before the other gets one again. Each time that it wins again, this doubles. */
const FIRST_SPAN = 8;
const LONGEST_SPAN = 128;
/** With fewer epochs to go, a trial would cost more than the batch could gain by it. */
const WORTH_A_TRIAL = 3;

export class GpuShare {
  /** Whether the GPU works beside the cores in this epoch. */
  private isShared = true;
  private favoured = true;
  private span = FIRST_SPAN;
  private epochsLeft = FIRST_SPAN;
  private epoch: { start: number; bytes: number; meshes: number };
  private favouredRate = 0;
  private inFlight = 0;
  private meshesLeft = Infinity;
  private window: number;

  /** The GPU holds `first` meshes while it compiles its shaders, and `most` once one is back. `now` is in milliseconds. */
  constructor(
    first: number,
    private readonly most: number,
    private readonly now = () => performance.now(),
  ) {
    this.window = first;
    this.epoch = { start: now(), bytes: 0, meshes: 0 };
  }

  get isOpen(): boolean {
    return this.isShared && this.inFlight < this.window;
  }

  /**
   * Counts a mesh, whose size stands for its work, and returns what to call at its end. Half counts at once: so much is
   * the host's share, and a rate then does not depend on how many meshes are left in flight.
   */
  begin(bytes: number, onGpu: boolean, meshesLeft = Infinity): () => void {
    this.meshesLeft = meshesLeft;
    this.inFlight += Number(onGpu);
    this.epoch.bytes += bytes / 2;
    return () => {
      this.inFlight -= Number(onGpu);
      if (onGpu) this.window = this.most;
      this.epoch.bytes += bytes / 2;
      const elapsed = this.now() - this.epoch.start;
      if (++this.epoch.meshes >= this.most && elapsed >= EPOCH_MILLISECONDS)
        this.endEpoch(this.epoch.bytes / elapsed);
    };
  }

  private endEpoch(rate: number): void {
    const isEnding = this.meshesLeft < WORTH_A_TRIAL * this.epoch.meshes;
    this.epoch = { start: this.now(), bytes: 0, meshes: 0 };
    if (this.isShared === this.favoured) {
      this.favouredRate = this.epochsLeft === this.span ? rate : (this.favouredRate + rate) / 2;
      if (--this.epochsLeft <= 0 && !isEnding) this.isShared = !this.favoured;
      return;
    }
    const isUpset = rate > this.favouredRate;
    this.epochsLeft = this.span = isUpset ? FIRST_SPAN : Math.min(LONGEST_SPAN, 2 * this.span);
    this.isShared = this.favoured = this.favoured !== isUpset;
  }
}
