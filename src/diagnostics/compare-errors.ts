// How far one contender's results are from another's.
import type { Region } from '../shape/result-types.js';

/** The largest difference, as a share of the largest finite expected magnitude. Infinite if anything is NaN. */
export function relativeError(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  if (actual.length !== expected.length) return Infinity;
  let [error, largest] = [0, Number.MIN_VALUE];
  for (let i = 0; i < expected.length; i++) {
    if (actual[i] !== expected[i]) error = Math.max(error, Math.abs(actual[i] - expected[i]));
    if (Number.isFinite(expected[i])) largest = Math.max(largest, Math.abs(expected[i]));
  }
  return Number.isNaN(error) ? Infinity : error / largest;
}

/** The largest error of any eigenvalue but λ₀, each against its own size. */
export function eigenvalueError(actual: Float64Array, expected: Float64Array): number {
  const ratios = actual.map((value, index) => value / expected[index]).subarray(1);
  return relativeError(ratios, new Float64Array(expected.length - 1).fill(1));
}

/** Intersection over union, by area. Both lists ascend. */
function overlap(a: Region, b: Region, mass: Float64Array): number {
  let shared = 0;
  for (let i = 0, j = 0; i < a.vertices.length && j < b.vertices.length;) {
    const difference = a.vertices[i] - b.vertices[j];
    if (difference === 0) shared += mass[a.vertices[i]];
    if (difference <= 0) i++;
    if (difference >= 0) j++;
  }
  return Math.min(1, shared / (a.area + b.area - shared));
}

/** The mean, over the regions of both lists, of each one's best overlap with the other list. */
export function regionAgreement(first: Region[], second: Region[], mass: Float64Array): number {
  const table = first.map((a) => second.map((b) => overlap(a, b, mass)));
  const best = [...table, ...second.map((_, column) => table.map((row) => row[column]))].map((overlaps) =>
    Math.max(0, ...overlaps),
  );
  return best.length === 0 ? 1 : best.reduce((sum, value) => sum + value) / best.length;
}
