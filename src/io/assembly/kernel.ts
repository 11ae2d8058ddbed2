// AssemblyScript: the readers' hot loops. ../kernel.ts describes the exports.
export { readFacets, readPoints, readTriangles, rowsEnd } from './rows';

/** Three columns of `count` f64 values, one after the other, as rows of three. */
export function interleave(columns: usize, count: usize, out: usize): void {
  for (let row: usize = 0; row < count; row++) {
    for (let axis: usize = 0; axis < 3; axis++, out += 8) store<f64>(out, load<f64>(columns + 8 * (axis * count + row)));
  }
}

/** Stores f64 indices less their base as u32, while they are whole and in range. Returns how many. */
export function toIndices(values: usize, count: usize, out: usize, base: f64, vertexCount: f64): usize {
  for (let at: usize = 0; at < count; at++) {
    const index = load<f64>(values + 8 * at) - base;
    if (!(index >= 0 && index < vertexCount && floor(index) === index)) return at;
    store<u32>(out + 4 * at, <u32>index);
  }
  return count;
}
