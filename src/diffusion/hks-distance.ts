// √∫ (h_t(x, x) − h_t(y, y))² dt. The integral is a quadratic form in φ(x)² − φ(y)², whose matrix has low numerical rank.
import { decay, rescale, sumModes, type Modes } from './modes.js';

/** The limits of the integral, in time units. */
const FIRST_TIME = 128;
const LAST_TIME = 32000;
/** What is left of the diagonal, against its first entry, when only rounding remains. */
const RANK_TOLERANCE = 1e-15;

/** Pivoted Cholesky: rows R with RᵀR = M, for a positive semi-definite M whose largest entry is 1. */
function lowRankFactor(size: number, entry: (row: number, column: number) => number): Float64Array[] {
  const remaining = Float64Array.from({ length: size }, (_, i) => entry(i, i));
  const rows: Float64Array[] = [];
  while (rows.length < size) {
    const largest = Math.max(...remaining);
    if (largest < RANK_TOLERANCE) break;
    const pivot = remaining.indexOf(largest);
    const row = remaining.map(
      (_, i) =>
        rows.reduce((rest, done) => rest - done[pivot] * done[i], entry(pivot, i)) / Math.sqrt(largest),
    );
    row.forEach((value, i) => (remaining[i] -= value * value));
    rows.push(row);
  }
  return rows;
}

/** `unit` is the time unit as a scale. */
export async function hksDistance(modes: Modes, unit: number, edges: Uint32Array): Promise<Float64Array> {
  const { eigenvalues, area } = modes;
  const start = FIRST_TIME * unit;
  const atStart = decay(modes, start, eigenvalues[0]);
  const integral = (i: number, j: number) => {
    const rate = eigenvalues[i] + eigenvalues[j];
    return (atStart[i] * atStart[j] * -Math.expm1(-rate * (LAST_TIME - FIRST_TIME) * unit)) / rate;
  };
  const largest = integral(0, 0);
  const table = lowRankFactor(eigenvalues.length, (i, j) => integral(i, j) / largest);
  const request = { edges, term: 'difference-of-squares', finish: { kind: 'norm' } } as const;
  const [norms] = await sumModes(modes, table, request);
  return rescale(norms, Math.exp(-eigenvalues[0] * start) * Math.sqrt(largest / area));
}
