import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BandEigen } from '../../src/eigen/band-eigen.js';
import { iterate } from '../../src/eigen/lanczos.js';
import { shiftInvert } from '../../src/eigen/problem.js';
import { verifiedEigenvalues } from '../../src/eigen/solve.js';
import { createBackend } from '../../src/index.js';
import { problemOf, solveSpectrum } from '../../src/operators/spectrum.js';
import { analyzePattern } from '../../src/sparse/pattern.js';
import { seededRandom } from '../../src/support/random.js';
import { laplacianOf, torus } from '../support/shapes.js';
import { useBackend } from './support.js';

const backend = useBackend({ backend: 'cpu', precision: 'f64', threads: 3 });

describe('the small eigenproblem', () => {
  const eigen = (matrix, use) =>
    backend().runtime.withScratch((arena) => use(new BandEigen(backend().runtime, arena, matrix)));

  it('solves a 2 × 2 matrix', () => {
    const matrix = { entries: Float64Array.of(2, 0, 1, 2), stride: 2, size: 2, band: 1 };
    expect(eigen(matrix, ({ values }) => [...values])).toEqual([
      expect.closeTo(3, 14),
      expect.closeTo(1, 14),
    ]);
  });

  it('diagonalises any band matrix', () => {
    const diagonalises = (size, width, seed, tolerance) => {
      const random = seededRandom(seed);
      const band = Math.min(width, size - 1);
      // Small whole numbers give zeros and repeated eigenvalues.
      const entries = Float64Array.from({ length: size * size }, () => Math.floor(3 * random()) - 1);
      const [values, vectors] = eigen({ entries, stride: size, size, band }, (result) => [
        result.values,
        result.vectors(size, tolerance),
      ]);
      for (let row = 0; row < size; row++) {
        for (let column = 0; column <= row; column++) {
          const rebuilt = values.reduce(
            (sum, value, rank) => sum + value * vectors[row * size + rank] * vectors[column * size + rank],
            0,
          );
          expect(rebuilt).toBeCloseTo(row - column > band ? 0 : entries[row * size + column], 10);
        }
      }
    };
    fc.assert(
      fc.property(
        fc.integer({ min: 2, max: 30 }),
        fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 30 })),
        fc.nat(),
        fc.constantFrom(0, 1e-12),
        diagonalises,
      ),
      { seed: 2 },
    );
  });
});

describe('a solve', () => {
  const laplacian = laplacianOf(torus(150, 50));

  it('gives the same bits on any number of threads', async () => {
    const results = [];
    for (const threads of [1, 2, 5]) {
      const own = await createBackend({ backend: 'cpu', threads });
      const { eigenvalues, basis } = await solveSpectrum(own, laplacian, { k: 30 });
      results.push(Buffer.concat([eigenvalues, await basis.read()].map(({ buffer }) => Buffer.from(buffer))));
      own.dispose();
    }
    expect(results.map((bytes) => bytes.equals(results[0]))).toEqual([true, true, true]);
  });

  it('frees its memory when it ends, and when it is aborted', async () => {
    (await solveSpectrum(backend(), laplacian, { k: 10 })).basis.dispose();
    const free = backend().runtime.freeBytes;
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.3 && controller.abort();
    const aborted = solveSpectrum(backend(), laplacian, { k: 10 }, { signal: controller.signal, onProgress });
    await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
    (await solveSpectrum(backend(), laplacian, { k: 20 })).basis.dispose();
    expect(backend().runtime.freeBytes).toBe(free);
  });

  it('says so when it does not converge', async () => {
    const { runtime } = backend();
    const pattern = analyzePattern(runtime, laplacian.mass.length, laplacian.edges);
    const factor = shiftInvert(runtime, pattern, problemOf(laplacian), 'f64');
    const starved = {
      target: { count: 40 },
      shift: 10,
      power: 1,
      headStart: 0,
      firstCheck: 48,
      fullCheck: 48,
      most: 40,
      width: 4,
      capacity: 48,
      maxRestarts: 2,
    };
    await expect(iterate(backend(), factor, starved, {})).rejects.toMatchObject({
      code: 'not-converged',
      message: expect.stringMatching(/^the eigensolver did not converge in \d+ steps; lower k$/),
    });
  });

  it.each([21, NaN])('refuses a pair whose Rayleigh quotient is %d, not 20', (quotient) => {
    expect(() =>
      verifiedEigenvalues(
        { eigenvalues: Float64Array.of(10, 20), shift: 10 },
        Float64Array.of(10, quotient),
        'f32',
      ),
    ).toThrow(/eigenpair 2/);
  });

  it('refuses at once what cannot fit, and says what to lower', async () => {
    const huge = { ...laplacian, mass: new Float64Array(4e6) };
    await expect(solveSpectrum(backend(), huge, { k: 200 })).rejects.toMatchObject({
      code: 'out-of-memory',
      message: expect.stringMatching(/4000000 vertices at k = 200 need about .* GB.*lower k/),
    });
  });
});
