import type { KrylovOperator } from '../types.js';
import { evenSpans, quadsIn, TILE_BYTES, TILE_FLOATS } from './tiles.js';
import type { Workspace } from './workspace.js';

/** A run of rows with all their columns, so that every dense step but the final sum of a Gram matrix is local to it. */
export interface RowChunk {
  buffer: GPUBuffer;
  firstRow: number;
  rows: number;
  planeTiles: number;
}

/** The Lanczos vectors on the device, laid out as in shaders/include/tiles.wgsl. Rows past the last are zero. */
export class KrylovBasis {
  readonly size: number;
  readonly hasNullVector: boolean;
  /** Takes products with the operator's metric, and exists only if it has one. */
  readonly spareBlock: number;
  readonly blockPlanes: number;
  readonly planes: number;
  /** The first is the largest. */
  readonly chunks: RowChunk[];

  constructor(
    workspace: Workspace,
    { rootMass, hasNullVector, metric }: KrylovOperator,
    blockWidth: number,
    capacity: number,
  ) {
    this.size = rootMass.length;
    this.blockPlanes = blockWidth / 4;
    this.hasNullVector = hasNullVector;
    this.spareBlock = capacity;
    this.planes = this.planeOf(capacity + Number(!!metric));
    const spans = evenSpans(quadsIn(this.size), workspace.context.chunkBytes / (this.planes * TILE_BYTES));
    this.chunks = spans.map(({ first, count: planeTiles }) => {
      const masses = rootMass.subarray(4 * first, 4 * (first + planeTiles));
      const massPlane = new Float32Array(planeTiles * TILE_FLOATS);
      for (let row = 0; row < masses.length; row++) massPlane[4 * (row & ~3) + (row & 3)] = masses[row];
      const buffer = workspace.store('a row of the basis', massPlane, this.planes * planeTiles * TILE_BYTES);
      return { buffer, firstRow: 4 * first, rows: masses.length, planeTiles };
    });
  }

  planeOf(block: number): number {
    return 1 + block * this.blockPlanes;
  }
}
