import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BandEigen } from '../../src/eigen/band-eigen.js';
import { iterate } from '../../src/eigen/lanczos.js';
import { solveSpectrum, verifiedEigenvalues } from '../../src/eigen/solve-spectrum.js';
import { createBackend } from '../../src/index.js';
import { factorize, SHIFT } from '../../src/sparse/factor.js';
import { borrowPattern, analyzePattern } from '../../src/sparse/pattern.js';
import { seededRandom } from '../../src/support/random.js';
import { flatTorus, laplacianOf, torus } from '../support/shapes.js';
import { useBackend } from './support.js';

const backend = useBackend({ backend: 'cpu', precision: 'f64', threads: 3 });

/** A random tree with `extra` more edges: hubs, long paths and dense knots all turn up. */
function randomGraph(size, extra, reach, seed) {
  const random = seededRandom(seed);
  const pairs = new Set();
  const link = (vertex) =>
    pairs.add(`${vertex - 1 - Math.floor(random() * Math.min(vertex, reach))} ${vertex}`);
  for (let vertex = 1; vertex < size; vertex++) link(vertex);
  for (let count = 0; count < extra * size; count++) link(1 + Math.floor(random() * (size - 1)));
  const edges = Uint32Array.from([...pairs].flatMap((pair) => pair.split(' ').map(Number)));
  const mass = Float64Array.from({ length: size }, () => 0.01 + random());
  const weights = Float64Array.from(pairs, () => 0.01 + random());
  return { edges, weights, mass, area: mass.reduce((sum, value) => sum + value) };
}

describe('the factor', () => {
  it('inverts W + σA on any connected graph', async () => {
    const graphs = [fc.integer({ min: 2, max: 1500 }), fc.nat(3), fc.constantFrom(1, 5, 40, 1e4), fc.nat()];
    const inverts = async (size, extra, reach, seed) => {
      const laplacian = randomGraph(size, extra, reach, seed);
      const { runtime } = backend();
      const pattern = analyzePattern(runtime, size, laplacian.edges);
      const arena = runtime.arena();
      const factor = factorize(runtime, arena, pattern, laplacian, 'f64');
      const space = await backend().createKrylovSpace(factor, 4, 2);
      space.randomize(0, seed);
      space.applyOperator(0, 1);
      // Per vertex: a random b in column 0, and x = (W + σA)⁻¹A·b in column 1.
      const mix = new Float64Array(8 * 2);
      mix[0] = mix[4 * 2 + 1] = 1;
      const columns = await (await space.finish(mix, 8, 2)).read();
      const residual = laplacian.mass.map(
        (mass, v) => (mass / laplacian.area) * (SHIFT * columns[2 * v + 1] - columns[2 * v]),
      );
      laplacian.weights.forEach((weight, edge) => {
        const [a, b] = laplacian.edges.subarray(2 * edge);
        const flow = weight * (columns[2 * a + 1] - columns[2 * b + 1]);
        residual[a] += flow;
        residual[b] -= flow;
      });
      expect(Math.hypot(...residual) / Math.hypot(...columns)).toBeLessThan(1e-12);
      for (const owner of [space, arena, pattern]) owner.dispose();
    };
    await fc.assert(fc.asyncProperty(...graphs, inverts), { seed: 1, numRuns: 40 });
  });

  it('keeps the ordering for the next mesh with the same edges', () => {
    const borrow = (n) => borrowPattern(backend().runtime, n * n, flatTorus(n).edges);
    const loans = [borrow(20), borrow(20), borrow(21)];
    expect(loans[1].pattern).toBe(loans[0].pattern);
    expect(loans[2].pattern).not.toBe(loans[0].pattern);
    for (const loan of loans) loan.release();
  });
});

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
    const diagonalises = (size, width, seed) => {
      const random = seededRandom(seed);
      const band = Math.min(width, size - 1);
      // Small whole numbers give zeros and repeated eigenvalues.
      const entries = Float64Array.from({ length: size * size }, () => Math.floor(3 * random()) - 1);
      const [values, vectors] = eigen({ entries, stride: size, size, band }, (result) => [
        result.values,
        result.vectors(size),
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
      fc.property(fc.integer({ min: 2, max: 30 }), fc.integer({ min: 1, max: 30 }), fc.nat(), diagonalises),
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
    const factor = factorize(runtime, runtime.arena(), pattern, laplacian, 'f64');
    const starved = { target: { k: 41 }, expected: 40, most: 40, width: 4, capacity: 48, maxRestarts: 2 };
    await expect(iterate(backend(), factor, starved, {})).rejects.toMatchObject({
      code: 'not-converged',
      message: expect.stringMatching(/^the eigensolver did not converge in \d+ steps; lower k$/),
    });
  });

  it.each([21, NaN])('refuses a pair whose Rayleigh quotient is %d, not 20', (quotient) => {
    expect(() => verifiedEigenvalues(Float64Array.of(10, 20), Float64Array.of(10, quotient), 'f32')).toThrow(
      /eigenpair 2/,
    );
  });

  it('refuses at once what cannot fit, and says what to lower', async () => {
    const huge = { ...laplacian, mass: new Float64Array(4e6) };
    await expect(solveSpectrum(backend(), huge, { k: 200 })).rejects.toMatchObject({
      code: 'out-of-memory',
      message: expect.stringMatching(/4000000 vertices at k = 200 need about .* GB.*lower k/),
    });
  });
});
