// Masks, masses and boundaries: the problems that other libraries solve.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { analyze, detect, inspect, sampleMesh } from '../../src/index.js';
import { readMeshFile, readValuesFile } from '../../src/node/index.js';
import { eigenvalueError } from '../eigen/measures.js';
import { BACKENDS, useBackend } from '../eigen/support.js';
import { cube, grid, mapPositions, merge, meshOf, soup, sphere } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';

async function spectrumOf(mesh, options, asked) {
  const shape = await analyze(mesh, { backend: 'cpu', ...options });
  return shape.spectrum(asked).finally(() => shape.dispose());
}

const upperHalf = ({ positions }) =>
  positions.filter((_, at) => at % 3 === 2).map((z) => (z > -1e-9 ? 1 : NaN));

function times({ rowStart, columns, values }, x) {
  return x.map((_, row) => {
    let sum = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
      sum += values[entry] * x[columns[entry]];
    return sum;
  });
}

describe.each(['cpu f32', 'gpu'])('on %s', (name) => {
  const backend = useBackend(BACKENDS[name]);

  it('a square has its Dirichlet eigenvalues: those of the five-point stencil, near π²(m² + n²)', async () => {
    const { eigenvalues } = await spectrumOf(grid(32), { backend: backend(), k: 12, boundary: 'dirichlet' });
    const line = [1, 2, 3, 4, 5].map((m) => (64 * Math.sin((m * Math.PI) / 64)) ** 2);
    const exact = line.flatMap((a) => line.map((b) => a + b)).sort((a, b) => a - b);
    expect(eigenvalues).toHaveLength(12);
    eigenvalues.forEach((value, index) => expect(value / exact[index]).toBeCloseTo(1, 5));
    expect(eigenvalues[0] / (2 * Math.PI ** 2)).toBeCloseTo(1, 2);
  });

  it('a thin strip has them too, although they crowd', async () => {
    const { eigenvalues } = await spectrumOf(grid(300, 4), {
      backend: backend(),
      k: 4,
      boundary: 'dirichlet',
    });
    const exact = (m) => 600 ** 2 * (Math.sin(Math.PI / 8) ** 2 + Math.sin((m * Math.PI) / 600) ** 2);
    eigenvalues.forEach((value, index) => expect(value / exact(index + 1)).toBeCloseTo(1, 5));
  });

  describeShared('a masked cortex', () => {
    const problems = ['barycentric', 'consistent'].flatMap((mass) =>
      ['neumann', 'dirichlet'].map((boundary) => [mass, boundary]),
    );
    it.each(problems)('matches the reference: %s, %s', async (mass, boundary) => {
      const mesh = await readMeshFile(sharedPath('data/brain/white_right.gii.gz'));
      const [mask] = (await readValuesFile(sharedPath('data/brain/thick_right.gii.gz'))).columns;
      const reference = JSON.parse(readFileSync(sharedPath('reference/white_right.masked.json'), 'utf8'))[
        `${mass}, ${boundary}`
      ];
      const shape = await analyze(mesh, { backend: backend(), k: 100, mask, mass, boundary });
      const padding = boundary === 'dirichlet' ? [0] : [];
      expect(shape.eigenvalues).toHaveLength(100);
      expect(eigenvalueError([...padding, ...shape.eigenvalues], [...padding, ...reference])).toBeLessThan(
        1e-5,
      );
      expect(shape.warnings).toEqual([]);
      shape.dispose();
    });
  });
});

describe.each([1, 3])('a welded hemisphere, subdivided %d times', (level) => {
  const mesh = soup(sphere(level));

  it.each([
    {},
    { mass: 'consistent' },
    { boundary: 'dirichlet', mass: 'voronoi' },
    { boundary: 'dirichlet', mass: 'consistent', laplacian: 'delaunay' },
  ])('has eigenpairs of the matrices that come with them: %o', async (options) => {
    const all = { ...options, k: 5, precision: 'f64', mask: upperHalf(mesh) };
    const { eigenvalues, eigenvectors, stiffness, massMatrix, solvedIndex } = await spectrumOf(mesh, all, {
      normalize: 'area',
    });
    expect(eigenvalues).toHaveLength(5);
    eigenvalues.forEach((value, mode) => {
      const x = new Float64Array(stiffness.rowStart.length - 1);
      solvedIndex.forEach((row, vertex) =>
        row < 0
          ? expect(eigenvectors[5 * vertex + mode]).toBe(0)
          : (x[row] = eigenvectors[5 * vertex + mode]),
      );
      const [kx, mx] = [times(stiffness, x), times(massMatrix, x)];
      expect(Math.hypot(...kx.map((entry, row) => entry - value * mx[row]))).toBeLessThan(1e-6);
      expect(mx.reduce((sum, entry, row) => sum + entry * x[row], 0)).toBeCloseTo(1, 9);
    });
  });
});

it('gives the same under a fixed boundary from the cache, and as an eigenfunction', async () => {
  const entries = new Map();
  const cache = {
    get: async (key) => entries.get(key),
    set: async (key, bytes) => void entries.set(key, bytes),
  };
  const options = { backend: 'cpu', k: 6, cache, boundary: 'dirichlet' };
  const solved = await spectrumOf(grid(20), options);
  await spectrumOf(grid(20), { ...options, boundary: 'neumann' });
  await spectrumOf(grid(20), { ...options, mass: 'consistent' });
  expect(entries.size).toBe(3);
  const shape = await analyze(grid(20), options);
  expect(shape.report).toMatchObject({ solves: 0, cacheHits: 1 });
  expect(await shape.spectrum()).toEqual(solved);
  const first = solved.eigenvectors.filter((_, at) => at % 6 === 0);
  expect([...(await shape.eigenfunction(0))]).toEqual([...first].map((value) => expect.closeTo(value, 5)));
  shape.dispose();
});

it('solves the open component of a mesh whose largest is closed', async () => {
  const mesh = merge(
    mapPositions(sphere(2), ([x, y, z]) => [x, y, z + 5]),
    grid(8),
  );
  const options = { k: 2, boundary: 'dirichlet' };
  expect((await spectrumOf(mesh, options, { part: 1 })).eigenvalues[0]).toBeCloseTo(
    2 * (16 * Math.sin(Math.PI / 16)) ** 2,
    4,
  );
  await expect(spectrumOf(mesh, options)).rejects.toThrow(/is closed/);
});

describe('the volume', () => {
  const scaled = (factor, shift) =>
    mapPositions(cube(2), (point) => point.map((value) => factor * (value - 0.5) + shift));
  const turned = (mesh) => ({ ...mesh, triangles: mesh.triangles.toReversed() });

  it.each([
    ['a cube', cube(2), 1],
    ['loose triangles far from the origin', soup(scaled(2, 1e6)), 8],
    ['two solids, one turned inside out', merge(scaled(2, 0), turned(scaled(1, 50))), 9],
    ['a cavity', merge(scaled(2, 0), turned(scaled(1, 0))), 7],
    ['a crumb', merge(scaled(20, 0), scaled(1, 500)), 8001],
  ])('of %s', (_, mesh, cubes) => expect(inspect(mesh).volume).toBeCloseTo(cubes, 6));

  it('is null on an open surface', () => expect(inspect(grid(3)).volume).toBeNull());

  it('makes the spectrum free of units', async () => {
    const large = mapPositions(sphere(3), (point) => point.map((value) => 70 * value));
    const { eigenvalues } = await spectrumOf(large, { k: 2 }, { normalize: 'volume' });
    expect(eigenvalues[1] / (2 * ((4 * Math.PI) / 3) ** (2 / 3))).toBeCloseTo(1, 1);
  });
});

it.each([
  [() => analyze(sphere(1), { mask: [1, 1] }), /mask has 2 values, but the mesh has 42 vertices/],
  [() => analyze(sphere(1), { mask: new Uint8Array(42) }), /mask leaves no triangle/],
  [() => analyze(sphere(1), { boundary: 'dirichlet' }), /is closed, so it has no boundary/],
  [
    () => analyze(meshOf([0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 1, 2]), { boundary: 'dirichlet' }),
    /Every vertex lies on the boundary/,
  ],
  [() => spectrumOf(grid(3), { k: 2 }, { normalize: 'volume' }), /not closed/],
  [() => detect(grid(3), { mass: 'consistent' }), /mass consistent is for the spectrum alone/],
  [
    async () => (await analyze(grid(3), { k: 2, boundary: 'dirichlet' })).pointDescriptors(),
    /boundary dirichlet is for the spectrum alone/,
  ],
])('refuses in one line: %#', (call, message) =>
  expect(call()).rejects.toMatchObject({ name: 'MeshMserError', message: expect.stringMatching(message) }),
);

it('moves no weight by converging the pairs only as far as they count, and never hands such pairs out', async () => {
  const shapeOf = (options) => analyze(sampleMesh('animal-1'), { backend: 'cpu', ...options });
  const [full, weighted] = [await shapeOf({ k: 40 }), await shapeOf({ convergence: 'weighted' })];
  expect(weighted.report.steps).toBeLessThan(0.75 * full.report.steps);
  const [exact, near] = [(await full.weights()).vertices, (await weighted.weights()).vertices];
  expect(Math.max(...near.map((value, vertex) => Math.abs(value / exact[vertex] - 1)))).toBeLessThan(2e-6);
  expect(weighted.report.solves).toBe(1);
  expect(weighted.eigenvalues.length).toBeLessThan(full.eigenvalues.length);
  expect(eigenvalueError(weighted.eigenvalues, full.eigenvalues)).toBeLessThan(1e-5);
  const { eigenvalues } = await weighted.spectrum();
  expect(eigenvalues.length).toBeGreaterThan(25);
  expect(eigenvalueError(eigenvalues, full.eigenvalues)).toBeLessThan(1e-5);
  for (const shape of [full, weighted]) shape.dispose();
});
