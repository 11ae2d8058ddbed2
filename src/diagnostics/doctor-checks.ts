// Small jobs that between them run every shader. Each gives numbers that any correct back end gives too.
import type {
  ComputeBackend,
  Eigenbasis,
  KernelRequest,
  KrylovOperator,
  KrylovSpace,
} from '../backend/types.js';
import type { Laplacian } from '../mesh/types.js';
import { solveSpectrum } from '../operators/spectrum.js';
import { MeshMserError } from '../support/errors.js';
import { seededRandom } from '../support/random.js';

/** Every back end has this width in f32. */
const WIDTH = 8;
const BLOCKS = 3;
/** Not a whole number of quads, so that padding is tried too. */
const EIGENFUNCTIONS = 37;
/** Enough for the GPU to take its wide block, whose shaders are compiled apart. */
const WIDE_K = 70;

export interface Patient {
  laplacian: Laplacian;
  withFullMass: Laplacian;
  /** In f32. */
  operator: KrylovOperator;
}

export interface Check {
  name: string;
  /** Of the largest difference, as a share of the largest value. */
  tolerance: number;
  /** Compares the GPU with itself instead of with the CPU. */
  repeats?: boolean;
  run(backend: ComputeBackend, patient: Patient): Promise<ArrayLike<number>>;
}

function noise(length: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return new Float64Array(length).map(() => random() - 0.5);
}

async function using<Thing extends { dispose(): void }, Result>(
  making: Promise<Thing>,
  use: (thing: Thing) => Promise<Result>,
): Promise<Result> {
  const thing = await making;
  return use(thing).finally(() => thing.dispose());
}

type Reading = (space: KrylovSpace) => Promise<ArrayLike<number>>;

const mixedVectors: Reading = (space) => {
  const rows = (BLOCKS - 1) * WIDTH;
  return using(space.finish(noise(rows * 19, 1), rows, 19), (basis) => basis.read());
};

function onRandomBlocks(act: (space: KrylovSpace) => void, read = mixedVectors): Check['run'] {
  return (backend, { operator }) =>
    using(backend.createKrylovSpace(operator, WIDTH, BLOCKS), (space) => {
      for (let block = 0; block < BLOCKS; block++) space.randomize(block, block);
      act(space);
      return read(space);
    });
}

function solve(space: KrylovSpace): void {
  space.applyOperator(0, 0);
  space.applyOperator(2, 1);
}

function orthonormalize(space: KrylovSpace): void {
  for (let block = 0; block < BLOCKS; block++) space.orthonormalize(block, 0, block);
}

function onRandomEigenbasis(
  use: (basis: Eigenbasis, laplacian: Laplacian) => Promise<ArrayLike<number>>,
): Check['run'] {
  return (backend, { laplacian }) => {
    const size = laplacian.mass.length;
    const loading = backend.loadEigenbasis(size, EIGENFUNCTIONS, noise(size * EIGENFUNCTIONS, 2));
    return using(loading, (basis) => use(basis, laplacian));
  };
}

function kernel(
  on: 'vertices' | 'edges',
  term: KernelRequest['term'],
  sums: number,
  kind: KernelRequest['finish']['kind'],
) {
  return onRandomEigenbasis((basis, { edges }) =>
    basis.evaluate({
      edges: on === 'edges' ? edges : undefined,
      term,
      sums,
      table: noise(sums * EIGENFUNCTIONS, 3),
      finish: kind === 'log-spectrum' ? { kind, floor: 0.5, transform: noise(12 * sums, 4) } : { kind },
    }),
  );
}

async function eigenvaluesOf(
  backend: ComputeBackend,
  laplacian: Laplacian,
  k: number,
): Promise<Float64Array> {
  const { eigenvalues, basis, report } = await solveSpectrum(backend, laplacian, { k });
  basis.dispose();
  // The solver's second try, on the CPU in f64, would hide a faulty shader.
  if (report.redoneInF64) throw new MeshMserError('not-converged', 'The eigensolve failed in f32.');
  return eigenvalues;
}

const matrix = (rows: number, columns: number, seed: number) => ({
  rows,
  columns,
  values: new Float32Array(noise(rows * columns, seed)),
});

const denseProducts: Check['run'] = async ({ dense }) => {
  const products = await dense.multiply([
    { left: matrix(301, 22, 6), right: matrix(22, 19, 7) },
    { left: matrix(1001, 22, 8), right: matrix(1001, 19, 9), transposed: true },
  ]);
  return products.flatMap(({ values }) => [...values]);
};

/** The same points in another order, so that rounding cannot decide between two. */
const nearestPoints: Check['run'] = async ({ dense }) => {
  const points = matrix(701, 13, 10);
  const shifted = points.values.map((_, i) => points.values[(i + 100 * 13) % points.values.length]);
  const [{ forward, backward }] = await dense.nearest([[points, { ...points, values: shifted }]]);
  return [...forward, ...backward];
};

const wholeStep = onRandomBlocks((space) => {
  solve(space);
  orthonormalize(space);
});

export const CHECKS: readonly Check[] = [
  { name: 'start and Ritz vectors', tolerance: 1e-5, run: onRandomBlocks(() => undefined) },
  { name: 'sparse solve', tolerance: 1e-5, run: onRandomBlocks(solve) },
  { name: 'orthonormalisation', tolerance: 1e-5, run: onRandomBlocks(orthonormalize) },
  {
    name: 'Lanczos coefficients',
    tolerance: 1e-5,
    run: onRandomBlocks(orthonormalize, (space) => space.readRecords(BLOCKS)),
  },
  {
    name: 'restart',
    tolerance: 1e-5,
    run: onRandomBlocks((space) => space.restart(noise(2 * WIDTH * WIDTH, 5), 2 * WIDTH, WIDTH)),
  },
  {
    name: 'Dirichlet energy',
    tolerance: 1e-5,
    run: onRandomEigenbasis((basis, laplacian) => basis.dirichletEnergies(laplacian)),
  },
  { name: 'kernel on vertices', tolerance: 1e-5, run: kernel('vertices', 'product', 1, 'each') },
  { name: 'kernel on edges', tolerance: 1e-5, run: kernel('edges', 'product', 21, 'each') },
  { name: 'diffusion distance', tolerance: 1e-5, run: kernel('edges', 'squared-difference', 2, 'each') },
  { name: 'signature distance', tolerance: 1e-5, run: kernel('edges', 'difference-of-squares', 19, 'norm') },
  { name: 'modified kernel', tolerance: 1e-5, run: kernel('vertices', 'product', 49, 'log-spectrum') },
  {
    name: `eigenvalues, k = ${WIDE_K}`,
    tolerance: 1e-5,
    run: (on, { laplacian }) => eigenvaluesOf(on, laplacian, WIDE_K),
  },
  {
    name: 'consistent mass',
    tolerance: 1e-5,
    run: (on, { withFullMass }) => eigenvaluesOf(on, withFullMass, 4),
  },
  {
    name: 'two solves at once',
    tolerance: 1e-5,
    run: async (...args) => (await Promise.all([wholeStep(...args), wholeStep(...args)]))[1],
  },
  { name: 'dense products', tolerance: 1e-5, run: denseProducts },
  { name: 'nearest points', tolerance: 0, run: nearestPoints },
  // A race between invocations shows as a difference between runs.
  { name: 'the same bits twice', tolerance: 0, repeats: true, run: wholeStep },
];
