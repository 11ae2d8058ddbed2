import { describe, expect, it } from 'vitest';
import { segmentScores } from '../../src/evaluation/index.js';

/** Ten unit squares in a row, each with one label for its two triangles. */
const strip = {
  positions: Array.from({ length: 22 }, (_, vertex) => [vertex >> 1, vertex & 1, 0]),
  triangles: Array.from({ length: 10 }, (_, at) => [0, 2, 1, 1, 2, 3].map((step) => 2 * at + step)).flat(),
};
const labels = (squares) => [...squares].flatMap((label) => [Number(label), Number(label)]);
const scores = (ours, peoples) => segmentScores(strip, labels(ours), labels(peoples));

describe('segmentScores', () => {
  it('takes each connected piece of a label as a part', () => {
    expect(scores('3355555577', '0011111100')).toEqual({
      randError: 0,
      partsFound: 1,
      segments: 3,
      parts: 3,
    });
  });

  it('counts the pairs of points that only one side separates', () => {
    expect(scores('0000000000', '0000000111').randError).toBeCloseTo(2 * 0.7 * 0.3, 12);
    expect(scores('0000000111', '0000000000')).toMatchObject({ partsFound: null });
  });

  it('finds a part, the largest aside, at an overlap above 0.75', () => {
    expect(scores('0000011111', '0000001111').partsFound).toBe(1);
    expect(scores('0000111111', '0000001111').partsFound).toBe(0);
  });

  it('refuses labels of another length', () => {
    expect(() => scores('0000000000', '000')).toThrow(
      'has 6 rows, where the mesh needs a label for each of its 20',
    );
  });
});
