import { describe, expect, it } from 'vitest';
import { solveDense } from '../../src/eigen/dense-solve.js';
import { problemOf, solveSpectrum } from '../../src/operators/spectrum.js';
import { cube, dumbbell, flatTorus, laplacianOf, meshOf, revolve, sphere, tube } from '../support/shapes.js';
import { eigenvalueError, flatTorusEigenvalues, orthogonalityError } from './measures.js';
import { BACKENDS, useBackend } from './support.js';

/** Equal paths from one hub: each eigenvalue of an arm that is fixed at the hub is repeated `arms` − 1 times. */
function star(arms, length) {
  const size = 1 + arms * length;
  const edges = new Uint32Array(2 * (size - 1));
  for (let vertex = 1; vertex < size; vertex++)
    edges.set([(vertex - 1) % length === 0 ? 0 : vertex - 1, vertex], 2 * vertex - 2);
  return {
    edges,
    weights: new Float64Array(size - 1).fill(10),
    mass: new Float64Array(size).fill(1 / size),
    area: 1,
  };
}

describe.each(Object.keys(BACKENDS))('hard spectra on %s', (name) => {
  const backend = useBackend(BACKENDS[name]);
  const dense = (laplacian, k) => [
    0,
    ...solveDense(backend().runtime, problemOf(laplacian), () => k - 1).eigenvalues,
  ];

  async function solve(laplacian, target, on = backend()) {
    const spectrum = await solveSpectrum(on, laplacian, target);
    expect(await orthogonalityError(spectrum, laplacian)).toBeLessThan(1e-5);
    spectrum.basis.dispose();
    return spectrum;
  }

  it('finds all 2l + 1 copies of each eigenvalue of a sphere', async () => {
    const { eigenvalues, area } = await solve(laplacianOf(sphere(4)), { k: 49 });
    const exact = Array.from({ length: 49 }, (_, index) => Math.floor(Math.sqrt(index))).map(
      (l) => l * (l + 1) * area,
    );
    // What is left is the mesh's own error, and a missing copy would be off by 30%.
    expect(eigenvalueError(eigenvalues, exact)).toBeLessThan(0.02);
  });

  it('finds every repeated eigenvalue of a flat torus', async () => {
    const { eigenvalues } = await solve(flatTorus(40), { k: 90 });
    expect(eigenvalueError(eigenvalues, flatTorusEigenvalues(40))).toBeLessThan(1e-5);
  });

  it('finds an eigenvalue that is repeated more often than a block is wide', async () => {
    const [arms, length] = [37, 30];
    const { eigenvalues } = await solve(star(arms, length), { k: 45 });
    const lowest = 40 * (1 + arms * length) * Math.sin(Math.PI / (4 * length + 2)) ** 2;
    expect(eigenvalues.filter((value) => Math.abs(value / lowest - 1) < 1e-5)).toHaveLength(arms - 1);
  });

  it('goes on when the Krylov space runs out of directions', async () => {
    const laplacian = star(150, 3);
    const { eigenvalues } = await solve(laplacian, { k: 20 });
    expect(eigenvalueError(eigenvalues, dense(laplacian, 20))).toBeLessThan(1e-5);
  });

  it.each([
    ['a cube', () => cube(9), 60],
    ['a thin-necked dumbbell', () => dumbbell(0.002, 12), 12],
  ])('agrees with the dense solve on %s', async (_, make, k) => {
    const laplacian = laplacianOf(make());
    const { eigenvalues, report } = await solve(laplacian, { k });
    expect(report.steps).toBeGreaterThan(0);
    expect(eigenvalueError(eigenvalues, dense(laplacian, k))).toBeLessThan(1e-5);
  });

  it('gives a 200:1 tube the spectrum of a line', async () => {
    const { eigenvalues, area } = await solve(laplacianOf(tube(200)), { k: 16 });
    const line = Array.from({ length: 16 }, (_, index) => area * ((Math.PI * index) / 200.5) ** 2);
    expect(eigenvalueError(eigenvalues, line)).toBeLessThan(0.01);
  });

  it('goes on until the gap is reached, however wrong the estimate of k', async () => {
    const { eigenvalues } = await solve(laplacianOf(tube(200)), { k: 200, gap: 160 });
    expect(eigenvalues.at(-1) - eigenvalues[1]).toBeGreaterThan(160);
    expect(eigenvalues.at(-2) - eigenvalues[1]).toBeLessThanOrEqual(160);
  });

  it('restarts where memory is short, to the same result', async () => {
    const laplacian = flatTorus(48);
    laplacian.weights = laplacian.weights.map((weight, edge) => weight * (1.5 + Math.sin(edge)));
    const ample = await solve(laplacian, { k: 60 });
    let budget = 0;
    const short = Object.create(backend(), { memoryBudget: { value: () => budget } });
    let tight;
    while (!tight) {
      budget += 20_000;
      tight = await solve(laplacian, { k: 60 }, short).catch(
        (error) => expect(error.code).toBe('out-of-memory') && undefined,
      );
    }
    expect(tight.report.restarts).toBeGreaterThan(0);
    expect(eigenvalueError(tight.eigenvalues, ample.eigenvalues)).toBeLessThan(1e-5);
  });

  it('turns to f64 where nearly all vertices lie in a sliver of the area', async () => {
    const laplacian = laplacianOf(
      revolve(
        [
          [0, 0],
          [1, 0],
          [1, 300],
          [0, 300],
        ],
        130,
      ),
    );
    const { eigenvalues, report } = await solve(laplacian, { k: 40 });
    expect(report.redoneInF64).toBe(name !== 'cpu f64');
    expect(eigenvalueError(eigenvalues, dense(laplacian, 40))).toBeLessThan(1e-5);
  });

  it('gets the tiny λ₁ of a rod made of slivers', async () => {
    const rod = laplacianOf(
      revolve(
        [
          [0, 0],
          [1, 0],
          [1, 1e4],
          [0, 1e4],
        ],
        300,
      ),
    );
    const { eigenvalues, area } = await solve(rod, { k: 2 });
    // Two rings, each with half of the mass, joined by a spring.
    expect(Math.abs(eigenvalues[1] / area / (4 / (1e4 * (1e4 + 1))) - 1)).toBeLessThan(3e-4);
  });

  if (name !== 'gpu')
    it('finds many pairs through a power of the operator, every copy included', async () => {
      const { eigenvalues, report } = await solve(flatTorus(48), { k: 340 });
      expect(eigenvalueError(eigenvalues, flatTorusEigenvalues(48))).toBeLessThan(1e-5);
      expect(report.redoneInF64).toBe(false);
    });

  if (name === 'cpu f32')
    it("does without the power where Weyl's law is far off", async () => {
      const laplacian = flatTorus(48);
      const { eigenvalues } = await solve(
        { ...laplacian, weights: laplacian.weights.map((weight) => 10 * weight) },
        { k: 340 },
      );
      expect(
        eigenvalueError(
          eigenvalues,
          flatTorusEigenvalues(48).map((value) => 10 * value),
        ),
      ).toBeLessThan(1e-5);
    });

  it('lowers k to the vertices of a single triangle', async () => {
    const triangle = meshOf([0, 0, 0, 1, 0, 0, 0.5, Math.sqrt(0.75), 0], [0, 1, 2]);
    const { eigenvalues, area } = await solve(laplacianOf(triangle), { k: 200 });
    expect([...eigenvalues].map((value) => value / area)).toEqual([
      0,
      expect.closeTo(6, 9),
      expect.closeTo(6, 9),
    ]);
  });
});
