import { MeshMserError } from '../support/errors.js';
import type { Arena } from '../wasm/arena.js';
import type { Address } from '../wasm/exports.js';
import type { Runtime } from '../wasm/runtime.js';

/** As in assembly/band-eigen.ts. */
const ROTATION_BYTES = 24;
const STRIP_COLUMNS = 8;

/** A symmetric matrix, by the entries (i, j) with j ≤ i ≤ j + band, at i × stride + j. */
export interface BandMatrix {
  entries: Float64Array;
  stride: number;
  size: number;
  band: number;
}

/** The reduction takes size²/2 rotations, and the QR sweeps about size² more. */
const rotationCapacity = (size: number): number => Math.ceil(2.5 * size * size) + 1000;

export const bandEigenBytes = (size: number): number =>
  ROTATION_BYTES * rotationCapacity(size) + 16 * size * size;

/** The eigenvalues of a small symmetric matrix, in f64. Its eigenvectors, the columns of Q, cost extra and come on demand. */
export class BandEigen {
  /** Descending; Q's columns are in the same order. */
  readonly values: Float64Array;
  private readonly rowOfRank: number[];
  private readonly size: number;
  private readonly log: Address;
  private readonly rotations: number;

  /** Lives as long as `arena`. */
  constructor(
    private readonly runtime: Runtime,
    private readonly arena: Arena,
    { entries, stride, size, band }: BandMatrix,
  ) {
    const matrix = arena.array(Float64Array, size * (band + 2)).fill(0);
    for (let row = 0; row < size; row++) {
      const first = Math.max(0, row - band);
      matrix.set(entries.subarray(row * stride + first, row * stride + row + 1), row * (band + 1) + first);
    }
    const diagonal = arena.array(Float64Array, size);
    const capacity = rotationCapacity(size);
    this.size = size;
    this.log = arena.bytes(capacity * ROTATION_BYTES);
    const off = arena.bytes(8 * size);
    this.rotations = runtime.kernels.diagonalizeBand(
      matrix.byteOffset,
      size,
      band,
      diagonal.byteOffset,
      off,
      this.log,
      capacity,
    );
    if (this.rotations < 0) {
      throw new MeshMserError(
        'not-converged',
        'the eigensolver did not converge: its numbers are no longer finite; lower k, or remesh the surface',
      );
    }
    this.rowOfRank = Array.from(diagonal.keys()).sort((a, b) => diagonal[b] - diagonal[a]);
    this.values = Float64Array.from(this.rowOfRank, (row) => diagonal[row]);
  }

  /** The first `count` columns of Q, row-major. */
  vectors(count: number): Float64Array {
    const { size } = this;
    const strips = this.zeroStrips(count);
    for (let rank = 0; rank < count; rank++) strips[this.stripIndex(this.rowOfRank[rank], rank)] = 1;
    this.replay(strips, true);
    const vectors = new Float64Array(size * count);
    for (let rank = 0; rank < count; rank++) {
      const first = this.stripIndex(0, rank);
      for (let row = 0; row < size; row++) vectors[row * count + rank] = strips[first + row * STRIP_COLUMNS];
    }
    return vectors;
  }

  /** B times the last `width` rows of Q, for a row-major square B. Column-major: `width` values per eigenvector. */
  lastRowsTimes(square: Float64Array, width: number): Float64Array {
    const { size } = this;
    const strips = this.zeroStrips(width);
    for (let index = 0; index < width * width; index++) {
      strips[this.stripIndex(size - width + (index % width), Math.floor(index / width))] = square[index];
    }
    this.replay(strips, false);
    const product = new Float64Array(size * width);
    for (let row = 0; row < width; row++) {
      const first = this.stripIndex(0, row);
      for (let rank = 0; rank < size; rank++)
        product[rank * width + row] = strips[first + this.rowOfRank[rank] * STRIP_COLUMNS];
    }
    return product;
  }

  private zeroStrips(columns: number): Float64Array {
    return this.arena
      .array(Float64Array, Math.ceil(columns / STRIP_COLUMNS) * STRIP_COLUMNS * this.size)
      .fill(0);
  }

  private stripIndex(row: number, column: number): number {
    return (Math.floor(column / STRIP_COLUMNS) * this.size + row) * STRIP_COLUMNS + (column % STRIP_COLUMNS);
  }

  private replay(strips: Float64Array, backward: boolean): void {
    const count = strips.length / (STRIP_COLUMNS * this.size);
    this.runtime.kernels.replayRotations(
      this.log,
      this.rotations,
      strips.byteOffset,
      count,
      this.size,
      backward,
    );
  }
}
