// The expected figures come from an independent f64 implementation of the same definitions.
import { expect, it } from 'vitest';
import { readDataset } from '../../src/cli/commands/evaluate-dataset.js';
import { expandInputs } from '../../src/cli/inputs.js';
import { evaluate } from '../../src/evaluation/index.js';
import { describeShared, FULL, sharedPath } from '../support/shared.js';

/** Per weight: regions, and repeatability at 0.75. */
const EXPECTED = {
  heat: [10.7, 0.86],
  commute: [11.1, 0.82],
  sihk: [31.6, 0.37],
  'sihk-norm': [11.5, 0.69],
  'heat-diff': [19.6, 0.78],
  'commute-diff': [36.4, 0.42],
  'sihk-diff': [33.4, 0.25],
  'sihk-norm-diff': [39.0, 0.3],
  'inverse-heat': [10.8, 0.85],
  'inverse-commute': [11.3, 0.81],
  'inverse-sihk': [47.4, 0.36],
  'inverse-sihk-norm': [12.6, 0.7],
  diffusion: [53.4, 0.6],
  'hks-distance': [30.3, 0.57],
};
/** Per weight: the equal error rates of the HKS and SI-HKS averages. */
const EXPECTED_ERRORS = { heat: [0.227, 0.053], 'inverse-heat': [0.229, 0.061] };

const datasetIn = async (folder) => readDataset(await expandInputs([sharedPath('data', folder)]));

function expectFigures({ weight, regions, repeatability, descriptors }) {
  expect.soft(Math.abs(regions / EXPECTED[weight][0] - 1), `${weight}: regions`).toBeLessThan(0.15);
  expect.soft(Math.abs(repeatability - EXPECTED[weight][1]), `${weight}: repeatability`).toBeLessThan(0.06);
  if (descriptors.length === 0) return;
  EXPECTED_ERRORS[weight]?.forEach((rate, at) =>
    expect
      .soft(Math.abs(descriptors[at].equalErrorRate - rate), `${weight}: equal error rate`)
      .toBeLessThan(0.02),
  );
}

describeShared('evaluation on real meshes', () => {
  it("reproduces the heat kernel's figures on the ten SHREC'10 pairs", async () => {
    // At t = 2048, later eigenpairs have no part in these two weights.
    const options = {
      preset: 'paper',
      k: 30,
      weight: ['heat', 'inverse-heat'],
      descriptor: [],
      backend: 'cpu',
    };
    const { weights, classes } = await evaluate(await datasetIn('shrec10'), options);
    expect(classes).toEqual(['0002', '0003'].map((name) => ({ name, pairs: 5, mirror: 'given' })));
    weights.forEach(expectFigures);
  });

  it.runIf(FULL)(
    'reproduces them for all fourteen weights, with the equal error rates',
    { timeout: 3_600_000 },
    async () => {
      const { weights, solves } = await evaluate(await datasetIn('shrec10'), {
        preset: 'paper',
        words: [],
        backend: 'cpu',
      });
      expect([weights.length, solves]).toEqual([14, 12]);
      weights.forEach(expectFigures);
    },
  );

  it('finds the parts again on meshes that share only .vts correspondences', async () => {
    const { weights, classes } = await evaluate(await datasetIn('remeshed'), {
      descriptor: [],
      backend: 'cpu',
    });
    expect(classes).toEqual(['cat', 'centaur'].map((name) => ({ name, pairs: 3, mirror: 'given' })));
    expect(weights[0].regions).toBeGreaterThan(6);
    expect(weights[0].repeatability).toBeGreaterThan(0.7);
  });
});
