import type { KernelRequest } from '../types.js';
import { BAND_PLANES, quadsIn, tileSmallMatrix } from './tiles.js';

/** A request's coefficients as kernel-sums.wgsl reads them. */
export interface KernelTable {
  /** How many sums make a band, in planes. */
  bandPlanes: number;
  /** The planes of terms that any sum needs: at least one. */
  planes: number;
  tiles: Float32Array;
  /** Per band, its first tile and the planes of terms that it needs. */
  bands: Uint32Array;
  /** The tile products per four rows. */
  products: number;
}

export function tileKernelTable({ table, sums }: KernelRequest, count: number): KernelTable {
  const bandPlanes = sums <= 4 ? 1 : BAND_PLANES;
  const bandSums = 4 * bandPlanes;
  const needed = new Array<number>(Math.ceil(sums / bandSums)).fill(0);
  for (let sum = 0; sum < sums; sum++) {
    const length = table.subarray(sum * count, (sum + 1) * count).findLastIndex((entry) => entry !== 0) + 1;
    const band = Math.floor(sum / bandSums);
    needed[band] = Math.max(needed[band], quadsIn(length));
  }
  const planes = needed.reduce((most, bandNeeds) => Math.max(most, bandNeeds), 1);
  return {
    bandPlanes,
    planes,
    tiles: tileSmallMatrix(Math.min(4 * planes, count), sums, bandPlanes, (i, sum) => table[sum * count + i]),
    bands: new Uint32Array(needed.flatMap((bandNeeds, band) => [band * planes * bandPlanes, bandNeeds])),
    products: needed.reduce((total, bandNeeds) => total + bandNeeds * bandPlanes, 0),
  };
}

/** The 12 × sums transform of a log-spectrum, transposed, with rows of zeros up to a whole band. */
export function tileTransform(
  transform: Float64Array,
  sums: number,
  { bands, bandPlanes }: KernelTable,
): Float32Array {
  const paddedSums = (bands.length / 2) * 4 * bandPlanes;
  return tileSmallMatrix(paddedSums, 12, 3, (sum, part) => (sum < sums ? transform[part * sums + sum] : 0));
}
