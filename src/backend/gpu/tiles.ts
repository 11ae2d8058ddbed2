// The CPU's side of shaders/include/tiles.wgsl.

export const QUAD_BYTES = 16;
export const TILE_FLOATS = 16;
export const TILE_BYTES = 64;
/** Of one product of two tiles. */
export const TILE_FLOPS = 128;
/** How many planes a product with a wide small matrix keeps in registers. */
export const BAND_PLANES = 4;

export function quadsIn(count: number): number {
  return Math.ceil(count / 4);
}

export interface Span {
  first: number;
  count: number;
}

/** Cuts 0 … total − 1 into the fewest runs of at most `most`, of nearly equal length. The first is the longest. */
export function evenSpans(total: number, most: number): Span[] {
  const length = Math.ceil(total / Math.ceil(total / Math.max(1, Math.floor(most))));
  const spans = [];
  for (let first = 0; first < total; first += length)
    spans.push({ first, count: Math.min(length, total - first) });
  return spans;
}

/** Tiles a small matrix for tile-product.wgsl: bands of `bandPlanes` planes, each row-major, padded with zeros. */
export function tileSmallMatrix(
  rows: number,
  columns: number,
  bandPlanes: number,
  entry: (row: number, column: number) => number,
): Float32Array {
  const bandColumns = 4 * bandPlanes;
  const bandFloats = 4 * quadsIn(rows) * bandColumns;
  const tiles = new Float32Array(Math.ceil(columns / bandColumns) * bandFloats);
  for (let column = 0; column < columns; column++) {
    const start = Math.floor(column / bandColumns) * bandFloats + 4 * (column % bandColumns);
    for (let row = 0; row < rows; row++)
      tiles[start + (row & ~3) * bandColumns + (row & 3)] = entry(row, column);
  }
  return tiles;
}
