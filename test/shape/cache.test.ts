import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { detect } from '../../src/index.js';
import { mapPositions, sphere } from '../support/shapes.js';
import { relativeError, sharedBackend, starfish, withShape } from './support.js';

const mesh = starfish();
const cpu = sharedBackend();

function memoryCache() {
  const entries = new Map();
  return {
    entries,
    get: async (key) => entries.get(key),
    set: async (key, bytes) => void entries.set(key, bytes),
  };
}

const run = (cache, options = {}, source = mesh) =>
  withShape(source, { ...cpu, cache, ...options }, async (shape) => ({
    regions: (await shape.detect()).regions,
    spectrum: await shape.spectrum(),
    solves: shape.report.solves,
  }));

describe('the spectrum cache', () => {
  it.each(['f32', 'f64'])('gives the bits of a solve in %s without one', async (precision) => {
    const cache = memoryCache();
    const options = { backend: 'cpu', threads: 1, precision };
    const solved = await run(cache, options);
    expect(solved.solves).toBe(1);
    expect(await run(cache, options)).toEqual({ ...solved, solves: 0 });
    expect([...cache.entries.keys()]).toEqual([expect.stringMatching(/^[0-9a-f]{64}$/)]);
  });

  it('is keyed by whatever changes the spectrum, and by nothing else', async () => {
    const cache = memoryCache();
    const solves = async (...parameters) => (await run(cache, ...parameters)).solves;
    const stretched = mapPositions(mesh, ([x, y, z]) => [1.001 * x, y, z]);
    const changes = [
      {},
      { k: 11 },
      { mass: 'voronoi' },
      { maxVertices: 300 },
      { backend: 'cpu', precision: 'f64' },
    ];
    for (const change of changes) expect(await solves({ k: 10, ...change })).toBe(1);
    expect(await solves({ k: 10 }, stretched)).toBe(1);
    expect(await solves({ k: 10, weight: 'commute', maxRegions: 2 })).toBe(0);
  });

  it.each([
    ['emptied', () => new Uint8Array(0), 1],
    ['cut off', (bytes) => bytes.subarray(0, bytes.length - 8), 1],
    ['changed in one bit', (bytes) => bytes.with(999, bytes[999] ^ 1), 1],
    ['moved to an odd offset', (bytes) => Buffer.from([0, ...bytes]).subarray(1), 0],
  ])('gives the right result from an entry that was %s', async (_, change, solves) => {
    const cache = memoryCache();
    const expected = await run(cache);
    for (const [key, bytes] of cache.entries) cache.entries.set(key, change(bytes));
    expect(await run(cache)).toEqual({ ...expected, solves });
    expect((await run(cache)).solves).toBe(0);
  });

  it.each(['get', 'set'])('warns, and keeps the result, when %s fails', async (method) => {
    const cache = { ...memoryCache(), [method]: () => Promise.reject(new Error('The disk is full.')) };
    const { regions, warnings } = await detect(mesh, { ...cpu, cache });
    expect(regions).toEqual((await detect(mesh, cpu)).regions);
    expect(warnings).toEqual(['The spectrum cache could not be used: The disk is full.']);
  });

  it('opens a stored entry of version 1', async () => {
    const stored = readFileSync(new URL('../stored/v1/spectrum.bin', import.meta.url));
    const { spectrum, solves } = await run(
      { ...memoryCache(), get: async () => stored },
      { k: 4 },
      sphere(0),
    );
    expect(solves).toBe(0);
    // The icosahedron's coordinate functions, whose eigenvalue is 2 on any polyhedron this regular in the unit sphere.
    expect(relativeError(spectrum.eigenvalues, [0, 2, 2, 2])).toBeLessThan(1e-5);
  });
});
