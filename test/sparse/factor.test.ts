import fc from 'fast-check';
import { expect, it } from 'vitest';
import { factorize } from '../../src/sparse/factor.js';
import { compressRows } from '../../src/sparse/matrix.js';
import { analyzePattern, borrowPattern } from '../../src/sparse/pattern.js';
import { seededRandom } from '../../src/support/random.js';
import { useBackend } from '../eigen/support.js';
import { flatTorus } from '../support/shapes.js';

const backend = useBackend({ backend: 'cpu', precision: 'f64', threads: 3 });

/** A random forest with `extra` more edges a row: hubs, long paths, dense knots and separate pieces all turn up. */
function randomMatrix(size, extra, reach, gaps, seed) {
  const random = seededRandom(seed);
  const pairs = new Set();
  const link = (row) => pairs.add(`${row - 1 - Math.floor(random() * Math.min(row, reach))} ${row}`);
  for (let row = 1; row < size; row++) if (random() >= gaps) link(row);
  for (let count = 0; count < extra * size; count++) link(1 + Math.floor(random() * (size - 1)));
  return {
    edges: Uint32Array.from([...pairs].flatMap((pair) => pair.split(' ').map(Number))),
    weights: Float64Array.from(pairs, () => 0.01 + random()),
    rowSums: Float64Array.from({ length: size }, () => 0.01 + random()),
  };
}

function solve(matrix, b) {
  const pattern = analyzePattern(backend().runtime, b.length, matrix.edges);
  const factor = factorize(backend().runtime, pattern, matrix, 'f64');
  const x = factor.solve(b);
  for (const owner of [factor, pattern]) owner.dispose();
  return x;
}

it('solves [2 −1; −1 2] x = (1, 4)', () => {
  const matrix = { edges: Uint32Array.of(0, 1), weights: Float64Array.of(1), rowSums: Float64Array.of(1, 1) };
  expect([...solve(matrix, [1, 4])]).toEqual([expect.closeTo(2, 14), expect.closeTo(3, 14)]);
});

function solves(size, extra, reach, gaps, seed) {
  const matrix = randomMatrix(size, extra, reach, gaps, seed);
  const b = matrix.rowSums.map((_, row) => Math.sin(row + seed));
  const x = solve(matrix, b);
  const { rowStart, columns, values } = compressRows(matrix);
  for (let row = 0; row < size; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
      b[row] -= values[entry] * x[columns[entry]];
  }
  expect(Math.hypot(...b) / Math.hypot(...x)).toBeLessThan(1e-12);
}

it('solves on any graph, connected or not', () => {
  const sizes = fc.integer({ min: 2, max: 1500 });
  const graphs = [sizes, fc.nat(3), fc.constantFrom(1, 5, 40, 1e4), fc.constantFrom(0, 0.01, 0.5), fc.nat()];
  fc.assert(fc.property(...graphs, solves), { seed: 1, numRuns: 80 });
});

it('solves on a graph that is renumbered for its size, with many neighbours to a vertex', () =>
  solves(50_000, 3, 12, 0.01, 1));

it.each([3000, 60_000])('orders a fan of %i around its hub with little fill', (size) => {
  const rim = Array.from({ length: size - 1 }, (_, index) => [
    0,
    index + 1,
    index + 1,
    ((index + 1) % (size - 1)) + 1,
  ]);
  const pattern = analyzePattern(backend().runtime, size, Uint32Array.from(rim.flat()));
  expect(pattern.panelStart.at(-1)).toBeLessThan(25 * size);
  pattern.dispose();
});

it('keeps the ordering for the next matrix with the same edges', () => {
  const borrow = (n) => borrowPattern(backend().runtime, n * n, flatTorus(n).edges);
  const loans = [borrow(20), borrow(20), borrow(21)];
  expect(loans[1].pattern).toBe(loans[0].pattern);
  expect(loans[2].pattern).not.toBe(loans[0].pattern);
  for (const loan of loans) loan.release();
});
