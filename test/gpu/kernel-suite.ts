// Each kernel against its definition in plain f64, with the device's limits and with tiny ones.
import fc from 'fast-check';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { GpuContext } from '../../src/backend/gpu/gpu-context.js';
import { storeColumns, readColumns } from '../../src/backend/gpu/column-chunks.js';
import { dirichletEnergies } from '../../src/backend/gpu/dirichlet-energies.js';
import { USAGE } from '../../src/backend/gpu/usage.js';
import { seededRandom } from '../../src/support/random.js';
import { applyFactor, randomFactor } from './random-factor.js';
import { dot, relativeError, suiteBackend, TINY_LIMITS } from './support.js';

const identity = (size) => Float64Array.from({ length: size * size }, (_, i) => Number(i % (size + 1) === 0));
const randomValues = (length, random) => Float64Array.from({ length }, () => random() - 0.5);
const flatten = (vectors) => vectors.flatMap((vector) => [...vector]);
const combine = (vectors, weight) =>
  vectors[0].map((_, row) => vectors.reduce((sum, vector, i) => sum + weight(i) * vector[row], 0));

/** Runs `act` on a new space, and returns its first `blocks` blocks as vectors in row order. */
async function vectorsAfter(backend, factor, { width, blocks, capacity = blocks }, act) {
  const space = await backend.createKrylovSpace(factor, width, capacity);
  await act(space);
  const count = width * blocks;
  const basis = await space.finish(identity(count), count, count);
  space.dispose();
  const values = await basis.read();
  basis.dispose();
  return Array.from({ length: count }, (_, column) =>
    Float64Array.from(
      factor.rootMass,
      (mass, row) => mass * values[factor.vertexOfRow[row] * count + column],
    ),
  );
}

function randomizeAll(space, blocks) {
  for (let block = 0; block < blocks; block++) space.randomize(block, block + 1);
}

function krylovTests(gpu) {
  const factor = randomFactor({ seed: 1, nodes: 500, wideRows: 30 });

  async function expectOperator(anyFactor, width) {
    const vectors = await vectorsAfter(gpu.backend, anyFactor, { width, blocks: 2 }, (space) => {
      space.randomize(0, 7);
      space.applyOperator(0, 1);
    });
    const expected = vectors.slice(0, width).map((vector) => applyFactor(anyFactor, vector));
    expect(relativeError(flatten(vectors.slice(width)), flatten(expected))).toBeLessThan(2e-6);
  }

  it('solves over any tree', () => {
    const shapes = fc.record({
      seed: fc.nat(),
      nodes: fc.integer({ min: 1, max: 150 }),
      wideRows: fc.nat(150),
    });
    const property = fc.asyncProperty(shapes, (shape) => expectOperator(randomFactor(shape), 8));
    return fc.assert(property, { seed: 3, numRuns: 12 });
  });

  it('solves a wide block of many rows', () => expectOperator(factor, 16));

  it('draws numbers in (−1, 1) that are unrelated across columns and seeds', async () => {
    const vectors = await vectorsAfter(gpu.backend, factor, { width: 8, blocks: 2 }, (space) =>
      randomizeAll(space, 2),
    );
    const draws = vectors.map((vector) => vector.map((value, row) => value / factor.rootMass[row]));
    expect(flatten(draws).every((value) => Math.abs(value) < 1)).toBe(true);
    for (const [i, a] of draws.entries()) {
      for (const [j, b] of draws.entries())
        expect(dot(a, b) / factor.size).toBeCloseTo(i === j ? 1 / 3 : 0, 1);
    }
  });

  it.each([8, 16])('orthonormalizes blocks of %i and records C and R', async (width) => {
    const shape = { width, blocks: 3 };
    const before = await vectorsAfter(gpu.backend, factor, shape, (space) => randomizeAll(space, 3));
    let records;
    const after = await vectorsAfter(gpu.backend, factor, shape, async (space) => {
      randomizeAll(space, 3);
      for (let block = 0; block < 3; block++) space.orthonormalize(block, 0, block);
      records = await space.readRecords(3);
    });
    const all = [Float64Array.from(factor.rootMass), ...after];
    expect(
      relativeError(flatten(all.map((a) => all.map((b) => dot(a, b)))), identity(all.length)),
    ).toBeLessThan(2e-6);
    const products = (left, right) =>
      after
        .slice(left * width, (left + 1) * width)
        .flatMap((q) => before.slice(right * width, (right + 1) * width).map((x) => dot(q, x)));
    const expected = [0, 1, 2].flatMap((j) => [
      j > 0 ? products(j - 1, j) : Array(width ** 2).fill(0),
      products(j, j),
    ]);
    expect(relativeError(records, expected.flat())).toBeLessThan(2e-6);
  });

  it('turns a block that has lost rank into new directions', async () => {
    const vectors = await vectorsAfter(gpu.backend, factor, { width: 8, blocks: 1, capacity: 2 }, (space) => {
      randomizeAll(space, 2);
      space.restart(
        Float64Array.from({ length: 64 }, (_, i) => (i < 16 ? Math.sin(i * i) : 0)),
        8,
        8,
      );
      for (let pass = 0; pass < 4; pass++) space.orthonormalize(0, 0, pass);
    });
    expect(
      relativeError(flatten(vectors.map((a) => vectors.map((b) => dot(a, b)))), identity(8)),
    ).toBeLessThan(2e-6);
  });

  it('restarts in place', async () => {
    const mix = randomValues(32 * 24, seededRandom(2));
    const before = await vectorsAfter(gpu.backend, factor, { width: 8, blocks: 5 }, (space) =>
      randomizeAll(space, 5),
    );
    const after = await vectorsAfter(gpu.backend, factor, { width: 8, blocks: 4, capacity: 5 }, (space) => {
      randomizeAll(space, 5);
      space.restart(mix, 32, 24);
    });
    const kept = Array.from({ length: 24 }, (_, j) => combine(before.slice(0, 32), (i) => mix[i * 24 + j]));
    expect(relativeError(flatten(after), flatten([...kept, ...before.slice(32)]))).toBeLessThan(2e-6);
  });
}

const TERMS = {
  product: (x, y) => x * y,
  'squared-difference': (x, y) => (x - y) ** 2,
  'difference-of-squares': (x, y) => x * x - y * y,
};

function finishRow(sums, finish) {
  if (finish.kind === 'each') return sums;
  if (finish.kind === 'norm') return [Math.hypot(...sums)];
  const logs = sums.map((sum) => Math.log(Math.max(1 + sum, finish.floor)));
  const part = (i) => dot(logs, finish.transform.subarray(i * sums.length));
  return [0, 2, 4, 6, 8, 10].map((i) => Math.hypot(part(i), part(i + 1)));
}

function eigenbasisTests(gpu) {
  const [vertexCount, count] = [3001, 37];
  const random = seededRandom(5);
  const values = new Float32Array(randomValues(vertexCount * count, random));
  const edges = Uint32Array.from({ length: 2 * 2503 }, () => random() * vertexCount);
  const termsOf = (term, x, y) =>
    Array.from({ length: count }, (_, i) => TERMS[term](values[x * count + i], values[y * count + i]));

  async function withBasis(use) {
    const basis = await gpu.backend.loadEigenbasis(vertexCount, count, values);
    return use(basis).finally(() => basis.dispose());
  }

  it('gives back what it was loaded with', async () => {
    expect(relativeError(await withBasis((basis) => basis.read()), values)).toBe(0);
  });

  it('sums Dirichlet energies', async () => {
    const many = Uint32Array.from({ length: 2 * 40001 }, () => random() * vertexCount);
    const weights = randomValues(40001, random).map((weight) => weight + 0.4);
    const expected = new Float64Array(count);
    for (const [edge, weight] of weights.entries()) {
      const [x, y] = many.subarray(2 * edge);
      termsOf(x === y ? 'product' : 'squared-difference', x, y).forEach(
        (term, i) => (expected[i] += weight * term),
      );
    }
    const energies = await withBasis((basis) => basis.dirichletEnergies({ edges: many, weights }));
    expect(relativeError(energies, expected)).toBeLessThan(1e-6);
  });

  it.each([
    ['vertices', 'product', 1, 'each'],
    ['edges', 'product', 35, 'each'],
    ['edges', 'squared-difference', 3, 'each'],
    ['edges', 'difference-of-squares', 19, 'norm'],
    ['vertices', 'product', 49, 'log-spectrum'],
  ])('evaluates on %s the %s in %i sums, finished by %s', async (on, term, sums, kind) => {
    // Rows get shorter, down to nothing, as the tables of growing times do.
    const table = randomValues(sums * count, random).map((entry, i) =>
      i % count < count - i / count ? 2 * entry : 0,
    );
    const finish = { kind, floor: 0.25, transform: randomValues(12 * sums, random) };
    const pairs =
      on === 'edges'
        ? Array.from({ length: edges.length / 2 }, (_, edge) => edges.subarray(2 * edge, 2 * edge + 2))
        : Array.from({ length: vertexCount }, (_, vertex) => [vertex, vertex]);
    const rows = pairs.map(([x, y]) => {
      const terms = termsOf(term, x, y);
      return finishRow(
        Array.from({ length: sums }, (_, j) => dot(terms, table.subarray(j * count))),
        finish,
      );
    });
    const request = { edges: on === 'edges' ? edges : undefined, term, table, sums, finish };
    const expected = rows[0].flatMap((_, output) => rows.map((row) => row[output]));
    expect(relativeError(await withBasis((basis) => basis.evaluate(request)), expected)).toBeLessThan(2e-6);
  });
}

/** A pooled buffer may hold anything, so a kernel that reads what nobody wrote must show it. */
function poisonBuffers({ pool, queue }) {
  const take = pool.take.bind(pool);
  pool.take = (bytes, usage) => {
    const pooled = take(bytes, usage);
    if (usage === USAGE.storage)
      queue.upload([{ place: pooled.buffer, data: new Float32Array(pooled.buffer.size / 4).fill(NaN) }]);
    return pooled;
  };
}

function queueTests(gpu) {
  afterEach(() => vi.restoreAllMocks());

  it('reads back without waiting for what another job sent later', async () => {
    const { context } = gpu.backend.engine;
    const { device, queue } = context;
    const columns = await storeColumns(context, 1, 2, Float32Array.of(3, 4));
    let answer;
    const late = new Promise((resolve) => (answer = resolve));
    const [submit, popErrorScope] = [queue.submit.bind(queue), device.popErrorScope.bind(device)];
    vi.spyOn(queue, 'submit').mockImplementationOnce((copies) => {
      submit(copies);
      queueMicrotask(() => {
        vi.spyOn(device, 'popErrorScope').mockImplementationOnce(() => popErrorScope().then(() => late));
        queue.upload([{ place: columns.chunks[0].buffer, data: Float32Array.of(5, 6) }]);
      });
    });
    let values;
    const reading = readColumns(columns).then((result) => (values = result));
    await vi.waitFor(() => expect(values).toEqual(Float32Array.of(3, 4)), 10_000).finally(() => answer(null));
    await reading;
    columns.workspace.release();
  });

  it('works untimed where the device has no room for timestamps', async () => {
    const { device } = gpu.backend.engine.context;
    const [createQuerySet, popErrorScope] = [
      device.createQuerySet.bind(device),
      device.popErrorScope.bind(device),
    ];
    // As on Metal: the set is unusable, and only an error scope tells.
    vi.spyOn(device, 'createQuerySet').mockImplementationOnce((descriptor) => {
      const queries = createQuerySet(descriptor);
      queries.destroy();
      vi.spyOn(device, 'popErrorScope').mockImplementationOnce(() =>
        popErrorScope().then(() => ({ message: 'Cannot allocate sample buffer' })),
      );
      return queries;
    });
    const context = new GpuContext(device);
    const columns = await storeColumns(context, 2, 1, Float32Array.of(1, 4));
    const edge = { edges: Uint32Array.of(0, 1), weights: Float64Array.of(2) };
    expect(await dirichletEnergies(columns, edge).finally(() => context.dispose())).toEqual(
      Float64Array.of(18),
    );
    expect(context.work.deviceMilliseconds).toBe(0);
  });
}

export function kernelSuite() {
  describe('the command queue', () => queueTests(suiteBackend()));
  describe.each([
    ["the device's limits", undefined],
    ['tiny limits', TINY_LIMITS],
  ])('GPU kernels under %s', (_, limits) => {
    const gpu = suiteBackend({ limits });
    beforeAll(() => poisonBuffers(gpu.backend.engine.context));
    krylovTests(gpu);
    eigenbasisTests(gpu);
  });
}
