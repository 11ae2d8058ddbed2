import { addRows } from '../../support/arrays.js';
import { MeshMserError } from '../../support/errors.js';
import type { Arena } from '../../wasm/arena.js';
import type { Eigenbasis, EnergyTerms, KernelRequest, Reals } from '../types.js';
import { packStrips, type CpuContext } from './context.js';

// In the order of the enums in assembly/kernel-sums.ts.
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

  async dirichletEnergies({ edges, weights }: EnergyTerms): Promise<Float64Array> {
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
        scratch.copy(Uint32Array, edges).byteOffset,
        scratch.copy(Float64Array, weights).byteOffset,
        weights.length,
        ENERGY_TASK_EDGES,
        shares.byteOffset,
      );
      const energies = new Float64Array(this.count);
      addRows(energies, shares, this.rowLength);
      return energies;
    });
  }

  async evaluate({ edges, term, table, sums, finish }: KernelRequest): Promise<Reals> {
    this.assertLive();
    const { context, count } = this;
    const { kernels, threads } = context.runtime;
    const rows = edges ? edges.length / 2 : this.vertexCount;
    const outputs = { each: sums, norm: 1, 'log-spectrum': SPECTRUM_BINS }[finish.kind];
    const spectral = finish.kind === 'log-spectrum' ? finish : null;

    return context.runtime.withScratch((scratch) => {
      const pack = (matrix: Float64Array, terms: number, columns: number) =>
        packStrips(context, scratch, matrix, { terms, columns, layout: 'column-major' });
      const { address, termCounts, mostTerms, products } = pack(table, count, sums);
      context.count(rows * (mostTerms + 2 * products), rows * ((edges ? 2 : 1) * mostTerms + outputs));
      const output = scratch.array(context.reals, rows * outputs);
      // The Request struct of assembly/kernel-sums.ts.
      const request = scratch.record([
        this.values.byteOffset,
        this.rowBytes,
        edges ? scratch.copy(Uint32Array, edges).byteOffset : 0,
        rows,
        TERMS.indexOf(term),
        mostTerms,
        address,
        count,
        termCounts,
        sums,
        FINISHES.indexOf(finish.kind),
        spectral ? pack(spectral.transform, sums, 2 * SPECTRUM_BINS).address : 0,
        output.byteOffset,
        scratch.bytes(threads * kernels.kernelScratchBytes(mostTerms, sums)),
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
