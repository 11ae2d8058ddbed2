/** What idle buffers may add up to. The oldest go first. */
const IDLE_BYTES = 256 * 2 ** 20;
const IDLE_BUFFERS = 256;
const SMALLEST_BYTES = 256;

export interface PooledBuffer {
  buffer: GPUBuffer;
  /** Settles once the device has answered: to an error if it had no room. */
  failure: Promise<GPUError | null>;
}

/** Sizes go up in steps of at most an eighth, so that meshes of similar size share buffers. */
function sizeClass(bytes: number): number {
  const step = Math.max(SMALLEST_BYTES, 2 ** (Math.floor(Math.log2(bytes)) - 3));
  return Math.max(1, Math.ceil(bytes / step)) * step;
}

/** Reuses buffers between solves. One that is taken holds whatever its last user left in it. */
export class BufferPool {
  private readonly idle: PooledBuffer[] = [];
  private idleBytes = 0;
  private readonly taken = new Set<PooledBuffer>();

  /** `largestBytes` is a multiple of 256. */
  constructor(
    private readonly device: GPUDevice,
    private readonly largestBytes: number,
  ) {}

  take(bytes: number, usage: number): PooledBuffer {
    const size = Math.min(sizeClass(bytes), this.largestBytes);
    const index = this.idle.findLastIndex(({ buffer }) => buffer.size === size && buffer.usage === usage);
    const pooled = index < 0 ? this.create(size, usage) : this.removeIdle(index);
    this.taken.add(pooled);
    return pooled;
  }

  /** Every command that uses the buffer must have been submitted. */
  giveBack(pooled: PooledBuffer, reusable: boolean): void {
    if (!this.taken.delete(pooled)) return;
    if (!reusable) return pooled.buffer.destroy();
    this.idle.push(pooled);
    this.idleBytes += pooled.buffer.size;
    while (this.idleBytes > IDLE_BYTES || this.idle.length > IDLE_BUFFERS)
      this.removeIdle(0).buffer.destroy();
  }

  destroyAll(): void {
    this.destroyIdle();
    for (const pooled of this.taken) this.giveBack(pooled, false);
  }

  private destroyIdle(): void {
    while (this.idle.length > 0) this.removeIdle(0).buffer.destroy();
  }

  private removeIdle(index: number): PooledBuffer {
    const [pooled] = this.idle.splice(index, 1);
    this.idleBytes -= pooled.buffer.size;
    return pooled;
  }

  private create(size: number, usage: number): PooledBuffer {
    this.device.pushErrorScope('out-of-memory');
    const buffer = this.device.createBuffer({ size, usage });
    const refuse = (error: GPUError | null) => {
      if (!error) return null;
      // Wherever the buffer is by now, it must not come round again; and the device needs the room.
      this.giveBack(pooled, false);
      this.destroyIdle();
      return error;
    };
    // A scope can reject when the device is lost, which has a report of its own.
    const pooled: PooledBuffer = { buffer, failure: this.device.popErrorScope().then(refuse, () => null) };
    return pooled;
  }
}
