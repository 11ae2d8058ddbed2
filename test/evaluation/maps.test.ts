import { expect, it } from 'vitest';
import {
  classOfPoses,
  evaluate,
  evaluationCsv,
  evaluationReport,
  evaluationTables,
} from '../../src/evaluation/index.js';
import { mapErrorOn, mapErrorsOn, MapTally } from '../../src/evaluation/measures/map-error.js';
import { sampleMesh } from '../../src/index.js';
import { grid, merge, soup, sphere } from '../support/shapes.js';

it('measures an error along the surface, in hundredths of the root of the area', () => {
  const ball = sphere(3);
  const opposite = [...ball.positions.keys()].find((vertex) =>
    [0, 1, 2].every((x) => Math.abs(ball.positions[3 * vertex + x] + ball.positions[x]) < 1e-9),
  );
  const error = mapErrorOn(ball);
  expect(error(0, 0)).toBe(0);
  expect(error(0, opposite) / ((100 * Math.PI) / Math.sqrt(4 * Math.PI))).toBeCloseTo(1, 1);
  expect(mapErrorOn(grid(10))(0, 120)).toBeCloseTo(100 * Math.SQRT2);
  expect(mapErrorOn(merge(grid(2), grid(2)))(0, 10)).toBe(100);
});

it('walks across seams, and counts what is left out against the curve', () => {
  const sheet = grid(20);
  const at = (vertex) => sheet.triangles.lastIndexOf(vertex);
  const errors = mapErrorsOn(soup(sheet))(Int32Array.of(at(0), at(3), -1), { nullVertices: [0, 0, 0] });
  expect(errors).toEqual([0, expect.closeTo(15), NaN]);
  const tally = new MapTally();
  tally.add({ name: 'a', transformation: 'noise', strength: 1 }, errors, 1);
  const { error, curves, thresholds, shapes } = tally.summary();
  expect([error, shapes[0].leftOut]).toEqual([expect.closeTo(7.5), expect.closeTo(1 / 3)]);
  expect([10, 20].map((limit) => curves[0].within[thresholds.indexOf(limit)])).toEqual([1 / 3, 2 / 3]);
});

it('reports the maps of a class, and finds the mirror map of a bent null shape', async () => {
  const poses = ['human-2', 'human-4'].map((name) => ({ name, read: () => sampleMesh(name) }));
  const options = { backend: 'cpu', threads: 1, maxVertices: 1200, descriptor: [], maps: true };
  const evaluation = await evaluate([classOfPoses('figure', poses)], options);
  expect(evaluation).toMatchObject({ classes: [{ mirror: 'derived' }], solves: 2 });
  const { error } = evaluation.maps;
  expect(error).toBeGreaterThan(0);
  expect(error).toBeLessThan(2.5);
  expect(evaluationTables(evaluation).at(-1).rows).toEqual([
    ['isometry', '1', error.toFixed(2), expect.any(String), expect.any(String), '100%'],
  ]);
  expect(evaluationCsv(evaluation).shapes).toMatch(new RegExp(`mapError,mapConfidence\n.*,${error},`));
  expect(await evaluationReport(evaluation)).toContain('Cumulative error');
});
