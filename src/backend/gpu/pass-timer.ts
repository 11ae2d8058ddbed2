import { MAP_MODE_READ, USAGE } from './usage.js';

const CAPACITY = 256;
const BYTES_PER_PASS = 16;

/** Times compute passes by the device's own clock. */
export class PassTimer {
  private readonly queries: GPUQuerySet;
  private readonly resolved: GPUBuffer;
  private passes = 0;
  private isGranted = false;

  constructor(private readonly device: GPUDevice) {
    // Metal has 32 query sets for all the tabs of a browser. Without one, the work goes on untimed.
    device.pushErrorScope('out-of-memory');
    this.queries = device.createQuerySet({ type: 'timestamp', count: 2 * CAPACITY });
    this.resolved = device.createBuffer({ size: BYTES_PER_PASS * CAPACITY, usage: USAGE.timestamps });
    device.popErrorScope().then(
      (error) => (this.isGranted = !error),
      // A lost device has a report of its own.
      () => undefined,
    );
  }

  get isFull(): boolean {
    return this.passes === CAPACITY;
  }

  timeNextPass(): GPUComputePassTimestampWrites | undefined {
    if (!this.isGranted) return undefined;
    const index = 2 * this.passes++;
    return { querySet: this.queries, beginningOfPassWriteIndex: index, endOfPassWriteIndex: index + 1 };
  }

  /** Adds the commands that fetch the times so far. Once they are submitted, the result gives their milliseconds. */
  resolve(encoder: GPUCommandEncoder): () => Promise<number> {
    const size = BYTES_PER_PASS * this.passes;
    if (size === 0) return async () => 0;
    const staging = this.device.createBuffer({ size, usage: USAGE.staging });
    encoder.resolveQuerySet(this.queries, 0, 2 * this.passes, this.resolved, 0);
    encoder.copyBufferToBuffer(this.resolved, 0, staging, 0, size);
    this.passes = 0;
    return async () => {
      try {
        await staging.mapAsync(MAP_MODE_READ);
        return totalMilliseconds(new BigUint64Array(staging.getMappedRange()));
      } catch {
        // The read-back that waits beside this one reports the cause.
        return 0;
      } finally {
        staging.destroy();
      }
    };
  }

  destroy(): void {
    this.queries.destroy();
    this.resolved.destroy();
  }
}

function totalMilliseconds(nanoseconds: BigUint64Array): number {
  let total = 0;
  // A device may reset its clock during a pass, which gives a negative time.
  for (let i = 0; i < nanoseconds.length; i += 2)
    total += Math.max(0, Number(nanoseconds[i + 1] - nanoseconds[i]));
  return total / 1e6;
}
