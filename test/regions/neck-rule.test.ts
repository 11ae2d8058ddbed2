import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { overlapMeasure } from '../../src/evaluation/index.js';
import { bestOverlaps } from '../../src/evaluation/measures/repeatability.js';
import { analyze, branchOf, detect, inspect, sampleMesh } from '../../src/index.js';
import { indexRange } from '../../src/mesh/indices.js';
import { sampleMirror } from '../../src/samples/index.js';
import { seededRandom } from '../../src/support/random.js';
import { sharedBackend } from '../shape/support.js';
import {
  cube,
  dumbbell,
  grid,
  mapPositions,
  merge,
  meshOf,
  revolve,
  sphere,
  subdivide,
  torus,
  tube,
} from '../support/shapes.js';
import { FULL } from '../support/shared.js';
import { ballOverlap, dumbbellOf } from './dumbbells.js';

const shared = sharedBackend();
const regionsOf = async (mesh, options) => (await detect(mesh, { ...shared, ...options })).regions;
const sameVertices = (mesh) => ({ nullVertices: indexRange(mesh.positions.length / 3) });
const leastOverlap = (mesh, truth, nullRegions, regions) =>
  Math.min(...bestOverlaps(overlapMeasure(mesh, mesh, truth)(nullRegions, regions)));

describe('the default rule, on plain shapes', () => {
  const random = seededRandom(3);
  it.each([
    ['a sphere', sphere(4)],
    ['a rough sphere', mapPositions(sphere(4), (point) => point.map((x) => x + 0.04 * (random() - 0.5)))],
    ['an egg', mapPositions(sphere(4), ([x, y, z]) => [x, 1.2 * y, 2.5 * z])],
    ['a cube', cube(12)],
    ['a torus', torus()],
    ['a short tube', tube(6, 24)],
    ...[20, 50, 100, 200].map((ratio) => [`a ${ratio}:1 tube`, tube(ratio)]),
    ['a flat square', grid(30)],
    ['one triangle', meshOf([0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 1, 2])],
  ])('finds no part of %s', async (_, mesh) => {
    expect(await regionsOf(mesh)).toEqual([]);
  });

  it.each([0.1, 0.4])('finds the two balls of a dumbbell with a neck of radius %d', async (neck) => {
    const mesh = dumbbell(neck);
    const shares = (await regionsOf(mesh)).map(({ area }) => area / inspect(mesh).area);
    expect(shares).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0.5, 1)]);
  });

  it.each([0.3, 0.5])('cuts a small ball from a large one, within a neck of radius %d', async (neck) => {
    const mesh = dumbbell(neck, 24, 0.6);
    const [{ vertices }, ...others] = await regionsOf(mesh);
    const heights = Array.from(vertices, (vertex) => mesh.positions[3 * vertex + 2]);
    // The neck spans the heights from −0.5 to 0.5.
    expect([Math.abs(Math.min(...heights)) <= 0.5, Math.max(...heights) > 1.3, others]).toEqual([
      true,
      true,
      [],
    ]);
  });

  it('finds the balls of any dumbbell, or its smaller one, and little more', async () => {
    const findsBalls = async (neck, length, second) => {
      const mesh = dumbbellOf({ neck: neck * second, length, second });
      const regions = await regionsOf(mesh);
      for (const side of second === 1 ? [-1, 1] : [1])
        expect(ballOverlap(mesh, length, side, regions)).toBeGreaterThan(0.75);
      expect(regions.length).toBeLessThanOrEqual(2);
    };
    const sizes = [
      fc.integer({ min: 10, max: 50 }).map((percent) => percent / 100),
      fc.constantFrom(0, 0.3, 1, 2, 4),
      fc.constantFrom(1, 1, 0.9, 0.6),
    ];
    await fc.assert(fc.asyncProperty(...sizes, findsBalls), { seed: 1, numRuns: FULL ? 400 : 20 });
  });

  it('finds the same weight of a coarse barbell however often it is subdivided', async () => {
    const profile = [
      [0, 0],
      [1.3, 0],
      [1.3, 2],
      [0.2, 2],
      [0.2, 4.5],
      [1, 4.5],
      [1, 6],
      [0, 6],
    ];
    for (let mesh = revolve(profile, 16), level = 0; level < 3; level++, mesh = subdivide(mesh)) {
      const shares = (await regionsOf(mesh)).map(({ area }) => area / inspect(mesh).area);
      expect(shares).toEqual([expect.closeTo(0.355, 1)]);
    }
  });

  it('says so if shells overlap, and not if objects merely share a file', async () => {
    const warningsAt = async (gap) => {
      const pair = merge(
        sphere(2),
        mapPositions(sphere(2), ([x, y, z]) => [x + gap, y, z]),
      );
      return (await detect(pair, shared)).warnings;
    };
    expect([await warningsAt(1.5), await warningsAt(3)]).toEqual([
      [expect.stringMatching(/2 separate shells.*segment/)],
      [],
    ]);
  });

  it('cuts a tube where it is pinched, wherever that is', async () => {
    const cutsAtPinch = async (pinch) => {
      const radiusAt = (height) => 0.5 - 0.3 * Math.exp(-(((height - pinch) / 0.3) ** 2));
      const wall = Array.from({ length: 101 }, (_, row) => [radiusAt(row / 10), row / 10]);
      const mesh = revolve([[0, 0], ...wall, [0, 10]], 16);
      const regions = await regionsOf(mesh);
      const cuts = regions.map(({ vertices }) =>
        Math.max(...Array.from(vertices, (v) => mesh.positions[3 * v + 2])),
      );
      expect(cuts).toHaveLength(1);
      expect(Math.abs(cuts[0] - pinch)).toBeLessThan(0.2);
    };
    await fc.assert(fc.asyncProperty(fc.double({ min: 1, max: 3.5, noNaN: true }), cutsAtPinch), {
      seed: 1,
      numRuns: 10,
    });
  });
});

describe.each([
  ['human', 13],
  ['animal', 9],
])('the default rule, on the sample %s', (figure, leastCount) => {
  let mesh;
  let regions;
  beforeAll(async () => {
    mesh = sampleMesh(`${figure}-0`);
    regions = await regionsOf(mesh);
  });

  it('finds its parts, and no two much alike', () => {
    expect(regions.length).toBeGreaterThanOrEqual(leastCount);
    expect(regions.length).toBeLessThanOrEqual(20);
    const table = overlapMeasure(mesh, mesh, sameVertices(mesh))(regions, regions);
    expect(Math.max(...table.flatMap((row, own) => [...row].toSpliced(own, 1)))).toBeLessThan(0.8);
  });

  it('agrees on left and right', () => {
    expect(
      leastOverlap(mesh, { nullVertices: sampleMirror(`${figure}-0`) }, regions, regions),
    ).toBeGreaterThan(0.9);
  });

  it('finds them again in another pose', async () => {
    const posed = await regionsOf(sampleMesh(`${figure}-1`));
    expect(posed).toHaveLength(regions.length);
    expect(leastOverlap(mesh, sameVertices(mesh), regions, posed)).toBeGreaterThan(0.85);
  });

  it.each([1e-6, 1e6])(
    'finds the same at %d times the size, turned and far from the origin',
    async (factor) => {
      const moved = await regionsOf(
        mapPositions(mesh, ([x, y, z]) => [y, z, x].map((at) => factor * (at + 1e4))),
      );
      expect(moved).toHaveLength(regions.length);
      expect(leastOverlap(mesh, sameVertices(mesh), regions, moved)).toBeGreaterThan(0.95);
    },
  );

  it('finds the same with more eigenpairs, and in f64', async () => {
    for (const options of [{ k: 60 }, { backend: 'cpu', precision: 'f64', threads: 1 }]) {
      const ratios = (await regionsOf(mesh, options)).map(({ area }, at) => area / regions[at].area);
      expect(ratios).toEqual(regions.map(() => expect.closeTo(1, 2)));
    }
  });

  it('loses confidence in a part that holes have eaten into', async () => {
    const [limb] = regions;
    const removed = new Set(limb.vertices.filter((_, index) => index % 60 === 0));
    const triangles = mesh.triangles.filter((_, corner, all) => {
      const first = corner - (corner % 3);
      return !all.subarray(first, first + 3).some((vertex) => removed.has(vertex));
    });
    const holed = await regionsOf({ ...mesh, triangles });
    const overlaps = overlapMeasure(mesh, mesh, sameVertices(mesh))([limb], holed);
    const same = holed[bestOverlaps(overlaps).findIndex((overlap) => overlap > 0.8)];
    expect(limb.confidence).toBeGreaterThan(0.8);
    expect(same.confidence).toBeLessThan(limb.confidence - 0.1);
  });
});

describe('the default rule’s options', () => {
  let shape;
  beforeAll(async () => {
    shape = await analyze(sampleMesh('human-0'), { ...shared, scale: 0.025 });
    return () => shape.dispose();
  });
  const detectAt = async (options) => (await shape.detect({ scale: 0.05, ...options })).regions;

  it('admit fingers at half the scale', async () => {
    const fingers = (regions) => regions.filter(({ area }) => area < 0.005 * shape.parts[0].area).length;
    expect(fingers(await detectAt({}))).toBe(0);
    expect(fingers(await detectAt({ scale: 0.025 }))).toBeGreaterThanOrEqual(8);
  });

  it('show on the tree the stoutness that a region has as its score', async () => {
    const tree = await shape.tree({ scale: 0.05 });
    for (const region of await detectAt({})) {
      const { nodes, position } = branchOf(tree, region);
      const next = nodes.subarray(position).find((node) => tree.stoutness[node] > 0);
      expect(tree.stoutness[next] / region.score).toBeCloseTo(1, 0.5);
    }
  });

  it('keep regions by score or by confidence', async () => {
    const all = await detectAt({});
    const areas = (regions) => regions.map(({ area }) => area);
    const slender = all.filter(({ score }) => score < 0.9);
    expect(slender.length).toBeGreaterThan(0);
    expect(slender.length).toBeLessThan(all.length);
    expect(areas(await detectAt({ maxScore: 0.9 }))).toEqual(areas(slender));
    const confidences = (regions) => regions.map(({ confidence }) => confidence).sort((a, b) => b - a);
    expect(confidences(await detectAt({ maxRegions: 5 }))).toEqual(confidences(all).slice(0, 5));
  });

  it('cut at the same necks with the weight on the edges', async () => {
    const onEdges = await detectAt({ weight: 'inverse-heat' });
    expect(onEdges.length).toBeGreaterThan(10);
    expect(leastOverlap(shape.mesh, sameVertices(shape.mesh), await detectAt({}), onEdges)).toBeGreaterThan(
      0.9,
    );
  });

  it('fall back on the paper’s rule for a weight that does not grow from the tips', async () => {
    const options = { weight: 'diffusion', k: 30, maxScore: Infinity };
    const fixed = await analyze(shape.mesh, { ...shared, ...options, scale: 0.05 });
    const [byDefault, byPaper] = [await fixed.detect(), await fixed.detect({ preset: 'paper' })];
    fixed.dispose();
    expect(byDefault.regions.length).toBeGreaterThan(0);
    expect([byDefault.options.rule, (await shape.detect()).options.rule]).toEqual(['paper', 'necks']);
    expect(byDefault.regions).toEqual(byPaper.regions);
  });
});
