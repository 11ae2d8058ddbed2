import type { Arena } from '../../wasm/arena.js';
import type { Address } from '../../wasm/exports.js';
import {
  PIVOT_FLOOR,
  TINY_PIVOT,
  type Eigenbasis,
  type Factor,
  type KrylovSpace,
  type Reals,
} from '../types.js';
import { LINE_BYTES, packStrips, type CpuContext } from './context.js';
import { CpuEigenbasis } from './cpu-eigenbasis.js';

/** A sweep over the basis is cut into at most so many ranges of rows, each with partial sums of its own. */
const MAX_TASKS = 48;
const MIN_TASK_ROWS = 512;
const PAGE_BYTES = 4096;
/** Blocks start this much further into a page each, so that equal rows do not compete for one cache set. */
const BLOCK_STAGGER_BYTES = 832;
/** Components of a unit vector up to a few roundings are not worth a pass over the basis. */
const NEGLIGIBLE = { f32: 2e-7, f64: 1e-15 };

export class CpuKrylovSpace implements KrylovSpace {
  private readonly basis: Address;
  private readonly blocks: Reals;
  private readonly blockLength: number;
  private readonly records: Float64Array;
  private readonly recordLength: number;
  private readonly sums: Address;
  private readonly taskRows: number;
  private readonly solveFlops: number;
  /** The block whose columns were last made of length 1, until something else is written. */
  private normalizedBlock = -1;

  constructor(
    private readonly context: CpuContext,
    private readonly arena: Arena,
    private readonly factor: Factor,
    capacity: number,
  ) {
    const { width, reals, runtime } = context;
    const { pattern, size } = factor;
    const rows = 4 * Math.ceil(size / 4);
    const blockBytes = Math.ceil((rows * LINE_BYTES) / PAGE_BYTES) * PAGE_BYTES + BLOCK_STAGGER_BYTES;
    this.blockLength = blockBytes / reals.BYTES_PER_ELEMENT;
    this.recordLength = 2 * width * width;
    this.records = arena.array(Float64Array, 2 * capacity * this.recordLength);
    this.taskRows = Math.max(MIN_TASK_ROWS, 64 * Math.ceil(rows / MAX_TASKS / 64));
    this.sums = arena.bytes((MAX_TASKS + 3) * (capacity + 1) * width * LINE_BYTES);
    const work = arena.bytes(pattern.lineCount * LINE_BYTES);
    const taskState = arena.bytes(4 * pattern.taskCount);
    const sinks = arena.bytes(runtime.threads * 4 * LINE_BYTES);
    this.blocks = arena.array(reals, capacity * this.blockLength);
    // The Basis struct of wasm/assembly/basis.ts.
    this.basis = arena.record([
      pattern.address,
      factor.panels.byteOffset,
      factor.rootMass.byteOffset,
      rows,
      this.blocks.byteOffset,
      blockBytes,
      work,
      taskState,
      sinks,
    ]);
    this.solveFlops = 2 * width * (2 * factor.panels.length - diagonalEntries(factor));
  }

  randomize(block: number, seed: number): void {
    this.context.runtime.kernels.randomize(this.context.single, this.basis, block, seed);
    this.normalizedBlock = -1;
  }

  applyOperator(from: number, to: number): void {
    const { runtime, single, width } = this.context;
    runtime.kernels.applyOperator(single, this.basis, from, to);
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
    );
    this.normalizedBlock = block;
    const values = this.factor.size * width;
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
      const eigenbasis = new CpuEigenbasis(this.context, arena, this.factor.size, columns);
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
      context.count(2 * this.factor.size * strips.products, this.factor.size * (rows + columns));
    });
  }
}

/** The entries of the panels' D blocks, which a solve uses once where it uses H twice. */
function diagonalEntries({ firstRow }: Factor): number {
  let entries = 0;
  for (let node = 1; node < firstRow.length; node++) entries += (firstRow[node] - firstRow[node - 1]) ** 2;
  return entries;
}
