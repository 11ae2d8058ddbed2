import { describe, expect, it, vi } from 'vitest';
import { analyze, branchOf, createBackend, detect, estimateMemory } from '../../src/index.js';
import { mapPositions, meshOf } from '../support/shapes.js';
import { expectFailure, overlap, relativeError, sharedBackend, starfish, withShape } from './support.js';

const mesh = starfish();
const cpu = sharedBackend();
const PAPER = { preset: 'paper', scale: 0.1, k: 30 };

it("computes a detection's weight once, and hands out copies of it", () =>
  withShape(mesh, cpu, async (shape) => {
    await shape.detect();
    const { flops } = shape.backend.work;
    const { vertices } = await shape.weights();
    const first = vertices.slice();
    vertices.fill(0);
    expect((await shape.weights()).vertices).toEqual(first);
    expect(shape.backend.work.flops).toBe(flops);
    expect((await shape.weights({ scale: 0.2 })).vertices).not.toEqual(first);
    expect((await shape.weights()).vertices).toEqual(first);
    expect((await shape.weights({ weight: 'commute' })).vertices).not.toEqual(first);
  }));

describe('the choice of k', () => {
  it('solves further only when a request outgrows the spectrum', () =>
    withShape(mesh, cpu, async (shape) => {
      const first = shape.eigenvalues.length;
      await shape.detect({ scale: 0.2 });
      await shape.detect({ weight: 'diffusion' });
      await shape.describe(await shape.detect());
      expect([shape.report.solves, first < 200]).toEqual([1, true]);
      await shape.detect({ weight: 'commute' });
      await shape.pointDescriptors({ descriptor: 'sihks' });
      expect((await shape.detect()).options.k).toBe(first);
      expect([shape.report.solves, shape.eigenvalues.length]).toEqual([2, 200]);
    }));

  it('stops at the first mode that has fallen 10⁷ behind the first', () =>
    withShape(mesh, cpu, async (shape) => {
      const { k, time } = (await shape.detect({ weight: 'heat' })).options;
      const decay = (i) => Math.exp(-(shape.eigenvalues[i] - shape.eigenvalues[1]) * time);
      expect(decay(k - 1)).toBeLessThan(1e-7);
      expect(shape.eigenvalues.length).toBe(k);
    }));

  it('solves a few times, not at each step, as the scale creeps down', () =>
    withShape(mesh, { ...cpu, scale: 0.2 }, async (shape) => {
      for (let scale = 0.2; scale > 0.05; scale *= 0.9) await shape.weights({ scale });
      expect(shape.report.solves).toBeLessThanOrEqual(3);
    }));

  it('keeps to a k that was set', () =>
    withShape(mesh, { ...cpu, k: 12 }, async (shape) => {
      expect((await shape.detect({ weight: 'commute', preset: 'paper' })).options.k).toBe(12);
      expect(shape.report.solves).toBe(1);
      await expectFailure(() => shape.eigenfunction(12), 'invalid-option', /from 0 to 11, not 12/);
      await expectFailure(() => shape.detect({ k: 13 }), 'incompatible-options', /k is fixed/);
    }));

  it('gives the constant eigenpair alone for k = 1', () =>
    withShape(mesh, { ...cpu, k: 1 }, async (shape) => {
      expect([...(await shape.spectrum()).eigenvalues]).toEqual([0]);
      await expectFailure(() => shape.detect(), 'invalid-option', /at least 2/);
    }));

  it('lowers k on a single triangle, and says so', async () => {
    const triangle = meshOf([0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 1, 2]);
    const { regions, warnings, options } = await detect(triangle, cpu);
    expect([regions, options.k]).toEqual([[], 3]);
    expect(warnings).toEqual([expect.stringMatching(/k was lowered to 3/)]);
  });

  it('estimates more memory for more eigenpairs, and less for a simplified mesh', () => {
    expect(estimateMemory(1e5, { descriptor: 'hks' })).toBeGreaterThan(estimateMemory(1e5));
    expect(estimateMemory(1e5, { maxVertices: 1000 })).toBeLessThan(estimateMemory(1e5));
  });
});

describe('presets and times', () => {
  it("resolves the paper's preset, under any option that overrides it", async () => {
    const resolved = async (options) => (await detect(mesh, { ...cpu, preset: 'paper', ...options })).options;
    expect(await resolved({})).toMatchObject({ weight: 'inverse-heat', time: 2048, k: 200, maxScore: null });
    expect(await resolved({ weight: 'diffusion', k: 9 })).toMatchObject({ maxScore: 5e6, k: 9 });
    expect(await resolved({ weight: 'diffusion', ...PAPER, maxScore: Infinity })).toMatchObject({
      maxScore: null,
      scale: 0.1,
    });
  });

  it.each([
    [{ time: 1e6 }, /time is too large.*useful range here is about [\d.]+ to [\d.]+/],
    [{ time: 1e-4 }, /time is too small.*k = 200.*useful range/],
    [{ scale: 0.001, k: 10 }, /scale is too small.*k = 10/],
    [{ time: 1, weight: 'sihk', k: 10 }, /use a scale.*--scale 0.1/],
    [{ preset: 'paper' }, /time is too large.*--scale 0.1 gives/],
    [{ preset: 'paper', time: 1e-4 }, /time is too small.*--scale 0.1 gives/],
  ])('warns of %j', async (options, warning) => {
    expect((await detect(mesh, { ...cpu, ...options })).warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('warns of useless hks times, and of none in the range that it names', () =>
    withShape(mesh, { ...cpu, descriptor: 'hks' }, async (shape) => {
      await shape.pointDescriptors();
      await shape.pointDescriptors({ hksTimes: [16, 128] });
      expect(shape.warnings).toEqual([]);
      await shape.pointDescriptors({ hksTimes: [0.01, 100, 1e7] });
      expect(shape.warnings).toEqual([
        expect.stringMatching(/hks time 10000000 is too large/),
        expect.stringMatching(/hks time 0.01 is too small/),
      ]);
      const [least, most] = /about (\S+) to (\S+)\.$/.exec(shape.warnings[0]).slice(1).map(Number);
      await shape.pointDescriptors({ hksTimes: [least, 0.9 * most] });
      expect(shape.warnings).toHaveLength(2);
    }));

  it('gives the constant kernel at a time that overflows when divided by the area', () =>
    withShape(
      mapPositions(mesh, (point) => point.map((x) => x / 100)),
      { ...cpu, time: 1e308 },
      async (shape) => {
        expect(new Set((await shape.weights({ weight: 'heat' })).vertices)).toEqual(
          new Set([1 / shape.parts[0].area]),
        );
      },
    ));

  it.each([1e-6, 1e6])('finds the same regions on a mesh scaled by %f', async (factor) => {
    const plain = await detect(mesh, cpu);
    const scaled = await detect(
      mapPositions(mesh, (point) => point.map((x) => x * factor)),
      cpu,
    );
    expect(plain.regions.length).toBeGreaterThan(1);
    expect(scaled.warnings).toEqual([]);
    expect(
      relativeError(
        scaled.regions.map(({ area }) => area / factor ** 2),
        plain.regions.map(({ area }) => area),
      ),
    ).toBeLessThan(0.02);
  });

  it('gives the same bits twice, and the same through a shape', async () => {
    const { regions, labels } = await detect(mesh, cpu);
    expect(await detect(mesh, { backend: 'cpu' })).toMatchObject({ regions, labels });
    expect(await withShape(mesh, cpu, (shape) => shape.detect())).toMatchObject({ regions, labels });
  });

  it('gives calls that share a back end at the same time what they get alone', async () => {
    const settings = [{}, { weight: 'commute', k: 40 }, { scale: 0.02 }];
    const regionsOf = async (options) => (await detect(mesh, { ...cpu, ...options })).regions;
    const together = await Promise.all(settings.map(regionsOf));
    for (const [index, options] of settings.entries())
      expect(await regionsOf(options)).toEqual(together[index]);
  });

  it('keeps the most confident regions under maxRegions', () =>
    withShape(mesh, cpu, async (shape) => {
      const confidences = async (options) =>
        (await shape.detect(options)).regions.map((r) => r.confidence).sort((a, b) => b - a);
      expect(await confidences({ maxRegions: 2 })).toEqual((await confidences({})).slice(0, 2));
    }));
});

describe('trees', () => {
  it("hold each of the paper's regions as a node with its score, on a branch from a leaf to the root", () =>
    withShape(mesh, { ...cpu, ...PAPER }, async (shape) => {
      const [tree, { regions }] = await Promise.all([shape.tree(), shape.detect()]);
      expect(regions.length).toBeGreaterThan(1);
      for (const region of regions) {
        const { nodes, position } = branchOf(tree, region);
        expect([tree.area[nodes[position]], tree.score[nodes[position]]]).toEqual([
          region.area,
          region.score,
        ]);
        expect(Array.from(nodes, (node) => tree.parent[node])).toEqual([...nodes.subarray(1), -1]);
        expect(tree.parent.includes(nodes[0])).toBe(false);
      }
    }));
});

describe("a user's own weights", () => {
  it.each([
    ['heat', 'vertices'],
    ['inverse-heat', 'edges'],
  ])('stand in for %s with no eigensolve', async (name, on) => {
    const [values, expected] = await withShape(mesh, { ...cpu, ...PAPER, weight: name }, (shape) =>
      Promise.all([shape.weights(), shape.detect()]),
    );
    await withShape(mesh, { ...cpu, preset: 'paper', weight: { [on]: values[on] } }, async (shape) => {
      expect(await shape.detect()).toMatchObject({
        regions: expected.regions,
        options: { weight: 'own', k: 0 },
      });
      expect(shape.report.solves).toBe(0);
    });
  });

  it('grow from the minima as their negatives do from the maxima, and may be a function of an edge', async () => {
    const radius = (vertex) => Math.hypot(...mesh.positions.subarray(3 * vertex, 3 * vertex + 3));
    const radii = Array.from({ length: mesh.positions.length / 3 }, (_, vertex) => radius(vertex));
    const regionsOf = async (options) =>
      (await detect(mesh, { ...cpu, preset: 'paper', ...options })).regions;
    const expected = await regionsOf({ weight: { vertices: radii } });
    expect(expected.length).toBeGreaterThan(1);
    expect(await regionsOf({ weight: { vertices: radii.map((r) => -r) }, growFrom: 'minima' })).toEqual(
      expected,
    );
    expect(await regionsOf({ weight: { edges: (a, b) => -Math.min(radius(a), radius(b)) } })).toEqual(
      expected,
    );
  });

  it.each([
    [{ vertices: [1, 2] }, /2 values, but the shape has 642 vertices/],
    [{ edges: [1] }, /has 1920 edges/],
    [{ vertices: Array(642).fill(1).with(7, NaN) }, /vertex 7 is NaN/],
    [{ edges: () => undefined }, /the edge from vertex \d+ to \d+ is undefined/],
  ])('are refused when they do not fit (%#)', (weight, message) =>
    expectFailure(() => detect(mesh, { ...cpu, weight }), 'invalid-option', message),
  );
});

describe('sweeps', () => {
  const scales = [0.2, 0.05, 0.07, 0.1, 0.14];

  it.each([{}, { preset: 'paper' }, { weight: 'heat-diff', maxRegions: 3 }])(
    'give what detect gives at each scale under %j',
    (options) =>
      withShape(mesh, { ...cpu, ...options, scales }, async (shape) => {
        const { steps } = await shape.sweep();
        expect(steps.map(({ scale }) => scale)).toEqual(scales.toSorted());
        for (const step of steps) {
          const { regions, labels, options: used } = await shape.detect({ scale: step.scale });
          expect(step).toMatchObject({ regions, labels, time: used.time });
        }
        expect(shape.report.solves).toBe(1);
      }),
  );

  it('keep a region on one track, and count its lifetime', () =>
    withShape(mesh, { ...cpu, scales }, async (shape) => {
      const { steps, tracks } = await shape.sweep();
      expect(tracks[0].lifetime).toBe(scales.length);
      tracks.forEach((track, index) => {
        const sightings = steps.flatMap(({ regions }, step) =>
          regions.filter((r) => r.track === index).map(({ vertices }) => ({ step, vertices })),
        );
        expect(track).toEqual({
          firstStep: sightings[0].step,
          lastStep: sightings.at(-1).step,
          lifetime: new Set(sightings.map(({ step }) => step)).size,
        });
        expect(sightings).toHaveLength(track.lifetime);
        sightings
          .slice(1)
          .forEach(({ vertices }, i) =>
            expect(overlap(vertices, sightings[i].vertices)).toBeGreaterThan(0.3),
          );
      });
    }));

  it('evaluate all times in one call of the kernel', async () => {
    const backend = await createBackend({ backend: 'gpu' });
    await withShape(mesh, { backend, scales }, async (shape) => {
      const before = backend.work.readBacks;
      await shape.sweep();
      expect(backend.work.readBacks - before).toBe(1);
    }).finally(() => backend.dispose());
  });
});

describe('progress, aborts and disposal', () => {
  it('reports stages that the timings name', async () => {
    const stages = new Set();
    const { timings } = await detect(mesh, { ...cpu, onProgress: ({ stage }) => stages.add(stage) });
    expect([...stages]).toEqual(expect.arrayContaining(['repair', 'operator', 'weights', 'regions']));
    expect(Object.keys(timings)).toEqual(expect.arrayContaining([...stages, 'total']));
  });

  /** Counts the eigenbases that a back end has made and that are not yet freed. */
  function watchBases(backend) {
    const live = new Set();
    const create = backend.createKrylovSpace.bind(backend);
    vi.spyOn(backend, 'createKrylovSpace').mockImplementation(async (...parameters) => {
      const space = await create(...parameters);
      const finish = space.finish.bind(space);
      space.finish = async (...mix) => {
        const basis = await finish(...mix);
        const dispose = basis.dispose.bind(basis);
        live.add(basis);
        basis.dispose = () => (live.delete(basis), dispose());
        return basis;
      };
      return space;
    });
    return live;
  }

  it('frees every basis, wherever a call is aborted, and leaves a shared back end usable', async () => {
    const backend = await createBackend({ backend: 'cpu', threads: 1 });
    const live = watchBases(backend);
    let reports = 0;
    const large = starfish(4);
    const expected = await detect(large, { backend, onProgress: () => reports++ });
    for (let stopAt = 1; stopAt <= reports; stopAt++) {
      const controller = new AbortController();
      let seen = 0;
      const onProgress = () => ++seen === stopAt && controller.abort('enough');
      await expect(detect(large, { backend, signal: controller.signal, onProgress })).rejects.toBe('enough');
      expect(live.size).toBe(0);
    }
    const shape = await analyze(large, { backend });
    expect((await shape.detect()).regions).toEqual(expected.regions);
    await shape.detect({ scale: 0.02 });
    expect(live.size).toBe(1);
    shape.dispose();
    expect(live.size).toBe(0);
    backend.dispose();
  });

  it('survives an aborted call, and outlives the signal that it was made with', async () => {
    const controller = new AbortController();
    await withShape(mesh, { ...cpu, signal: controller.signal }, async (shape) => {
      controller.abort('enough');
      await expect(shape.detect({ scale: 0.01, signal: controller.signal })).rejects.toBe('enough');
      expect((await shape.detect()).regions.length).toBeGreaterThan(1);
    });
  });

  it('ends the calls under way when disposed of, and only then frees its own back end', async () => {
    const shape = await analyze(mesh, { backend: 'cpu', threads: 1 });
    const freed = vi.spyOn(shape.backend, 'dispose');
    const calls = [shape.detect({ weight: 'commute', onProgress: () => shape.dispose() }), shape.tree()];
    await Promise.all(calls.map((call) => expectFailure(() => call, 'disposed', /disposed of/)));
    shape.dispose();
    expect(freed).toHaveBeenCalledTimes(1);
    await expectFailure(() => shape.weights(), 'disposed', /Analyze the mesh again/);
  });
});
