import type { Seat } from './cohorts.js';
import type { Region } from './command-queue.js';
import type { OperatorPlan } from './operator-plan.js';
import { evenSpans, quadsIn, TILE_BYTES, TILE_FLOATS } from './tiles.js';

/** A run of rows with all their columns, so that every dense step but the final sum of a Gram matrix is local to it. */
export interface RowChunk {
  buffer: Region;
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
    seat: Seat,
    { rootMass, massPlane, hasNullVector, metric }: OperatorPlan,
    blockWidth: number,
    capacity: number,
  ) {
    this.size = rootMass.length;
    this.blockPlanes = blockWidth / 4;
    this.hasNullVector = hasNullVector;
    this.spareBlock = capacity;
    this.planes = this.planeOf(capacity + Number(!!metric));
    const spans = evenSpans(quadsIn(this.size), seat.context.chunkBytes / (this.planes * TILE_BYTES));
    this.chunks = spans.map(({ first, count: planeTiles }) => {
      const masses = massPlane.subarray(first * TILE_FLOATS, (first + planeTiles) * TILE_FLOATS);
      const buffer = seat.allocate('a row of the basis', this.planes * planeTiles * TILE_BYTES, masses);
      return {
        buffer,
        firstRow: 4 * first,
        rows: Math.min(4 * planeTiles, this.size - 4 * first),
        planeTiles,
      };
    });
  }

  planeOf(block: number): number {
    return 1 + block * this.blockPlanes;
  }
}
