import type { Arena } from '../../wasm/arena.js';
import type { Address } from '../../wasm/exports.js';
import { LINE_BYTES } from '../../wasm/reals.js';
import {
  PIVOT_FLOOR,
  TINY_PIVOT,
  type Eigenbasis,
  type KrylovOperator,
  type KrylovSpace,
  type Reals,
} from '../types.js';
import { packStrips, type CpuContext } from './context.js';
import { CpuEigenbasis } from './cpu-eigenbasis.js';

/** A sweep over the basis is cut into at most so many ranges of rows, each with partial sums of its own. */
const MAX_TASKS = 48;
const MIN_TASK_ROWS = 512;
const PAGE_BYTES = 4096;
/** Blocks start this much further into a page each, so that equal rows do not compete for one cache set. */
const BLOCK_STAGGER_BYTES = 832;
/** Components of a unit vector up to a few roundings are not worth a pass over the basis. */
const NEGLIGIBLE = { f32: 2e-7, f64: 1e-15 };
/** Cholesky-QR loses orthogonality as the inverse of the share of a column's square that is new. */
const LEAST_NEW_SHARE = 0.2;

export class CpuKrylovSpace implements KrylovSpace {
  private readonly basis: Address;
  private readonly rootMass: Reals;
  private readonly blocks: Reals;
  private readonly blockLength: number;
  private readonly records: Float64Array;
  private readonly recordLength: number;
  private readonly sums: Address;
  private readonly taskRows: number;
  private readonly solveFlops: number;
  /** The block whose columns were last made of length 1, until something else is written. */
  private normalizedBlock = -1;
  private wasWellConditioned = false;

  constructor(
    private readonly context: CpuContext,
    private readonly arena: Arena,
    private readonly operator: KrylovOperator,
    capacity: number,
  ) {
    const { width, reals, runtime } = context;
    const { size, metric } = operator;
    const rows = 4 * Math.ceil(size / 4);
    const blockBytes = Math.ceil((rows * LINE_BYTES) / PAGE_BYTES) * PAGE_BYTES + BLOCK_STAGGER_BYTES;
    this.blockLength = blockBytes / reals.BYTES_PER_ELEMENT;
    this.recordLength = 2 * width * width;
    this.records = arena.array(Float64Array, 2 * capacity * this.recordLength);
    this.taskRows = Math.max(MIN_TASK_ROWS, 64 * Math.ceil(rows / MAX_TASKS / 64));
    this.sums = arena.bytes((MAX_TASKS + 3) * (capacity + 1) * width * LINE_BYTES);
    this.rootMass = arena.array(reals, rows).fill(0, size);
    this.rootMass.set(operator.rootMass);
    // Products with a metric go to one more block.
    const blockCount = capacity + Number(!!metric);
    this.blocks = arena.array(reals, blockCount * this.blockLength);
    for (let start = 0; start < this.blocks.length; start += this.blockLength)
      this.blocks.fill(0, start + size * width, start + rows * width);
    // The Basis struct of assembly/basis.ts.
    this.basis = arena.record([
      operator.pattern.address,
      this.rootMass.byteOffset,
      Number(operator.hasNullVector),
      rows,
      this.blocks.byteOffset,
      blockBytes,
      arena.bytes(runtime.threads * 4 * LINE_BYTES),
      metric ? capacity : -1,
      ...(metric
        ? [
            arena.copy(Uint32Array, metric.rowStart),
            arena.copy(Uint32Array, metric.columns),
            arena.copy(reals, metric.values),
          ]
        : []
      ).map(({ byteOffset }) => byteOffset),
    ]);
    this.solveFlops = 2 * width * (2 * operator.panels.length - diagonalEntries(operator));
  }

  randomize(block: number, seed: number): void {
    this.context.runtime.kernels.randomize(this.context.single, this.basis, block, seed);
    this.normalizedBlock = -1;
  }

  applyOperator(from: number, to: number): void {
    const { runtime, single, width } = this.context;
    const addressOf = (block: number) =>
      this.blocks.byteOffset + block * this.blockLength * this.blocks.BYTES_PER_ELEMENT;
    const weighted = runtime.kernels.weigh(single, this.basis, from);
    this.operator.solveLines(addressOf(weighted), addressOf(to), this.rootMass.byteOffset);
    this.normalizedBlock = -1;
    this.context.count(this.solveFlops, this.solveFlops / (2 * width) + 4 * this.blockLength);
  }

  orthonormalize(block: number, first: number, record: number): void {
    const { runtime, single, width, precision } = this.context;
    const address = this.records.byteOffset + 8 * record * this.recordLength;
    const subtracted = runtime.kernels.orthonormalize(
      single,
      this.basis,
      block,
      first,
      address,
      this.taskRows,
      this.sums,
      PIVOT_FLOOR[precision],
      TINY_PIVOT,
      block === this.normalizedBlock ? NEGLIGIBLE[precision] : 0,
      block === this.normalizedBlock && this.wasWellConditioned,
    );
    const end = (record + 1) * this.recordLength;
    this.wasWellConditioned = isWellConditioned(this.records.subarray(end - width * width, end), width);
    this.normalizedBlock = block;
    const values = this.operator.size * width;
    this.context.count(
      2 * values * width * (block - first + subtracted + 2),
      values * (block - first + subtracted + 5),
    );
  }

  async readRecords(count: number): Promise<Reals> {
    return this.records.subarray(0, count * this.recordLength);
  }

  restart(mix: Float64Array, rows: number, columns: number): void {
    this.combine(mix, rows, columns, 0);
    const [from, to] = [rows, columns].map((count) => (count / this.context.width) * this.blockLength);
    this.blocks.copyWithin(to, from, from + this.blockLength);
  }

  async finish(mix: Float64Array, rows: number, columns: number): Promise<Eigenbasis> {
    return this.context.runtime.withOwnArena((arena) => {
      const eigenbasis = new CpuEigenbasis(this.context, arena, this.operator.size, columns);
      this.combine(mix, rows, columns, eigenbasis.values.byteOffset);
      return eigenbasis;
    });
  }

  dispose(): void {
    this.arena.dispose();
  }

  private combine(mix: Float64Array, rows: number, columns: number, eigenvectors: Address): void {
    const { context } = this;
    const { kernels, threads } = context.runtime;
    context.runtime.withScratch((scratch) => {
      const blocks = rows / context.width;
      // A Ritz vector that converged early has nothing from the late blocks.
      const strips = packStrips(context, scratch, mix, {
        terms: rows,
        columns,
        layout: 'term-major',
        negligible: NEGLIGIBLE[context.precision] / 10,
      });
      const packed = scratch.bytes(threads * kernels.combineScratchBytes(blocks));
      kernels.combine(
        context.single,
        this.basis,
        blocks,
        strips.address,
        strips.termCounts,
        context.lines(columns),
        eigenvectors,
        packed,
      );
      context.count(2 * this.operator.size * strips.products, this.operator.size * (rows + columns));
    });
  }
}

/** The entries of the panels' D blocks, which a solve uses once where it uses H twice. */
function diagonalEntries({ firstRow }: KrylovOperator): number {
  let entries = 0;
  for (let node = 1; node < firstRow.length; node++) entries += (firstRow[node] - firstRow[node - 1]) ** 2;
  return entries;
}

/** Whether one pass of Cholesky-QR, which gave this triangle, has left its block orthonormal to rounding. */
function isWellConditioned(triangle: Float64Array, width: number): boolean {
  for (let column = 0; column < width; column++) {
    let square = 0;
    for (let row = 0; row <= column; row++) square += triangle[row * width + column] ** 2;
    if (!(triangle[column * (width + 1)] ** 2 > LEAST_NEW_SHARE * square + 2 * TINY_PIVOT)) return false;
  }
  return true;
}
