import type { Laplacian } from '../../mesh/types.js';
import { MeshMserError } from '../../support/errors.js';
import type { Arena } from '../../wasm/arena.js';
import type { Eigenbasis, KernelRequest, Reals } from '../types.js';
import type { CpuContext } from './cpu-context.js';

// In the order of the enums in wasm/assembly/kernel-sums.ts.
const TERMS = ['product', 'squared-difference', 'difference-of-squares'];
const FINISHES = ['each', 'norm', 'log-spectrum'];
const SPECTRUM_BINS = 6;
/** Edges summed in the back end's precision before f64 takes over. */
const ENERGY_TASK_EDGES = 2048;

export class CpuEigenbasis implements Eigenbasis {
  /** A row of whole lines per vertex, zeros after `count`, and a spare row. */
  readonly values: Reals;
  private readonly rowLength: number;
  private readonly rowBytes: number;
  private disposed = false;

  constructor(
    private readonly context: CpuContext,
    private readonly arena: Arena,
    readonly vertexCount: number,
    readonly count: number,
  ) {
    this.rowLength = context.lines(count) * context.width;
    this.rowBytes = this.rowLength * context.reals.BYTES_PER_ELEMENT;
    this.values = arena.array(context.reals, (vertexCount + 1) * this.rowLength);
  }

  write(values: Reals): void {
    this.values.fill(0);
    copyRows(this.values, this.rowLength, values, this.count, this.vertexCount, this.count);
  }

  async read(): Promise<Reals> {
    this.assertLive();
    const values = new (this.context.single ? Float32Array : Float64Array)(this.vertexCount * this.count);
    copyRows(values, this.count, this.values, this.rowLength, this.vertexCount, this.count);
    return values;
  }

  async dirichletEnergies({ edges, weights }: Laplacian): Promise<Float64Array> {
    this.assertLive();
    const { runtime, single, reals } = this.context;
    const tasks = Math.ceil(weights.length / ENERGY_TASK_EDGES);
    this.context.count(4 * weights.length * this.count, 2 * weights.length * this.count);
    return runtime.withScratch((scratch) => {
      const shares = scratch.array(reals, tasks * this.rowLength);
      runtime.kernels.dirichletEnergies(
        single,
        this.values.byteOffset,
        this.rowBytes,
        scratch.copy<Uint32Array>(Uint32Array, edges).byteOffset,
        scratch.copy<Float64Array>(Float64Array, weights).byteOffset,
        weights.length,
        ENERGY_TASK_EDGES,
        shares.byteOffset,
      );
      const energies = new Float64Array(this.count);
      for (let task = 0; task < tasks; task++) {
        for (let index = 0; index < this.count; index++)
          energies[index] += shares[task * this.rowLength + index];
      }
      return energies;
    });
  }

  async evaluate({ edges, term, table, sums, finish }: KernelRequest): Promise<Reals> {
    this.assertLive();
    const { context, count } = this;
    const { kernels, threads } = context.runtime;
    const rows = edges ? edges.length / 2 : this.vertexCount;
    const outputs = { each: sums, norm: 1, 'log-spectrum': SPECTRUM_BINS }[finish.kind];
    const stripTerms = termsPerStrip(table, sums, count, context.width);
    const terms = stripTerms.reduce((most, value) => Math.max(most, value), 0);
    const products = context.width * stripTerms.reduce((sum, value) => sum + value, 0);
    context.count(rows * (terms + 2 * products), rows * ((edges ? 2 : 1) * terms + outputs));

    return context.runtime.withScratch((scratch) => {
      const output = scratch.array(context.reals, rows * outputs);
      const spectral = finish.kind === 'log-spectrum' ? finish : null;
      // The Request struct of wasm/assembly/kernel-sums.ts.
      const request = scratch.record([
        this.values.byteOffset,
        this.rowBytes,
        edges ? scratch.copy<Uint32Array>(Uint32Array, edges).byteOffset : 0,
        rows,
        TERMS.indexOf(term),
        terms,
        context.packStrips(scratch, table, terms, 1, sums, count).byteOffset,
        scratch.record(stripTerms),
        sums,
        FINISHES.indexOf(finish.kind),
        spectral
          ? context.packStrips(scratch, spectral.transform, sums, 1, 2 * SPECTRUM_BINS, sums).byteOffset
          : 0,
        output.byteOffset,
        scratch.bytes(threads * kernels.kernelScratchBytes(terms, sums)),
      ]);
      kernels.evaluateKernel(context.single, request, spectral?.floor ?? 0);
      return output.slice();
    });
  }

  dispose(): void {
    this.disposed = true;
    this.arena.dispose();
  }

  private assertLive(): void {
    if (this.disposed)
      throw new MeshMserError('disposed', 'this spectrum was disposed of; analyse the mesh again');
  }
}

function copyRows(
  to: Reals,
  toStride: number,
  from: Reals,
  fromStride: number,
  rows: number,
  columns: number,
): void {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      to[row * toStride + column] = from[row * fromStride + column];
  }
}

/** For each `width` sums in turn, how many terms come before the zeros that end them all. */
function termsPerStrip(table: Float64Array, sums: number, count: number, width: number): number[] {
  const stripTerms = new Array<number>(Math.ceil(sums / width)).fill(0);
  for (let sum = 0; sum < sums; sum++) {
    const strip = Math.floor(sum / width);
    let terms = count;
    while (terms > stripTerms[strip] && table[sum * count + terms - 1] === 0) terms--;
    stripTerms[strip] = terms;
  }
  return stripTerms;
}
