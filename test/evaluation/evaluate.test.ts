import { describe, expect, it } from 'vitest';
import { classOfPoses, evaluate, sampleDataset, withTransformations } from '../../src/evaluation/index.js';
import { createBackend, sampleMesh, WEIGHTS } from '../../src/index.js';
import { dumbbell, mapPositions, sphere } from '../support/shapes.js';

const QUICK = { backend: 'cpu', threads: 1, maxVertices: 1500, k: 40 };
const posesOf = (...meshes) =>
  classOfPoses(
    'figure',
    meshes.map((mesh, at) => ({ name: `pose${at}`, read: () => mesh })),
  );
const human = sampleMesh('human-0');

describe('evaluate', () => {
  it('gives a shape against itself a perfect score under all fourteen weights, from one eigensolve per mesh', async () => {
    const result = await evaluate([posesOf(human, human)], {
      ...QUICK,
      k: undefined,
      preset: 'paper',
      scale: 0.1,
      maxScore: Infinity,
      words: [],
    });
    expect(result).toMatchObject({ formatVersion: 1, meshes: 2, solves: 2, failures: [], simulated: [] });
    expect(result.options).toMatchObject({ preset: 'paper', scale: 0.1, time: null, k: 200 });
    expect(result.weights.map(({ weight }) => weight)).toEqual(Object.keys(WEIGHTS));
    for (const { regions, correspondences, repeatability, descriptors } of result.weights) {
      expect([correspondences, repeatability]).toEqual([regions, 1]);
      expect(descriptors.map(({ matchingScore }) => matchingScore)).toEqual([1, 1]);
    }
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it.each([
    { weight: ['heat', 'commute'], descriptor: [] },
    { weight: 'heat', descriptor: ['profile', 'sihks'] },
    { weight: 'commute', descriptor: 'profile' },
    { weight: 'heat', descriptor: 'profile', scale: 0.3 },
  ])('solves once per mesh under the default preset too, with %j', async (choice) => {
    const options = { ...QUICK, k: undefined, ...choice };
    expect(await evaluate([posesOf(human, human)], options)).toMatchObject({ meshes: 2, solves: 2 });
  });

  it('finds scaling harmless by default, and harmful at a fixed time', async () => {
    const dataset = [withTransformations(posesOf(human), { transformation: ['scale'], strength: [1] })];
    const options = { ...QUICK, weight: 'heat', descriptor: 'hks', words: [], preset: 'paper' };
    const [relative, absolute] = [
      await evaluate(dataset, { ...options, scale: 0.01 }),
      await evaluate(dataset, { ...options, time: 0.02 }),
    ];
    expect(relative.simulated).toEqual(['scale']);
    expect(relative.weights[0].curves[0].repeatability.at(-2)).toBe(1);
    expect(absolute.weights[0].curves[0].repeatability.at(-2)).toBeLessThan(1);
  });

  it('measures each descriptor as an average and as bags of features', async () => {
    const [figure] = sampleDataset();
    const result = await evaluate([{ ...figure, shapes: figure.shapes.slice(0, 2) }], {
      ...QUICK,
      descriptor: ['hks', 'sihks'],
    });
    expect(result.classes).toEqual([{ name: 'human', pairs: 2, mirror: 'given' }]);
    const [{ descriptors, histogram, regions }] = result.weights;
    expect(descriptors.map(({ descriptor, words }) => `${descriptor} ${words}`)).toEqual([
      'hks null',
      'hks 10',
      'hks 12',
      'sihks null',
      'sihks 10',
      'sihks 12',
    ]);
    for (const { equalErrorRate } of descriptors) expect(equalErrorRate).toBeLessThan(0.25);
    expect(histogram.reduce((sum, cell) => sum + cell.regions, 0)).toBe(2 * regions);
  });

  it("takes a weight of the user's own, and the mirror can be switched off", async () => {
    // It finds the right side of the null shape, and the left side of the pose.
    const sideways = {
      name: 'sideways',
      compute: ({ mesh }, name) => ({
        vertices: mesh.positions.filter((_, at) => at % 3 === 0).map((x) => (name === 'pose0' ? x : -x)),
      }),
    };
    const options = {
      backend: 'cpu',
      threads: 1,
      k: 2,
      preset: 'paper',
      scale: 0.1,
      weight: sideways,
      descriptor: [],
    };
    const mirrored = await evaluate([posesOf(human, human)], options);
    const direct = await evaluate([posesOf(human, human)], { ...options, mirror: false });
    expect([mirrored.classes[0].mirror, direct.classes[0].mirror]).toEqual(['derived', 'none']);
    expect(mirrored.weights[0]).toMatchObject({ weight: 'sideways', repeatability: 1 });
    expect(direct.weights[0].repeatability).toBeLessThan(0.3);
  });

  it('leaves out a bad pose or a lone shape, says so, and keeps the rest', async () => {
    const good = dumbbell(0.2);
    const count = good.positions.length / 3;
    const shuffled = { ...good, triangles: good.triangles.map((vertex) => (vertex * 7919) % count) };
    const dataset = [posesOf(good, sphere(1), good, shuffled), { ...posesOf(good), name: 'lone' }];
    const result = await evaluate(dataset, { ...QUICK, descriptor: [] });
    expect(result.weights[0].shapes.map(({ name }) => name)).toEqual(['pose2']);
    expect(result.failures).toEqual([
      { name: 'pose1', error: expect.stringMatching(/42 vertices.*\.vts/) },
      { name: 'pose3', error: expect.stringMatching(/not in the order of pose0/) },
    ]);
    expect(result.warnings).toContainEqual(expect.stringMatching(/^lone: left out/));
    await expect(evaluate([posesOf(good, sphere(1))], QUICK)).rejects.toThrow(
      /No pair could be evaluated. pose1: /,
    );
  });

  it('reports progress, stops on a signal, and leaves a shared back end usable', async () => {
    const backend = await createBackend({ backend: 'cpu', threads: 1 });
    const stop = new AbortController();
    const stages = [];
    const onProgress = ({ stage }) => stages.push(stage) === 3 && stop.abort(new Error('stopped'));
    const ball = mapPositions(sphere(2), ([x, y, z]) => [3 * x, y, z]);
    const dataset = [posesOf(ball, ball, ball, ball)];
    await expect(evaluate(dataset, { backend, k: 20, signal: stop.signal, onProgress })).rejects.toThrow(
      'stopped',
    );
    expect(stages).toEqual(['figure', 'pose1', 'pose2']);
    expect((await evaluate(dataset, { backend, k: 20 })).meshes).toBe(4);
    backend.dispose();
  });

  it.each([
    [{ weight: 'hot' }, /weight must be/],
    [{ weight: [] }, /empty list/],
    [{ weight: { vertices: [1] } }, /name, compute/],
    [{ weight: ['heat', { name: 'heat', compute() {} }] }, /Two weights/],
    [{ descriptor: 'sift' }, /descriptor must be/],
    [{ words: 1 }, /words must be/],
    [{ mirror: 'no' }, /mirror must be/],
    [{ weights: ['heat'] }, /no option "weights"/],
  ])('refuses %j before it reads a mesh', async (options, message) => {
    const unread = { name: 'unread', read: () => expect.unreachable() };
    await expect(evaluate([classOfPoses('figure', [unread, unread])], options)).rejects.toThrow(message);
  });
});
