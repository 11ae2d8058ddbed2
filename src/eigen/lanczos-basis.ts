import type { Eigenbasis, KrylovSpace, Reals } from '../backend/types.js';
import type { BandMatrix } from './band-eigen.js';

/**
 * The block Lanczos relation Op·V = V·T + Vₙₑₓₜ·B·Eᵀ, where V has `size` orthonormal columns on the back end, T = VᵀOp V is
 * small and on the host, and E picks V's last block.
 */
export class LanczosBasis {
  /** The columns of V. The next block follows them. */
  size = 0;
  steps = 0;
  restarts = 0;
  /** B, row-major. */
  coupling: Float64Array;
  /** T's lower triangle, and the rows that couple it to the next block. */
  private entries = new Float64Array(0);
  private stride = 0;
  private band: number;
  /** The block that follows the kept Ritz vectors, which is coupled to them all. */
  private firstBlock = 0;
  /** How many of V's blocks T is up to date with. */
  private readBlocks = 0;

  /** `capacity` is the most columns that V may have; the space holds one block more. */
  constructor(
    private readonly space: KrylovSpace,
    readonly width: number,
    readonly capacity: number,
    private readonly power: number,
    private readonly headStart: number,
  ) {
    this.coupling = new Float64Array(width * width);
    this.band = width;
    this.startAfresh();
  }

  /** Queues one step: a solve, then Gram-Schmidt against the last two blocks, and again against all. */
  async step(): Promise<void> {
    const block = this.size / this.width;
    this.applyPower(block, block + 1);
    this.space.orthonormalize(block + 1, block === this.firstBlock ? 0 : block - 1, 2 * block);
    this.space.orthonormalize(block + 1, 0, 2 * block + 1);
    this.size += this.width;
    this.steps++;
    await this.space.keepPace?.();
  }

  /** Waits for the queued steps, and returns T. */
  async projection(): Promise<BandMatrix> {
    const blocks = this.size / this.width;
    const records = await this.space.readRecords(2 * blocks);
    if (this.size > this.stride) this.widen();
    for (; this.readBlocks < blocks; this.readBlocks++) this.enterStep(records, this.readBlocks);
    return {
      entries: this.entries,
      stride: this.stride,
      size: this.size,
      band: Math.min(this.band, this.size - 1),
    };
  }

  /**
   * Shrinks V to the Ritz vectors V·`vectors`, whose Ritz values are `values`. With their `residuals`, the iteration goes
   * on where it was. Without, they count as converged, and it goes on from a new random block.
   */
  restart(values: Float64Array, vectors: Float64Array, residuals?: Float64Array): void {
    const { width, stride, entries } = this;
    const kept = values.length;
    this.space.restart(vectors, this.size, kept);
    entries.fill(0);
    for (let column = 0; column < kept; column++) {
      entries[column * stride + column] = values[column];
      for (let row = 0; residuals && row < width; row++) {
        entries[(kept + row) * stride + column] = residuals[column * width + row];
      }
    }
    this.size = kept;
    this.band = residuals ? kept + width : width;
    this.firstBlock = this.readBlocks = kept / width;
    this.restarts++;
    if (!residuals) this.startAfresh();
  }

  finish(vectors: Float64Array, count: number): Promise<Eigenbasis> {
    return this.space.finish(vectors, this.size, count);
  }

  /** Most solves end at their first check, far below the capacity. */
  private widen(): void {
    const { entries, stride, width } = this;
    this.stride = stride === 0 ? this.size : this.capacity;
    this.entries = new Float64Array((this.stride + width) * this.stride);
    for (let row = 0; row * stride < entries.length; row++)
      this.entries.set(entries.subarray(row * stride, (row + 1) * stride), row * this.stride);
  }

  private applyPower(from: number, to: number): void {
    for (let done = 0; done < this.power; done++) this.space.applyOperator(done === 0 ? from : to, to);
  }

  private startAfresh(): void {
    const block = this.size / this.width;
    this.space.randomize(block, this.restarts);
    // Raw noise would linger in the Ritz vectors, where W magnifies it.
    for (let solves = 0; solves <= this.headStart; solves++) {
      this.applyPower(block, block);
      this.space.orthonormalize(block, 0, 2 * block);
    }
    this.space.orthonormalize(block, 0, 2 * block);
  }

  /** From the two passes X = V·C₁ + Y·R₁ and Y = V·C₂ + Z·R₂: the diagonal block is C₁ + C₂R₁, and the one below R₂R₁. */
  private enterStep(records: Reals, block: number): void {
    const { width, stride, entries, coupling } = this;
    const square = width * width;
    const c1 = 4 * block * square;
    const [r1, c2, r2] = [c1 + square, c1 + 2 * square, c1 + 3 * square];
    const corner = block * width * (stride + 1);
    for (let row = 0; row < width; row++) {
      for (let column = 0; column < width; column++) {
        let diagonal = records[c1 + row * width + column];
        let below = 0;
        for (let inner = 0; inner <= column; inner++) {
          diagonal += records[c2 + row * width + inner] * records[r1 + inner * width + column];
          below += records[r2 + row * width + inner] * records[r1 + inner * width + column];
        }
        // The two triangles differ by rounding; the lower one takes their mean.
        const lower = corner + Math.max(row, column) * stride + Math.min(row, column);
        entries[lower] += row === column ? diagonal : diagonal / 2;
        entries[corner + (width + row) * stride + column] = coupling[row * width + column] = below;
      }
    }
  }
}
