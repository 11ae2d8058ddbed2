import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import {
  analyze,
  correspond,
  createBackend,
  detect,
  EXPORT_FORMATS,
  exportResult,
  inspect,
  readMesh,
  regionMesh,
  sampleMesh,
  segment,
  writeMesh,
} from '../../src/index.js';
import { estimateSurface } from '../../src/mesh/cloud/estimate.js';
import { findNeighbourhoods } from '../../src/mesh/cloud/neighbourhoods.js';
import { readMeshFile } from '../../src/node/index.js';
import { squaredDistance } from '../../src/support/point-tree.js';
import { seededRandom } from '../../src/support/random.js';
import { countRecovered, drawCloud, eigenvalueError } from '../support/clouds.js';
import { cube, grid, mapPositions, merge, sphere, torus } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';

const backend = await createBackend({ backend: 'cpu', threads: 1 });
afterAll(() => backend.dispose());

const BALL = sphere(5);
/** l(l + 1), each 2l + 1 times. */
const OF_BALL = Array.from({ length: 25 }, (_, at) => Math.floor(Math.sqrt(at))).map((l) => l * (l + 1));

async function spectrumOf(input, k = 25, options = {}) {
  const shape = await analyze(input, { backend, k, ...options });
  return shape.spectrum().finally(() => shape.dispose());
}

async function expectEigenvalues(input, expected, tolerance) {
  const { eigenvalues } = await spectrumOf(input, expected.length);
  const errors = expected.slice(1).map((value, at) => Math.abs(eigenvalues[at + 1] / value - 1));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

const randomValues = (length, value) => {
  const random = seededRandom(length);
  return Float64Array.from({ length }, (_, at) => value(random(), at));
};

describe("a sphere's cloud gives l(l + 1)", () => {
  const { positions, normals } = drawCloud(BALL, 4000);

  it.each(
    Object.entries({
      'with normals': { positions, normals },
      'without them': { positions },
      'with normals that point inwards, at any length': {
        positions,
        normals: normals.map((value) => -7 * value),
      },
      'with a belt of them turned': {
        positions,
        normals: normals.map((value, at) => (Math.abs(positions[at - (at % 3)]) < 0.3 ? -value : value)),
      },
      'with signs at random': {
        positions,
        normals: normals.map((value, at) => (Math.floor(at / 3) % 2 ? -value : value)),
      },
      'with colours for normals': { positions, normals: normals.map((_, at) => [1, 0, 0][at % 3]) },
      'with each point six times': {
        positions: Array(6)
          .fill([...positions])
          .flat(),
      },
      'with each point in a tight cluster': {
        positions: randomValues(
          16 * positions.length,
          (random, at) => positions[at % positions.length] + 1e-6 * random,
        ),
      },
      'far from the origin': { positions: positions.map((value) => value + 1e7) },
      'ten times as dense on one side': {
        positions: drawCloud(BALL, 12_000, { density: (x) => (x > 0 ? 10 : 1) }).positions,
      },
      "as a mesh's regular vertices": { positions: sphere(4).positions },
    }),
  )('%s', (_, cloud) => expectEigenvalues(cloud, OF_BALL, 0.02));

  it.each([0.2, 0.5, 2])('with noise of %d spacings', (noise) =>
    expectEigenvalues(
      { positions: drawCloud(BALL, noise > 1 ? 40_000 : 6000, { noise }).positions },
      OF_BALL,
      0.04,
    ),
  );

  it('in any unit', async () => {
    for (const unit of [1e-9, 1e9])
      await expectEigenvalues(
        { positions: positions.map((value) => value * unit) },
        OF_BALL.map((value) => value / unit ** 2),
        0.02,
      );
  });

  it('among strays, which get no results', async () => {
    const strays = [...randomValues(900, (random) => 6 * random - 3), 3e38, 3e38, 3e38, NaN, 0, 0];
    const cloud = { positions: Float64Array.of(...strays, ...positions) };
    await expectEigenvalues(cloud, OF_BALL, 0.03);
    const { mass } = await spectrumOf(cloud);
    for (let point = 0; point < mass.length; point++) {
      const radius = Math.hypot(...cloud.positions.subarray(3 * point, 3 * point + 3));
      if (3 * point >= strays.length) expect(mass[point]).toBeGreaterThan(0);
      else if (!(Math.abs(radius - 1) < 0.4)) expect(mass[point]).toBe(0);
    }
  });
});

describe('the estimated surface', () => {
  it('keeps the boundary of a square, on a grid or not', async () => {
    const exact = [0, 1, 1, 2, 4, 4].map((value) => value * Math.PI ** 2);
    await expectEigenvalues({ positions: grid(40).positions }, exact, 0.01);
    await expectEigenvalues({ positions: drawCloud(grid(1), 5000).positions }, exact, 0.04);
  });

  it.each(
    Object.entries({
      'a thick ring': torus(96, 48),
      'a thin ring': torus(192, 24, 0.06),
      'a cube': cube(24),
    }),
  )('of %s has the spectrum of its mesh', async (_, mesh) => {
    const { positions, normals } = drawCloud(mesh, 5000);
    const expected = [...(await spectrumOf(mesh, 12)).eigenvalues];
    for (const cloud of [{ positions, normals }, { positions }])
      await expectEigenvalues(cloud, expected, 0.05);
  });

  it('keeps two solids apart that touch, by their normals', () => {
    const lens = (centre) => mapPositions(BALL, ([x, y, z]) => [centre + 0.4 * x, y, z]);
    const pair = merge(lens(0), lens(0.801));
    const { components, repairs } = inspect(drawCloud(pair, 6000));
    expect([components, repairs.boundaryEdges]).toEqual([2, 0]);
  });

  it('has both sides of a wall that is thinner than the spacing, if normals tell them apart', () => {
    const inner = mapPositions(BALL, ([x, y, z]) => [-0.98 * x, 0.98 * y, 0.98 * z]);
    const { positions, normals } = drawCloud(merge(BALL, inner), 6000);
    expect(inspect({ positions, normals }).area / (4 * Math.PI)).toBeCloseTo(1 + 0.98 ** 2, 2);
    expect(inspect({ positions }).area / (4 * Math.PI)).toBeCloseTo(0.99 ** 2, 1);
  });

  it('is an oriented manifold, whatever is drawn', () =>
    fc.assert(
      fc.property(
        fc.constantFrom(sampleMesh('animal-0'), torus(), cube(), grid(2)),
        fc.record({ seed: fc.nat(1000), noise: fc.constantFrom(0, 0.1, 0.25) }),
        fc.integer({ min: 1500, max: 2500 }),
        fc.boolean(),
        (mesh, options, count, hasNormals) => {
          const { positions, normals } = drawCloud(mesh, count, options);
          const { triangles, vertexOf } = estimateSurface(
            hasNormals ? { positions, normals } : { positions },
          );
          const sides = Array.from(
            triangles,
            (from, at) => from * count + triangles[at % 3 === 2 ? at - 2 : at + 1],
          );
          expect(new Set(sides).size).toBe(sides.length);
          expect(new Set(vertexOf.filter((vertex) => vertex >= 0)).size).toBe(new Set(triangles).size);
          expect(vertexOf.filter((vertex) => vertex < 0).length).toBeLessThan(0.02 * count);
        },
      ),
      { seed: 1, numRuns: 20 },
    ));
});

it('finds the nearest neighbours, also among ties', () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(6), fc.nat(6), fc.nat(2)), { minLength: 2, maxLength: 200, size: 'max' }),
      (given) => {
        const { positions, count, lists, k } = findNeighbourhoods(
          { positions: Float64Array.from(given.flat()) },
          7,
        );
        for (let point = 0; point < count; point++) {
          const distance = (other) => squaredDistance(positions, point, other);
          const all = given.map((_, other) => distance(other)).sort((a, b) => a - b);
          expect(Array.from(lists.subarray(k * point, k * point + k), distance)).toEqual(all.slice(1, k + 1));
        }
      },
    ),
    { seed: 1, numRuns: 20 },
  ));

describe('what is no surface gets one clear line', () => {
  const line = (jitter) =>
    randomValues(3000, (random, at) => Math.floor(at / 3) * (1 + (at % 3)) + jitter * random);
  it.each([
    [{ positions: [] }, /only 0 distinct points/],
    [{ positions: sphere(0).positions }, /only 12 distinct points, and it takes 30/],
    [{ positions: new Float64Array(300) }, /only 1 distinct/],
    [{ positions: line(0) }, /on a line/],
    [{ positions: line(0.5) }, /on a line/],
    [{ positions: randomValues(9000, (random) => random) }, /fill a volume/],
    [{ positions: BALL.positions, normals: [0, 0, 1] }, /1 normals for 10242 points/],
    [{ positions: BALL.positions, faces: BALL.triangles }, /no triangles array/],
  ])('%#', (cloud, message) =>
    expect(detect(cloud, { backend })).rejects.toMatchObject({
      code: 'invalid-mesh',
      message: expect.stringMatching(message),
    }),
  );
});

describe('a cloud goes where a mesh goes', async () => {
  const mesh = sampleMesh('human-0');
  const { positions, normals, sources } = drawCloud(mesh, 5000);
  const cloud = { positions, normals };
  const shape = await analyze(cloud, { backend, k: 40 });
  const detection = await shape.detect();
  afterAll(() => shape.dispose());

  it('has its regions by its own points, and says that a surface was estimated', async () => {
    const { regions } = await detect(mesh, { backend });
    expect(countRecovered(regions, detection.regions, sources)).toBeGreaterThanOrEqual(0.8 * regions.length);
    expect(detection.labels).toHaveLength(5000);
    const { vertices, mergedPoints } = detection.repairs.estimated;
    expect(vertices + mergedPoints + detection.repairs.unusedVertices).toBe(5000);
    expect((await shape.describe(detection)).regions).toHaveLength(detection.regions.length);
    for (const { warnings } of [detection, shape, inspect(cloud)])
      expect(warnings.join()).toMatch(/estimated/);
  });

  it('has eigenvectors that are orthonormal under its mass', async () => {
    const { eigenvectors, mass } = await shape.spectrum();
    const product = (a, b) =>
      mass.reduce(
        (sum, own, at) => sum + (own && own * eigenvectors[40 * at + a] * eigenvectors[40 * at + b]),
        0,
      );
    expect([product(3, 3), product(3, 4)]).toEqual([expect.closeTo(1, 4), expect.closeTo(0, 4)]);
  });

  it('is mapped to its mesh', async () => {
    const { map, warnings } = await correspond(cloud, mesh, { backend });
    const { area } = inspect(mesh);
    const errors = Array.from(map, (vertex, point) =>
      squaredDistance(mesh.positions, vertex, sources[point]),
    );
    expect(errors.filter((square) => square < 0.03 ** 2 * area).length).toBeGreaterThan(0.85 * 5000);
    expect(warnings.join()).toMatch(/estimated/);
  });

  it('takes a mask: half a sphere with its rim held has λ = 2', async () => {
    const ball = drawCloud(BALL, 6000).positions;
    const mask = Array.from({ length: 6000 }, (_, point) => Number(ball[3 * point] > -0.025));
    const { eigenvalues, mass } = await spectrumOf({ positions: ball }, 3, { mask, boundary: 'dirichlet' });
    expect(Math.abs(eigenvalues[0] / 2 - 1)).toBeLessThan(0.05);
    expect(mask.some((kept, point) => !kept && mass[point] > 0)).toBe(false);
  });

  it('is exported as points', async () => {
    const content = {
      mesh: shape.mesh,
      detection,
      spectrum: await shape.spectrum(),
      weights: await shape.weights(),
    };
    for (const format of Object.keys(EXPORT_FORMATS))
      expect((await exportResult(format, content)).length).toBeGreaterThan(500);
    expect(await readMesh(await exportResult('ply', content))).toMatchObject(cloud);
    expect(new TextDecoder().decode(await exportResult('vtk', content))).toMatch(
      /VERTICES 5000 10000\n1 0\n/,
    );
    await expect(readMesh(await exportResult('glb', content))).rejects.toThrow('5000 points but no faces');
    const [region] = detection.regions;
    const points = await readMesh(writeMesh(regionMesh(cloud, region), 'off'));
    expect([...points.positions]).toEqual(
      [...region.vertices].flatMap((at) => [...positions.subarray(3 * at, 3 * at + 3)]),
    );
    expect(() => writeMesh(cloud, 'stl')).toThrow(/STL cannot hold a point cloud/);
  });

  it('but has no triangles to segment', () =>
    expect(segment(cloud, { backend })).rejects.toThrow(/point cloud has none/));
});

describeShared('clouds of real shapes', () => {
  it("a chair's thin seat makes the estimate doubtful, unless there are normals", async () => {
    const { positions, normals } = drawCloud(
      await readMeshFile(sharedPath('data', 'objects/Chair/117.off.gz')),
      10_000,
      { noise: 0.2 },
    );
    expect(inspect({ positions }).warnings).toEqual([expect.stringMatching(/doubtful.*or normals/)]);
    expect(inspect({ positions, normals }).warnings).toEqual([expect.not.stringMatching(/doubtful/)]);
  });

  it.each(['bodies/tr_reg_039.off.gz', 'tosca/cat0.mat'])('%s', async (file) => {
    const mesh = await readMeshFile(sharedPath('data', file));
    const [{ eigenvalues }, { regions }] = [await spectrumOf(mesh, 31), await detect(mesh, { backend })];
    for (const [noise, mostError, leastShare] of [
      [0, 0.02, 0.8],
      [0.2, 0.05, 0.7],
    ]) {
      const { positions, normals, sources } = drawCloud(mesh, 10_000, { noise });
      const cloud = noise > 0 ? { positions } : { positions, normals };
      expect(eigenvalueError((await spectrumOf(cloud, 31)).eigenvalues, eigenvalues)).toBeLessThan(mostError);
      const found = (await detect(cloud, { backend })).regions;
      expect(countRecovered(regions, found, sources)).toBeGreaterThanOrEqual(leastShare * regions.length);
    }
  });
});
