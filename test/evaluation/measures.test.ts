import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RocCounter } from '../../src/evaluation/measures/roc.js';
import { ScoreHistogram } from '../../src/evaluation/measures/score-histogram.js';
import { WeightTally } from '../../src/evaluation/measures/weight-tally.js';

function rocOf(matching, others) {
  const counter = new RocCounter();
  for (const distance of matching) counter.add(distance, true);
  for (const distance of others) counter.add(distance, false);
  return counter.summary();
}

describe('equal error rate', () => {
  it.each([
    ['separate', [0, 1, 2], [3, 4], 0],
    ['reversed', [3, 4], [0, 1, 2], 1],
    ['all tied', [5, 5], [5, 5, 5], 0.5],
    ['one in four astray', [1, 2, 3, 7], [4, 5, 6, 2.5], 0.25],
    ['without a matching pair', [], [1], null],
  ])('%s', (_, matching, others, expected) => expect(rocOf(matching, others).equalErrorRate).toBe(expected));

  it('is that of two shifted uniform distributions, in any unit', () => {
    const holds = (shift, exponent) => {
      const uniform = (from) => Array.from({ length: 2000 }, (_, at) => (from + at / 2000) * 10 ** exponent);
      const { equalErrorRate, roc } = rocOf(uniform(0), uniform(shift));
      expect(Math.abs(equalErrorRate - (1 - shift) / 2)).toBeLessThan(0.001);
      expect([roc.falsePositiveRate.at(-1), roc.truePositiveRate.at(-1)]).toEqual([1, 1]);
      expect(roc.falsePositiveRate.length).toBeLessThanOrEqual(202);
    };
    fc.assert(
      fc.property(fc.double({ min: 0, max: 1, noNaN: true }), fc.integer({ min: -20, max: 20 }), holds),
      {
        seed: 1,
        numRuns: 30,
      },
    );
  });
});

describe('the tally of a weight', () => {
  const findings = (descriptors) => ({
    regions: descriptors.map(() => ({ score: 2 })),
    descriptors: [descriptors.map((value) => [value])],
  });
  const tally = new WeightTally([{ descriptor: 'hks', words: null }]);
  const onNull = findings([0, 10]);
  const add = (transformation, overlaps, descriptors) =>
    tally.add({ name: 'shape', transformation, strength: 1 }, overlaps, onNull, findings(descriptors));
  // prettier-ignore
  add('noise', [[0.9, 0], [0, 0.75], [0.1, 0.2], [0, 0.8]], [1, 30, 11, 40]);
  add('holes', [[0.8, 0]], [2]);
  add('holes', [], []);
  const result = tally.summary();

  it('averages repeatability per shape, counts overlaps above 0.75, and gives a shape without regions 0', () => {
    expect(result.shapes.map(({ repeatability }) => repeatability)).toEqual([0.5, 1, 0]);
    expect(result).toMatchObject({ regions: 5 / 3, correspondences: 1, repeatability: 0.5 });
    expect(result.curves.map(({ transformation, pairs }) => [transformation, pairs])).toEqual([
      ['all', 3],
      ['noise', 1],
      ['holes', 2],
    ]);
    expect(result.curves[1].correspondences).toEqual([4, 4, 4, 4, ...Array(11).fill(3), 2, 1, 1, 0, 0, 0]);
  });

  it("counts the null shape's regions that are recovered, which a perfect repeatability hides", () => {
    expect(result.shapes.map(({ recovered }) => recovered)).toEqual([1, 0.5, 0]);
    expect([result.recovered, ...result.curves.map(({ recovered }) => recovered)]).toEqual([
      0.5, 0.5, 1, 0.25,
    ]);
  });

  it("scores each null region's nearest descriptor", () => {
    const [{ curves, matchingScore }] = result.descriptors;
    // Under noise, the first null region finds overlap 0.9, and the second is misled to overlap 0.2.
    expect(curves[1].correctMatches).toEqual([...Array(5).fill(2), ...Array(14).fill(1), 0, 0]);
    expect(matchingScore).toBeCloseTo(1 / 3, 12);
  });
});

it('the histogram keeps every region, with scores of 0 and overlaps of 1', () => {
  const histogram = new ScoreHistogram();
  histogram.add(1.2, 1);
  histogram.add(1.3, 0.97);
  histogram.add(0, 0);
  expect(histogram.cells()).toEqual([
    { score: [10 ** -0.125, 1], overlap: [0, 0.05], regions: 1 },
    { score: [1, 10 ** 0.125], overlap: [0.95, 1], regions: 2 },
  ]);
});
