import { MeshMserError } from '../support/errors.js';
import type { Arena } from '../wasm/arena.js';
import type { Address } from '../wasm/exports.js';
import type { Runtime } from '../wasm/runtime.js';

/** As in assembly/band-eigen.ts. */
const ROTATION_BYTES = 24;
const STRIP_COLUMNS = 8;
/** Rotations would fill true zeros with subnormal numbers, which take Intel's processors a hundred times as long. */
const NEARLY_ZERO = 1e-100;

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

/** Where in `values` each of `descending`, which are the same numbers, lies. Equal ones keep their order. */
function rowsByRank(values: Float64Array, descending: Float64Array): Int32Array {
  const rows = new Int32Array(values.length);
  for (let rank = 0; rank < rows.length; rank++)
    rows[rank] = values.indexOf(
      descending[rank],
      rank > 0 && descending[rank] === descending[rank - 1] ? rows[rank - 1] + 1 : 0,
    );
  return rows;
}

function gapAt(descending: Float64Array, rank: number): number {
  const above = rank > 0 ? descending[rank - 1] : Infinity;
  const below = rank + 1 < descending.length ? descending[rank + 1] : -Infinity;
  return Math.min(above - descending[rank], descending[rank] - below);
}

/** `matrix` is row-major, with so many `columns`. */
function setColumn(
  matrix: Float64Array,
  columns: number,
  column: number,
  from: Float64Array,
  first: number,
  stride: number,
): void {
  for (let at = column; at < matrix.length; at += columns, first += stride) matrix[at] = from[first];
}

/** The eigenvalues of a small symmetric matrix, in f64. Its eigenvectors, the columns of Q, cost extra and come on demand. */
export class BandEigen {
  /** Descending; Q's columns are in the same order. */
  readonly values: Float64Array;
  private readonly rowOfRank: Int32Array;
  private readonly size: number;
  private readonly band: number;
  /** As the kernels take it. */
  private readonly matrix: Float64Array;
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
    this.band = band;
    this.matrix = matrix;
    this.log = arena.bytes(capacity * ROTATION_BYTES);
    const off = arena.bytes(8 * size);
    this.rotations = runtime.kernels.diagonalizeBand(
      arena.copy(Float64Array, matrix).byteOffset,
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
    this.values = diagonal.toSorted().reverse();
    this.rowOfRank = rowsByRank(diagonal, this.values);
  }

  /** The first `count` columns of Q, row-major, orthogonal to within `tolerance` or to rounding. */
  vectors(count: number, tolerance = 0): Float64Array {
    const { size, values } = this;
    const rounding = Number.EPSILON * Math.max(Math.abs(values[0]), Math.abs(values[size - 1]));
    const [apart, close]: number[][] = [[], []];
    // Per vector and row, inverse iteration costs the band's square, and a replay the size.
    for (let rank = 0; rank < count; rank++)
      (size >= this.band ** 2 && gapAt(values, rank) * tolerance > rounding ? apart : close).push(rank);
    const vectors = new Float64Array(size * count);
    if (apart.length > 0) {
      const solved = this.iterateInverse(
        apart.map((rank) => values[rank]),
        rounding,
      );
      for (const [column, rank] of apart.entries()) setColumn(vectors, count, rank, solved, column * size, 1);
    }
    if (close.length > 0) {
      const strips = this.zeroStrips(close.length);
      close.forEach((rank, column) => (strips[this.stripIndex(this.rowOfRank[rank], column)] = 1));
      this.replay(strips, true);
      for (const [column, rank] of close.entries())
        setColumn(vectors, count, rank, strips, this.stripIndex(0, column), STRIP_COLUMNS);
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

  /** Column-major. */
  private iterateInverse(eigenvalues: number[], rounding: number): Float64Array {
    const { arena, runtime, size, band } = this;
    const vectors = arena.array(Float64Array, eigenvalues.length * size);
    const scratch = arena.bytes(8 * runtime.threads * size * (3 * band + 2));
    const shifts = arena.copy(Float64Array, eigenvalues).byteOffset;
    runtime.kernels.iterateInverse(
      this.matrix.byteOffset,
      size,
      band,
      rounding,
      shifts,
      eigenvalues.length,
      vectors.byteOffset,
      scratch,
    );
    return vectors;
  }

  private zeroStrips(columns: number): Float64Array {
    return this.arena
      .array(Float64Array, Math.ceil(columns / STRIP_COLUMNS) * STRIP_COLUMNS * this.size)
      .fill(NEARLY_ZERO);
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
