// Products and nearest neighbours against their definitions, on both back ends.
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createBackend } from '../../src/index.js';
import { seededRandom } from '../../src/support/random.js';
import { openBackend, relativeError, TINY_LIMITS } from '../gpu/support.js';

const matrixOf = (rows, columns, draw) => ({
  rows,
  columns,
  values: Float32Array.from({ length: rows * columns }, draw),
});
const at = ({ columns, values }, row, column) => values[row * columns + column];
const range = (length) => Array.from({ length }, (_, index) => index);
const size = (most) => fc.integer({ min: 1, max: most });

function nearestRows(queries, points) {
  return range(queries.rows).map((query) => {
    const squares = range(points.rows).map((point) =>
      range(points.columns).reduce(
        (sum, axis) => sum + (at(queries, query, axis) - at(points, point, axis)) ** 2,
        0,
      ),
    );
    return squares.indexOf(Math.min(...squares));
  });
}

describe.each([
  ['one thread', () => createBackend({ backend: 'cpu', threads: 1 })],
  ['three threads in f64', () => createBackend({ backend: 'cpu', threads: 3, precision: 'f64' })],
  ['the GPU, with tiny limits', () => openBackend({ limits: TINY_LIMITS })],
])('on %s', (_, open) => {
  let backend;
  beforeAll(async () => void (backend = await open()));
  afterAll(() => backend?.dispose());

  it('multiplies matrices of any size', async () => {
    const property = fc.asyncProperty(
      size(70),
      size(21),
      size(600),
      fc.integer(),
      async (rows, columns, terms, seed) => {
        const random = seededRandom(seed);
        const [left, right] = [matrixOf(rows, terms, random), matrixOf(terms, columns, () => random() - 0.5)];
        const turned = matrixOf(terms, rows, (_, index) => at(left, index % rows, Math.floor(index / rows)));
        const expected = range(rows * columns).map((index) =>
          range(terms).reduce(
            (sum, term) =>
              sum + at(left, Math.floor(index / columns), term) * at(right, term, index % columns),
            0,
          ),
        );
        for (const product of await backend.dense.multiply([
          { left, right },
          { left: turned, right, transposed: true },
        ])) {
          expect(product).toMatchObject({ rows, columns });
          expect(relativeError(product.values, expected)).toBeLessThan(1e-4);
        }
      },
    );
    await fc.assert(property, {
      seed: 3,
      numRuns: 10,
      examples: [
        [1, 1, 1, 1],
        [33, 17, 513, 2],
      ],
    });
  });

  it('finds the nearest points both ways, and of equally near ones the first', async () => {
    const property = fc.asyncProperty(
      size(200),
      size(200),
      size(9),
      fc.integer(),
      async (rows, others, axes, seed) => {
        const random = seededRandom(seed);
        // Whole numbers give exact distances, and many ties.
        const [first, second] = [rows, others].map((count) =>
          matrixOf(count, axes, () => 20 + Math.floor(7 * random())),
        );
        const [{ forward, backward }] = await backend.dense.nearest([[first, second]]);
        expect([[...forward], [...backward]]).toEqual([
          nearestRows(first, second),
          nearestRows(second, first),
        ]);
      },
    );
    await fc.assert(property, {
      seed: 4,
      numRuns: 8,
      examples: [
        [1, 1, 1, 1],
        [70, 1100, 4, 2],
      ],
    });
  });
});
