import { SIHK_BINS } from '../diffusion/weights.js';
import type { WeightName } from '../diffusion/weight-names.js';
import { DEFAULT_RULE } from './default-rule.js';
import type { MatchOptions, SearchOptions, VocabularyOptions } from './description-types.js';
import type { DescriptorName, Options } from './option-types.js';

type AnyOptions = Options & VocabularyOptions & MatchOptions & SearchOptions;

const series = (length: number, term: (index: number) => number) =>
  Object.freeze(Array.from({ length }, (_, index) => term(index)));

/** The value of each option that is left out, under the default preset. */
export const DEFAULTS = Object.freeze({
  backend: 'auto',
  precision: 'f32',
  weld: true,
  mass: 'barycentric',
  laplacian: 'cotangent',
  preset: 'default',
  weight: DEFAULT_RULE.weight,
  scale: DEFAULT_RULE.scale,
  frequency: 0,
  growFrom: 'maxima',
  /** From 0.01 to 0.32, four to an octave. */
  scales: series(21, (step) => 0.01 * 2 ** (step / 4)),
  descriptor: 'profile',
  hksTimes: series(7, (step) => 16 * 2 ** (step / 2)),
  frequencies: SIHK_BINS,
  energies: 100,
  words: 10,
  seed: 0,
  oneToOne: true,
  count: 10,
} satisfies AnyOptions);

/** The paper's k, and the most that is solved for unless the user asks for more. */
export const FULL_K = 200;

/** The paper's shapes have about this area, so its times become scales when divided by it. */
export const PAPER_AREA = 20480;

export const PAPER_PRESET: {
  weight: WeightName;
  time: number;
  descriptor: DescriptorName;
  cutOffs: Partial<Record<WeightName, number>>;
} = {
  weight: 'inverse-heat',
  time: 2048,
  descriptor: 'sihks',
  cutOffs: {
    'heat-diff': 2.51e5,
    'inverse-commute': 1,
    'inverse-sihk-norm': 100,
    diffusion: 5e6,
    'hks-distance': 1.58e7,
  },
};
