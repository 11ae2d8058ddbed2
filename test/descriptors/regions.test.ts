import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { analyze, matchRegions, parseVocabulary, RegionIndex, trainVocabulary } from '../../src/index.js';
import { expectFailure, relativeError, sharedBackend, starfish, withShape } from '../shape/support.js';
import { mapPositions } from '../support/shapes.js';

const mesh = starfish();
const cpu = sharedBackend();
const stored = (name) => readFileSync(new URL(`../stored/v1/${name}`, import.meta.url), 'utf8');
const where = (test) => ({
  vertices: [...Array(642).keys()].filter((v) => test(...mesh.positions.subarray(3 * v, 3 * v + 3))),
});
const [left, right, long, short] = [
  where((x) => x < -1),
  where((x) => x > 1),
  where((_, y) => y > 1),
  where((_, y) => y < -1),
];

let shape, mass;
beforeAll(async () => {
  shape = await analyze(mesh, { ...cpu, k: 60, descriptor: 'sihks' });
  ({ mass } = await shape.spectrum());
});
afterAll(() => shape?.dispose());

const rowsOf =
  ({ values, dimension }) =>
  (vertex) => [...values.subarray(vertex * dimension, (vertex + 1) * dimension)];
const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

function meanOver({ vertices }, rowAt) {
  const area = vertices.reduce((sum, v) => sum + mass[v], 0);
  return rowAt(0).map((_, i) => vertices.reduce((sum, v) => sum + (mass[v] * rowAt(v)[i]) / area, 0));
}

describe('region descriptors', () => {
  it.each(['hks', 'sihks', 'wks'])('are the area-weighted mean of %s', async (descriptor) => {
    const rowAt = rowsOf(await shape.pointDescriptors({ descriptor }));
    const { regions } = await shape.describe([long], { descriptor });
    expect(relativeError(regions[0].descriptor, meanOver(long, rowAt))).toBeLessThan(1e-12);
  });

  it('are by default the size, and the mean and deviation of the centred logarithm of heat', async () => {
    const area = mass.reduce((a, b) => a + b);
    const heat = rowsOf(
      await shape.pointDescriptors({ descriptor: 'hks', hksTimes: [20480 / 16, 20480 / 2] }),
    );
    const logs = (vertex) => heat(vertex).map(Math.log);
    const [own, overall] = [long, where(() => true)].map((region) => {
      const means = meanOver(region, logs);
      const variances = meanOver(region, (vertex) => logs(vertex).map((log, i) => (log - means[i]) ** 2));
      return { means, deviations: variances.map(Math.sqrt) };
    });
    const share = long.vertices.reduce((sum, vertex) => sum + mass[vertex] / area, 0);
    const expected = [
      Math.log(share),
      Math.log(own.deviations[0] + 0.01),
      (own.means[0] - overall.means[0]) / 2,
      (own.means[1] - overall.means[1]) / 4 / (overall.deviations[1] + 1e-5),
    ];
    const { regions } = await shape.describe([long], { descriptor: 'profile' });
    expect(relativeError([regions[0].share, ...regions[0].descriptor], [share, ...expected])).toBeLessThan(
      1e-9,
    );
  });

  it.each([
    ['default', 'profile'],
    ['paper', 'sihks'],
  ])('under the %s preset are %s', (preset, descriptor) =>
    withShape(mesh, { ...cpu, k: 20 }, async (other) => {
      expect((await other.describe(await other.detect({ preset }))).options.descriptor).toBe(descriptor);
    }),
  );

  it.each([undefined, 0, 0.5])(
    'are the mean distribution over the words of a vocabulary with sigma %s',
    async (sigma) => {
      const points = await shape.pointDescriptors();
      const vocabulary = await trainVocabulary([points], { words: 5, sigma });
      const shares = (vertex) => {
        const distances = vocabulary.words.map((word) => distance(word, rowsOf(points)(vertex)));
        const odds = distances.map((d) =>
          sigma === 0
            ? Number(d === Math.min(...distances))
            : Math.exp(-(d ** 2) / (2 * vocabulary.sigma ** 2)),
        );
        return odds.map((odd) => odd / odds.reduce((a, b) => a + b));
      };
      const { regions } = await shape.describe([long], { vocabulary });
      expect(relativeError(regions[0].descriptor, meanOver(long, shares))).toBeLessThan(1e-12);
    },
  );

  it('record options that describe another mesh alike', async () => {
    const first = await shape.describe(
      await shape.detect({ preset: 'paper', weight: 'diffusion', time: 2, maxScore: Infinity }),
      { descriptor: 'wks', energies: 30 },
    );
    const options = JSON.parse(JSON.stringify(first.options));
    expect(first.regions.length).toBeGreaterThan(1);
    expect(
      await withShape(mesh, { ...cpu, ...options }, async (again) => again.describe(await again.detect())),
    ).toEqual(first);
  });

  it.each([
    [[{ vertices: [642] }], /Region 0 has the vertex 642.* 0 to 641/],
    [[left, { vertices: [] }], /Region 1 has no vertex/],
    [[[1, 2]], /Pass \{ vertices \}/],
    [undefined, /a detection, or an array/],
  ])('refuse regions that do not fit (%#)', (regions, message) =>
    expectFailure(() => shape.describe(regions), 'invalid-option', message),
  );
});

describe('vocabularies', () => {
  const points = (rows) => ({
    options: { descriptor: 'sihks', frequencies: [0] },
    dimension: 1,
    values: Float64Array.from(rows),
  });

  it('find clusters, with the median misfit as sigma, and skip vertices that were left out', async () => {
    const { words, sigma } = await trainVocabulary([points([0, 2, NaN]), points([97, 103, 100])], {
      words: 2,
    });
    expect([words.flat().sort((a, b) => a - b), sigma]).toEqual([[1, 100], 1]);
  });

  it('repeat for a seed, and have each word at the mean of its points', () => {
    const property = fc.asyncProperty(
      fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1 }),
      fc.nat(),
      async (rows, seed) => {
        const vocabulary = await trainVocabulary([points(rows)], { words: 3, seed });
        expect(await trainVocabulary([points(rows)], { words: 3, seed })).toEqual(vocabulary);
        const words = vocabulary.words.flat();
        expect(words).toHaveLength(Math.min(3, new Set(rows).size));
        for (const word of words) {
          const own = rows.filter(
            (row) => words.reduce((a, b) => (Math.abs(b - row) < Math.abs(a - row) ? b : a)) === word,
          );
          expect(own.reduce((sum, row) => sum + row - word, 0)).toBeCloseTo(0, 9);
        }
      },
    );
    return fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it('bring their own descriptor, and refuse another', async () => {
    const vocabulary = await trainVocabulary([
      await shape.pointDescriptors({ descriptor: 'hks', hksTimes: [50, 500] }),
    ]);
    await withShape(mesh, { ...cpu, k: 60, vocabulary }, async (other) => {
      expect((await other.describe([left])).options).toMatchObject({
        descriptor: 'hks',
        hksTimes: [50, 500],
      });
      await expectFailure(
        () => other.describe([left], { descriptor: 'wks' }),
        'incompatible-options',
        /descriptor differs/,
      );
    });
    await expectFailure(() => trainVocabulary([]), 'invalid-option', /no points/);
  });
});

describe('matching', () => {
  it.each(['profile', 'sihks'])(
    'pairs the limbs of a larger copy by %s, with left and right ambiguous',
    async (descriptor) => {
      const larger = mapPositions(mesh, ([x, y, z]) => [3 * y, 3 * z, 3 * x]);
      const other = await withShape(larger, { ...cpu, k: 60, descriptor }, (copy) =>
        copy.describe([short, right, long, left]),
      );
      const matches = matchRegions(await shape.describe([left, right, long, short], { descriptor }), other);
      expect(matches.map(({ ambiguous }) => ambiguous)).toEqual([true, true, false, false]);
      expect(matches.map(({ match, alternatives }) => [match, ...alternatives].sort())).toEqual([
        [1, 3],
        [1, 3],
        [2],
        [0],
      ]);
      expect(matches[0].match).not.toBe(matches[1].match);
    },
  );

  it('labels every region by a template only when told not to pair them off', async () => {
    const [limbs, template, none] = await Promise.all(
      [[left, long, right], [long, left], []].map((regions) => shape.describe(regions)),
    );
    expect(matchRegions(limbs, template)).toHaveLength(2);
    expect(matchRegions(limbs, template, { oneToOne: false }).map(({ match }) => match)).toEqual([1, 0, 1]);
    expect(matchRegions(limbs, none, { oneToOne: false })).toEqual([]);
  });

  it('does not take nested regions for twins', async () => {
    const { regions } = await shape.describe([long, { vertices: long.vertices.slice(1) }]);
    expect(regions.map(({ twins }) => twins)).toEqual([[], []]);
  });

  it('refuses descriptors that cannot be compared', async () => {
    const [byScale, byTime] = [await shape.describe([left]), await shape.describe([left], { time: 1 })];
    await expectFailure(() => matchRegions(byScale, byTime), 'incompatible-options', /time differs/);
    await expectFailure(
      async () => matchRegions(byScale, await shape.detect()),
      'invalid-option',
      /describe/,
    );
  });
});

describe('an index', () => {
  it('searches its shapes, whatever the order and the shards that they came in', async () => {
    const [a, b] = [await shape.describe([left, long]), await shape.describe([short, long, right])];
    const [whole, first, second] = [new RegionIndex(), new RegionIndex(), new RegionIndex()];
    whole.add('a', a);
    whole.add('__proto__', b);
    first.add('__proto__', b);
    second.add('a', a);
    first.merge(second);
    expect(JSON.stringify(first)).toBe(JSON.stringify(whole));
    const index = RegionIndex.parse(JSON.stringify(whole));
    expect([index.size, index.description('a')]).toEqual([5, a]);
    expect(index.search(a, 0, { count: 2 })).toMatchObject([
      { name: 'a', region: 0, distance: 0 },
      { name: '__proto__', region: 2 },
    ]);
    expect(index.search(a, 1, { exclude: 'a' }).map(({ region }) => region)[0]).toBe(1);
    await expectFailure(() => index.search(a, 2), 'invalid-option', /from 0 to 1/);
  });

  it('refuses a query whose regions were found or described otherwise', async () => {
    const index = new RegionIndex();
    index.add('a', await shape.describe(await shape.detect()));
    const query = async (detectOptions, options) =>
      index.search(await shape.describe(await shape.detect(detectOptions), options), 0);
    await expectFailure(
      () => query({ weight: 'diffusion' }),
      'incompatible-options',
      /weight differs between the index and the query/,
    );
    await expectFailure(
      () => query({}, { descriptor: 'hks' }),
      'incompatible-options',
      /"sihks" against "hks"/,
    );
  });
});

describe.each([
  ['vocabulary.json', parseVocabulary],
  ['index.json', RegionIndex.parse],
])('the stored %s', (name, parse) => {
  const fields = () => JSON.parse(stored(name));

  it('is stored again as it was', () =>
    expect(JSON.parse(JSON.stringify(parse(stored(name))))).toEqual(fields()));

  it('is refused when newer, cut off or missing a field', async () => {
    await expectFailure(
      () => parse(JSON.stringify({ ...fields(), formatVersion: 2 })),
      'unsupported-file',
      /version 2.*Update/,
    );
    await expectFailure(() => parse(stored(name).slice(0, 99)), 'malformed-file', /damaged/);
    for (const field of Object.keys(fields())) {
      await expectFailure(
        () => parse(JSON.stringify({ ...fields(), [field]: undefined })),
        'malformed-file',
        /damaged/,
      );
    }
  });
});

it('finds a limb in the stored index, with the stored vocabulary', async () => {
  const index = RegionIndex.parse(stored('index.json'));
  expect(index.options.vocabulary).toEqual(parseVocabulary(stored('vocabulary.json')));
  const query = await withShape(mesh, { ...cpu, ...index.options }, (other) => other.describe([long]));
  expect(index.search(query, 0, { count: 1 })).toEqual([
    { name: 'starfish', region: 1, distance: expect.closeTo(0, 3) },
  ]);
});
