import { PNG } from 'pngjs';
import { beforeAll, expect, it } from 'vitest';
import { evaluate, evaluationCsv, evaluationReport, evaluationTables } from '../../src/evaluation/index.js';
import { sampleMesh } from '../../src/index.js';
import { extractTriangles, indexRange } from '../../src/mesh/indices.js';
import { sharedBackend } from '../shape/support.js';

const shared = sharedBackend();
const NAME = '"><b>one arm';
let evaluation;

beforeAll(async () => {
  const whole = sampleMesh('human-0');
  const reach = whole.positions.reduce((most, value, at) => (at % 3 === 0 ? Math.max(most, value) : most), 0);
  const isOnHand = (vertex) => whole.positions[3 * vertex] > 0.8 * reach;
  const { mesh, vertices } = extractTriangles(
    whole.positions,
    whole.triangles.filter(
      (_, at) => !whole.triangles.subarray(at - (at % 3), at - (at % 3) + 3).some(isOnHand),
    ),
  );
  const shapeOf = (name, transformation, mesh, nullVertices) => ({
    ...{ name, transformation, strength: 1 },
    read: async () => ({ mesh, truth: { nullVertices } }),
  });
  const shapes = [
    shapeOf('itself', 'isometry', whole, indexRange(whole.positions.length / 3)),
    shapeOf(NAME, 'partial', mesh, vertices),
  ];
  const dataset = [{ name: 'human', readNull: async () => ({ name: 'whole', mesh: whole }), shapes }];
  evaluation = await evaluate(dataset, { ...shared, descriptor: [] });
});

it('counts a lost hand as lost, though its twin is there', () => {
  const [{ shapes, worst }] = evaluation.weights;
  expect(evaluation.classes[0].mirror).toBe('derived');
  expect(shapes[0].recovered).toBe(1);
  expect(shapes[1].recovered).toBeLessThan(0.95);
  expect(worst).toMatchObject([{ name: NAME, nullName: 'whole', recovered: shapes[1].recovered }]);
  expect(evaluationTables(evaluation).slice(-2)).toMatchObject([
    { header: ['weight', 'all', 'isometry', 'partial'] },
    { rows: [expect.arrayContaining([NAME])] },
  ]);
  expect(evaluationCsv(evaluation).summary).toContain(String(evaluation.weights[0].recovered));
});

it('draws the lost regions red, in PNGs that another reader opens', async () => {
  const { pictures } = evaluation.weights[0].worst[0];
  const { data } = PNG.sync.read(Buffer.from(pictures[0].replace('data:image/png;base64,', ''), 'base64'));
  const pixels = Array.from({ length: data.length / 4 }, (_, at) => data.subarray(4 * at, 4 * at + 3));
  const drawn = pixels.filter(([red]) => red < 255);
  const lost = drawn.filter(([red, green]) => red > 3 * green).length / drawn.length;
  expect(drawn.length / pixels.length).toBeGreaterThan(0.05);
  expect(lost).toBeGreaterThan(0.01);
  expect(lost).toBeLessThan(0.15);
  const html = await evaluationReport(evaluation);
  expect([html.includes(pictures[1]), html.includes(NAME)]).toEqual([true, false]);
});
