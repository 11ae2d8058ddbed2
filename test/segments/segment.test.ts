import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { segmentScores } from '../../src/evaluation/index.js';
import { analyze, inspect, sampleMesh, segment } from '../../src/index.js';
import { readMeshFile } from '../../src/node/index.js';
import { cube, grid, mapPositions, merge, meshOf, revolve, soup, sphere, torus } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { build, OBJECTS, PLAIN } from './objects.js';
import { cut, expectConnected, idsOf } from './support.js';

const bear = build(OBJECTS.bear, 40).mesh;
const moved = (mesh, scale, [a, b, c]) =>
  mapPositions(mesh, ([x, y, z]) => [scale * x + a, scale * y + b, scale * z + c]);

describe('segment', () => {
  it.each(['mug', 'table', 'shaft', 'bear'])('finds the parts that a %s was built from', async (name) => {
    const { mesh, labels } = build(OBJECTS[name]);
    const result = await cut(mesh);
    const { randError, partsFound } = segmentScores(mesh, result.faceLabels, labels);
    expect(partsFound).toBe(1);
    expect(randError).toBeLessThan(0.03);
    expectConnected(mesh, result);
    const areas = result.segments.map(({ area }) => area);
    expect(areas).toEqual(areas.toSorted((a, b) => b - a));
    expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(inspect(mesh).area, 8);
  });

  it.each([
    ...[0, 2, 5].map((level) => [`sphere of level ${level}`, () => sphere(level)]),
    ...[1, 4, 40].map((n) => [`cube of ${n} squares a side`, () => cube(n)]),
    ['torus', torus],
    ['sheet', grid],
    ['triangle', () => meshOf([0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 1, 2])],
    ...Object.entries(PLAIN).map(([name, parts]) => [name, () => build(parts, 48).mesh]),
  ])('leaves a %s whole', async (_, make) => {
    expect((await cut(make())).segments).toHaveLength(1);
  });

  it('finds the steps of a shaft whose triangles span its walls', async () => {
    const radii = [0, 0.3, 0.3, 0.6, 0.6, 0.3, 0.3, 0];
    const mesh = revolve(
      [0, 0, 1, 1, 1.2, 1.2, 2, 2].map((z, at) => [radii[at], z]),
      32,
    );
    expect((await cut(mesh)).segments.map(({ triangles }) => triangles)).toEqual([192, 96, 96]);
  });

  it('does not depend on position, rotation, unit or the side that triangles face', async () => {
    const expected = idsOf(await cut(bear, { count: 12 }));
    const angle = fc.double({ min: 0.1, max: 6, noNaN: true });
    await fc.assert(
      fc.asyncProperty(
        angle,
        angle,
        fc.integer({ min: -6, max: 6 }),
        fc.integer({ min: 1, max: 5 }),
        async (a, b, power, every) => {
          const turn = (u, v, by) => [
            u * Math.cos(by) - v * Math.sin(by),
            u * Math.sin(by) + v * Math.cos(by),
          ];
          const { positions } = mapPositions(bear, ([x, y, z]) => {
            const [u, v] = turn(x, y, a);
            return [u + 50, ...turn(v, z, b)].map((value) => value * 10 ** power);
          });
          const triangles = bear.triangles.slice();
          for (let at = 0; at < triangles.length; at += 3 * every) triangles.subarray(at, at + 3).reverse();
          expect(idsOf(await cut({ positions, triangles }, { count: 12 }))).toEqual(expected);
        },
      ),
      { seed: 1, numRuns: 4 },
    );
  });

  it('gives the same segments on the GPU', async () => {
    const onGpu = await segment(bear, { backend: 'gpu' });
    expect(onGpu.backend).toBe('gpu');
    expect(segmentScores(bear, onGpu.faceLabels, (await cut(bear)).faceLabels).randError).toBeLessThan(1e-3);
  });

  it('refuses a wrong count, and stops when aborted', async () => {
    await expect(cut(bear, { count: 0 })).rejects.toMatchObject({ code: 'invalid-option' });
    const control = new AbortController();
    const onProgress = ({ stage }) => stage === 'cuts' && control.abort(new Error('stop'));
    await expect(cut(bear, { signal: control.signal, onProgress })).rejects.toThrow('stop');
  });
});

describe('a count', () => {
  it('goes along one hierarchy, whatever was asked before', async () => {
    const mesh = sampleMesh('human-0');
    const shape = await analyze(mesh, { backend: 'cpu', threads: 1 });
    let finer;
    for (const count of [60, 31, 30, 12, 6, 5, 2, 1]) {
      const result = await shape.segment({ count });
      expect(result.segments.map(({ id }) => id).sort((a, b) => a - b)).toEqual([...Array(count).keys()]);
      expectConnected(mesh, result);
      const ids = idsOf(result);
      if (finer)
        expect(new Set(Array.from(ids, (id, face) => 100 * finer[face] + id)).size).toBe(new Set(finer).size);
      finer = ids;
    }
    expect((await shape.segment()).faceLabels).toEqual((await cut(mesh)).faceLabels);
    shape.dispose();
  });

  it('is met on any mesh that has triangles enough', async () => {
    const meshes = [
      cube(1),
      cube(3),
      sphere(1),
      grid(4),
      torus(8, 4),
      merge(cube(1), moved(cube(1), 0.01, [3, 0, 0])),
    ];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...meshes), fc.integer({ min: 2, max: 40 }), async (mesh, count) => {
        const result = await cut(mesh, { count });
        expect(result.segments).toHaveLength(Math.min(count, mesh.triangles.length / 3));
        expect(result.warnings).toHaveLength(result.segments.length < count ? 1 : 0);
        expectConnected(mesh, result);
      }),
      { seed: 2, numRuns: 30 },
    );
  });
});

describe('shells', () => {
  const faces = bear.triangles.length / 3;

  it('are each cut as if alone', async () => {
    const alone = await cut(bear);
    const both = await cut(merge(bear, moved(bear, 1, [0.3, 0.1, 0])));
    expect(both.segments).toHaveLength(2 * alone.segments.length);
    expect(segmentScores(bear, both.faceLabels.subarray(faces), alone.faceLabels).randError).toBeCloseTo(
      0,
      9,
    );
  });

  it('are segments however small, and join the nearest one under a lower count', async () => {
    const mesh = merge(bear, moved(sphere(1), 0.02, [0.1, 0.55, 0.27]));
    const { naturalCount, faceLabels, segments } = await cut(mesh);
    expect(segments[faceLabels[faces]]).toMatchObject({ shell: 1, triangles: 80 });
    const coarser = (await cut(mesh, { count: naturalCount - 1 })).faceLabels;
    const head = build(OBJECTS.bear, 40).labels.lastIndexOf(1);
    expect(coarser[faces]).toBe(coarser[head]);
  });

  it('are not made by seams, and triangles that repair drops take the label beside them', async () => {
    const expected = (await cut(bear)).faceLabels;
    const { positions, triangles } = soup(bear);
    const [a, b, c] = triangles.subarray(3000, 3003);
    const { faceLabels } = await cut({ positions, triangles: [a, a, b, ...triangles, c, b, a] });
    expect(faceLabels).toHaveLength(faces + 2);
    expect(segmentScores(bear, faceLabels.subarray(1, -1), expected).randError).toBeLessThan(1e-3);
    expect([faceLabels[0], faceLabels.at(-1)]).toEqual([faceLabels[1001], faceLabels[1001]]);
  });
});

describeShared('segments of real meshes', () => {
  it('gives the limbs of a character of overlapping shells', async () => {
    const mesh = await readMeshFile(sharedPath('cases/shells.obj'));
    const result = await cut(mesh);
    expect(result.segments).toHaveLength(inspect(mesh).components);
    expectConnected(mesh, result);
  });

  it.each(['teapot.obj', 'truck.obj'])('labels every triangle of %s', async (name) => {
    const mesh = await readMeshFile(sharedPath('data/dirty', name));
    const { faceLabels, segments } = await cut(mesh);
    expect(faceLabels).toHaveLength(inspect(mesh).triangles);
    expect(new Set(faceLabels)).toEqual(new Set(segments.keys()));
  });
});
