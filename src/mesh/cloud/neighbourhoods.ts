import { openCloudKernels } from './kernels.js';

export interface Points {
  positions: Float64Array;
  /** Of unit length or zero, and all towards one side of the surface. */
  normals: Float64Array | undefined;
}

/** Points in an order that keeps those together in memory that are close in space. */
export interface Neighbourhoods extends Points {
  count: number;
  /** Per point, its index as it was given. */
  order: Uint32Array;
  k: number;
  /** k others per point, nearest first. */
  lists: Uint32Array;
  /** Per point, the side of the square that a point has to itself there. */
  spacings: Float64Array;
}

export function gathered(triples: Float64Array, order: Uint32Array): Float64Array {
  const chosen = new Float64Array(3 * order.length);
  for (let at = 0; at < order.length; at++) {
    for (let axis = 0; axis < 3; axis++) chosen[3 * at + axis] = triples[3 * order[at] + axis];
  }
  return chosen;
}

/** The points must be at least two, and their squared distances within the range of f32. */
export function findNeighbourhoods({ positions, normals }: Points, most: number): Neighbourhoods {
  const count = positions.length / 3;
  const k = Math.min(most, count - 1);
  const work = openCloudKernels();
  const [records, places] = [work.reserve(4 * count, 8), work.reserve(count, 4)];
  const [lists, radii] = [work.reserve(k * count, 4), work.reserve(count, 8)];
  work.kernels.buildTree(work.put(positions), count, records, places);
  work.kernels.findNearest(records, count, k, work.reserve(k, 8), lists, radii);
  const order = work.integers(places, count);
  const spacings = work.doubles(radii, count);
  for (let point = 0; point < count; point++) spacings[point] *= Math.sqrt(Math.PI / k);
  return {
    positions: gathered(positions, order),
    normals: normals && gathered(normals, order),
    count,
    order,
    k,
    lists: work.integers(lists, k * count),
    spacings,
  };
}

export const dotAt = (vectors: Float64Array, a: number, b: number): number =>
  vectors[3 * a] * vectors[3 * b] +
  vectors[3 * a + 1] * vectors[3 * b + 1] +
  vectors[3 * a + 2] * vectors[3 * b + 2];

/** Of a thousand values or so, spread evenly. */
export function sampleQuantile(count: number, share: number, valueAt: (index: number) => number): number {
  const size = Math.min(count, 1000);
  const values = Float64Array.from({ length: size }, (_, at) => valueAt(Math.floor((at * count) / size)));
  return values.sort()[Math.floor(share * size)];
}
