import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { mapErrorOn } from '../../src/evaluation/measures/map-error.js';
import { analyze, correspond, createBackend, matchRegions, sampleMesh } from '../../src/index.js';
import { surfaceOf } from '../../src/mesh/edges.js';
import { simplifySurface } from '../../src/mesh/simplify.js';
import { readMeshFile, readValuesFile } from '../../src/node/index.js';
import { sampleMirror } from '../../src/samples/index.js';
import { seededRandom } from '../../src/support/random.js';
import { openBackend } from '../gpu/support.js';
import { dumbbell, grid, mapPositions, merge, meshOf, soup, sphere, torus, tube } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';

const backend = await createBackend({ backend: 'cpu', threads: 1 });
afterAll(() => backend.dispose());

/** A sample with a meshing of its own. `fine` gives each vertex's index on the sample, and `coarse` the reverse. */
async function remeshed(name, count) {
  const full = sampleMesh(name);
  const { surface, coarseOfVertex: coarse } = await simplifySurface(
    surfaceOf(full.positions, full.triangles),
    count,
  );
  const fine = [];
  coarse.forEach((vertex, own) => {
    if ([0, 1, 2].every((x) => full.positions[3 * own + x] === surface.positions[3 * vertex + x]))
      fine[vertex] = own;
  });
  return { positions: surface.positions, triangles: surface.triangles, fine, coarse };
}

const [posed, rest] = [await remeshed('human-3', 1100), await remeshed('human-0', 1200)];
const template = await analyze(rest, { backend });
const truth = posed.fine.map((vertex) => rest.coarse[vertex]);
const errorOnRest = mapErrorOn(rest);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const errorOf = (map, right = truth) => mean(right.map((vertex, at) => errorOnRest(map[at], vertex)));
const plain = await correspond(posed, template);
const extreme = ({ positions }, axis, sign) =>
  positions.reduce(
    (best, x, at) =>
      at % 3 === axis && sign * x > sign * positions[3 * best + axis] ? (at - axis) / 3 : best,
    0,
  );

describe('correspond', () => {
  it('maps a pose to the rest pose and back, with left on left', () => {
    expect(errorOf(plain.map)).toBeLessThan(2);
    const errorOnPosed = mapErrorOn(posed);
    expect(
      mean(rest.fine.map((vertex, at) => errorOnPosed(plain.inverse[at], posed.coarse[vertex]))),
    ).toBeLessThan(2);
    expect(plain).toMatchObject({ formatVersion: 1, backend: 'cpu', ambiguous: false, warnings: [] });
    expect(plain.confidence).toBeGreaterThan(0.9);
  });

  it('does not depend on place, rotation, unit, vertex order, flipped triangles, holes or seams', async () => {
    const property = fc.asyncProperty(fc.integer(), async (seed) => {
      const random = seededRandom(seed);
      const [a, b, scale] = [7 * random(), 7 * random(), 10 ** (8 * random() - 4)];
      const turn = (u, v, angle) => [
        u * Math.cos(angle) - v * Math.sin(angle),
        u * Math.sin(angle) + v * Math.cos(angle),
      ];
      const moved = mapPositions(posed, ([x, y, z]) => {
        const [u, v] = turn(x, y, a);
        return [u, ...turn(v, z, b)].map((value) => scale * (value + 100));
      });
      const faces = Array.from({ length: posed.triangles.length / 3 }, (_, at) => [
        ...posed.triangles.subarray(3 * at, 3 * at + 3),
      ])
        .filter(() => random() > 0.01)
        .map((face) => ({ face: random() < 0.6 ? face.reverse() : face, place: random() }))
        .sort((one, other) => one.place - other.place);
      const triangles = Uint32Array.from(faces.flatMap(({ face }) => face));
      const { map } = await correspond(soup({ positions: moved.positions, triangles }), template);
      expect(
        errorOf(
          map,
          [...triangles].map((vertex) => truth[vertex]),
        ),
      ).toBeLessThan(errorOf(plain.map) + 0.5);
    });
    await fc.assert(property, { seed: 14, numRuns: 3 });
  });

  it('maps an animal, and gives the same on any number of threads', async () => {
    const [first, second] = [await remeshed('animal-2', 900), await remeshed('animal-4', 1000)];
    const [one, three] = await Promise.all(
      [1, 3].map((threads) => correspond(first, second, { backend: 'cpu', threads })),
    );
    const error = mapErrorOn(second);
    expect(mean(first.fine.map((vertex, at) => error(one.map[at], second.coarse[vertex])))).toBeLessThan(2.5);
    expect([three.map, three.confidence]).toEqual([one.map, one.confidence]);
  });

  it('agrees on the GPU', async () => {
    const gpu = await openBackend();
    const result = await correspond(posed, template, { backend: gpu, k: 50 }).finally(() => gpu.dispose());
    expect(result.backend).toBe('gpu');
    expect(Math.abs(errorOf(result.map) - errorOf(plain.map))).toBeLessThan(0.5);
  }, 180_000);

  it('maps a shape to its mirror image', async () => {
    const mirror = sampleMirror('human-0');
    const { map } = await correspond(template, null, { mirror: true });
    expect(
      errorOf(
        map,
        rest.fine.map((vertex) => rest.coarse[mirror[vertex]]),
      ),
    ).toBeLessThan(2);
  });

  it('is the identity, with no distortion, onto a copy', async () => {
    const copy = mapPositions(rest, (point) => point.map((x) => 3 * x));
    const { map, distortion, functionalMap, areas } = await correspond(copy, template);
    expect([...map]).toEqual([...map.keys()]);
    expect(Math.max(...distortion)).toBeLessThan(1e-6);
    expect(mean(areas) * areas.length).toBeCloseTo(9 * template.parts[0].area);
    const { size, values } = functionalMap;
    expect(size).toBe(100);
    for (let row = 0; row < 8; row++)
      for (let column = 0; column < 8; column++)
        expect(values[row * size + column]).toBeCloseTo(Number(row === column), 2);
  });

  it('has a functional map that carries coefficients from the template to the mesh', async () => {
    const shape = await analyze(posed, { backend, k: 100 });
    const [own, theirs] = [await shape.spectrum(), await template.spectrum()];
    const scale = Math.sqrt(template.parts[0].area / shape.parts[0].area);
    shape.dispose();
    for (const [row, column] of [
      [0, 2],
      [1, 1],
      [2, 3],
      [3, 2],
      [7, 5],
    ]) {
      const product = (vertex) =>
        own.eigenvectors[100 * vertex + row] *
        theirs.eigenvectors[theirs.eigenvalues.length * plain.map[vertex] + column];
      const expected = scale * own.mass.reduce((sum, mass, vertex) => sum + mass * product(vertex), 0);
      expect(plain.functionalMap.values[100 * row + column]).toBeCloseTo(expected, 1);
    }
  });

  it('follows landmarks, even against its own judgement', async () => {
    const ends = [
      [0, 1],
      [0, -1],
      [1, 1],
    ].map(([axis, sign]) => extreme(rest, axis, sign));
    const landmarks = [
      [ends[0], ends[1]],
      [ends[1], ends[0]],
      [ends[2], ends[2]],
    ];
    const { map, inverse } = await correspond(template, template, { landmarks });
    expect(landmarks.map(([from, to]) => [inverse[to], map[from]])).toEqual(landmarks);
    const arm = [...map.keys()].filter(
      (vertex) => rest.positions[3 * vertex] > 0.7 * rest.positions[3 * ends[0]],
    );
    expect(arm.length).toBeGreaterThan(10);
    expect(arm.filter((vertex) => rest.positions[3 * map[vertex]] > 0)).toEqual([]);
  });

  it('doubts a map between unlike things, and leaves out other connected components', async () => {
    const ring = torus(24, 10);
    const mesh = merge(
      ring,
      mapPositions(sphere(1), (point) => point.map((x) => 5 + 0.3 * x)),
    );
    const { map, confidence, warnings, distortion, areas } = await correspond(mesh, template);
    expect(confidence).toBeLessThan(0.2);
    expect([...map].map((image) => image < 0)).toEqual([...map.keys()].map((vertex) => vertex >= 240));
    expect([distortion[240], areas[240]]).toEqual([NaN, 0]);
    expect(warnings).toEqual([
      expect.stringMatching(/largest connected component of the mesh.* 7% /),
      expect.stringMatching(/differ too much/),
    ]);
    await expect(correspond(mesh, template, { landmarks: [[250, 0]] })).rejects.toThrow(/not on its largest/);
  });

  it.each([
    [
      'a tetrahedron',
      meshOf(
        [
          [0, 0, 0],
          [1, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
        [
          [0, 2, 1],
          [0, 1, 3],
          [0, 3, 2],
          [1, 2, 3],
        ],
      ),
    ],
    [
      'one triangle',
      meshOf(
        [
          [0, 0, 0],
          [1, 0, 0],
          [0, 2, 0],
        ],
        [[0, 1, 2]],
      ),
    ],
    ['a sphere', sphere(2)],
    ['a sheet', grid(8)],
    ['a thread', tube(40, 4)],
  ])('maps %s onto a turned copy, and gives numbers against a sphere', async (_, mesh) => {
    const turned = mapPositions(mesh, ([x, y, z]) => [0.6 * x - 0.8 * z, y, 0.8 * x + 0.6 * z]);
    expect((await correspond(mesh, turned, { backend })).confidence).toBeGreaterThan(0.5);
    const { map, confidence, distortion, functionalMap } = await correspond(mesh, sphere(1), { backend });
    expect(map.every((image) => image >= 0 && image < 42)).toBe(true);
    expect([confidence, ...distortion, ...functionalMap.values].every(Number.isFinite)).toBe(true);
  });

  it('leaves out what a mask hides, on the mesh alone', async () => {
    const top = rest.positions[3 * extreme(rest, 1, 1) + 1];
    const mask = rest.fine.map((_, vertex) => Number(rest.positions[3 * vertex + 1] < 0.97 * top));
    const { map, inverse } = await correspond(rest, rest, { backend, mask });
    expect(map[extreme(rest, 1, 1)]).toBe(-1);
    expect(inverse.includes(-1)).toBe(false);
    expect(
      mean([...map].flatMap((image, vertex) => (image < 0 ? [] : errorOnRest(image, vertex)))),
    ).toBeLessThan(1);
  });

  it('warns where a symmetry leaves the map open, until a landmark settles it', async () => {
    const [mesh, copy] = [dumbbell(0.3, 10), dumbbell(0.3, 11)];
    expect(await correspond(mesh, copy, { backend })).toMatchObject({
      ambiguous: true,
      warnings: [expect.stringMatching(/different map/)],
    });
    const { map } = await correspond(mesh, copy, {
      backend,
      landmarks: [[extreme(mesh, 2, 1), extreme(copy, 2, -1)]],
    });
    expect(copy.positions[3 * map[extreme(mesh, 2, -1)] + 2]).toBeGreaterThan(2);
  });

  it('refuses what it cannot use, and can be stopped', async () => {
    const refusal = (options, to = template) =>
      correspond(template, to, options).catch(({ message }) => message);
    expect(await refusal({}, null)).toMatch(/needs a template/);
    expect(await refusal({ landmarks: [[0, 5000]] })).toMatch(/Landmark 1 names vertex 5000 of the template/);
    expect(
      await refusal({
        landmarks: [
          [0, 1],
          [0, 2],
        ],
      }),
    ).toMatch(/Landmark 2 sends vertex 0 elsewhere/);
    expect(await refusal({ landmarks: [0, 1] })).toMatch(/pairs of vertex indices/);
    const control = new AbortController();
    const onProgress = ({ stage }) => stage === 'map' && control.abort(new Error('Enough.'));
    expect(await refusal({ mirror: true, signal: control.signal, onProgress })).toBe('Enough.');
  });
});

describe('matchRegions', () => {
  const described = async (mesh) => {
    const shape = await analyze(mesh, { backend });
    const detection = await shape.detect();
    return {
      regions: detection.regions,
      description: await shape.describe(detection).finally(() => shape.dispose()),
    };
  };

  it('keeps every limb on its side, given the map', async () => {
    const [first, second] = [await described(posed), await described(rest)];
    const through = { correspondence: plain, first: first.regions, second: second.regions };
    const matches = matchRegions(first.description, second.description, { through });
    const sure = matches.filter(({ doubtful }) => !doubtful);
    expect(sure.length).toBeGreaterThanOrEqual(5);
    for (const { region, match, ambiguous, alternatives } of sure) {
      const [own, theirs] = [first.regions[region].vertices, second.regions[match].vertices];
      expect(mean([...own].map((vertex) => theirs.includes(truth[vertex])))).toBeGreaterThan(0.5);
      expect([ambiguous, alternatives]).toEqual([false, []]);
    }
    const open = matchRegions(first.description, second.description, {
      through: { ...through, correspondence: { ...plain, ambiguous: true } },
    });
    expect(open.some(({ ambiguous, alternatives }) => ambiguous && alternatives.length > 0)).toBe(true);
    const unsure = { ...through, correspondence: { ...plain, confidence: 0.3 } };
    expect(
      matchRegions(first.description, second.description, { through: unsure }).every(
        ({ doubtful }) => doubtful,
      ),
    ).toBe(true);
  });

  it('doubts the pairs of unlike shapes by their descriptors alone', async () => {
    const [first, second, other] = [
      await described(posed),
      await described(rest),
      await described(await remeshed('animal-0', 900)),
    ];
    const doubted = (to) =>
      mean(matchRegions(first.description, to.description).map(({ doubtful }) => doubtful));
    expect(doubted(second)).toBeLessThan(0.25);
    expect(doubted(other)).toBeGreaterThan(0.75);
  });
});

describeShared('correspond on scans', () => {
  it.each([
    ['tr_reg_010', 'tr_reg_043', 2.2],
    ['gorilla_01', 'man_01', 8],
  ])('maps %s to %s', async (from, to, limit) => {
    const read = async (name) => ({
      mesh: await readMeshFile(sharedPath('data/bodies', `${name}.off.gz`)),
      marks: (await readValuesFile(sharedPath('data/bodies', `${name}.vts`))).columns[0],
    });
    const [first, second] = [await read(from), await read(to)];
    const { map } = await correspond(first.mesh, second.mesh, { backend });
    const error = mapErrorOn(second.mesh);
    expect(mean(first.marks.map((mark, row) => error(map[mark - 1], second.marks[row] - 1)))).toBeLessThan(
      limit,
    );
  });
});
