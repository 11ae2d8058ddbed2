// The defaults and presets, and the way from the options that were given to the values that are used.
import { PROFILE_SCALES } from '../descriptors/heat-profile.js';
import { WEIGHTS, type WeightName } from '../diffusion/weight-names.js';
import { SIHK_BINS, dependsOnTime } from '../diffusion/weights.js';
import type { SpectrumTarget } from '../operators/spectrum.js';
import type { MatchOptions, SearchOptions, VocabularyOptions } from './description-types.js';
import type { DescriptorName, Options, OwnWeight } from './options.js';

type AnyOptions = Options & VocabularyOptions & MatchOptions & SearchOptions;

const series = (length: number, term: (index: number) => number) =>
  Object.freeze(Array.from({ length }, (_, index) => term(index)));

/** The value of each option that is left out, under the default preset. */
export const DEFAULTS = Object.freeze({
  backend: 'auto',
  precision: 'f32',
  weld: true,
  mass: 'barycentric',
  boundary: 'neumann',
  laplacian: 'cotangent',
  preset: 'default',
  weight: 'heat' as WeightName,
  scale: 0.05 as number,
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

/**
 * Whether a weight's components start at the tips and sweep down the limbs, so that their boundaries are
 * cross-sections. Only then can the default preset cut at necks; with any other weight it uses the paper's rule.
 */
export function growsFromTips(weight: WeightName | 'own', growFrom: 'maxima' | 'minima'): boolean {
  if (weight === 'inverse-heat' || weight === 'inverse-commute') return true;
  return (weight === 'heat' || weight === 'commute') && growFrom === 'maxima';
}

/** Diffusion times, ascending, as the user gave them. */
export interface Times {
  givenAs: 'scale' | 'time';
  values: readonly number[];
}

export interface Settings {
  preset: 'default' | 'paper';
  weight: WeightName | OwnWeight;
  on: 'vertices' | 'edges';
  times: Times;
  frequency: number;
  growFrom: 'maxima' | 'minima';
  maxScore: number;
  maxRegions: number;
  /** Where the user or the preset sets it. */
  k: number | undefined;
}

/** e^(−DECAY) = 10⁻⁷: modes that have decayed this far behind the first no longer move a region. */
export const DECAY = 7 * Math.LN10;

export function timesOf({ scale, time, preset }: Options): Times {
  if (scale !== undefined) return { givenAs: 'scale', values: [scale] };
  if (time !== undefined || preset === 'paper')
    return { givenAs: 'time', values: [time ?? PAPER_PRESET.time] };
  return { givenAs: 'scale', values: [DEFAULTS.scale] };
}

export function sweepTimesOf({ scales, times }: Options): Times {
  const values = [...new Set(times ?? scales ?? DEFAULTS.scales)].sort((a, b) => a - b);
  return { givenAs: times ? 'time' : 'scale', values };
}

export const scalesOn = (area: number, { givenAs, values }: Times) =>
  givenAs === 'scale' ? values : values.map((time) => Math.min(time / area, Number.MAX_VALUE));

/** The unit of every other time, as a scale. */
export const unitOn = (area: number, { givenAs }: Times) => 1 / (givenAs === 'scale' ? PAPER_AREA : area);

export const isTimed = (weight: Settings['weight']) => typeof weight === 'string' && dependsOnTime(weight);

export const presetCutOff = (preset: Settings['preset'], weight: Settings['weight']) =>
  preset === 'paper' && typeof weight === 'string' ? PAPER_PRESET.cutOffs[weight] : undefined;

export function settingsOf(options: Options, times = timesOf(options)): Settings {
  const preset = options.preset ?? DEFAULTS.preset;
  const weight = options.weight ?? (preset === 'paper' ? PAPER_PRESET.weight : DEFAULTS.weight);
  return {
    preset,
    weight,
    on: typeof weight === 'string' ? WEIGHTS[weight] : 'vertices' in weight ? 'vertices' : 'edges',
    times,
    frequency: options.frequency ?? DEFAULTS.frequency,
    growFrom: options.growFrom ?? DEFAULTS.growFrom,
    maxScore: options.maxScore ?? presetCutOff(preset, weight) ?? Infinity,
    maxRegions: options.maxRegions ?? Infinity,
    k: options.k ?? (preset === 'paper' ? FULL_K : undefined),
  };
}

/** What a weight needs at this scale, and at all larger ones. */
export function needAt(scale: number, { k, weight }: Settings): SpectrumTarget {
  if (k !== undefined || !isTimed(weight)) return { k: k ?? FULL_K };
  return { k: FULL_K, gap: DECAY / scale };
}

export const descriptorOf = ({ descriptor, vocabulary, preset }: Options): DescriptorName =>
  descriptor ??
  vocabulary?.options.descriptor ??
  (preset === 'paper' ? PAPER_PRESET.descriptor : DEFAULTS.descriptor);

/** Whether the descriptor's own times are absolute under `time`. */
export const usesTimeUnit = (options: Options) => ['hks', 'sihks'].includes(descriptorOf(options));

export function descriptorNeed(options: Options): SpectrumTarget {
  if (options.k !== undefined || descriptorOf(options) !== 'profile') return { k: options.k ?? FULL_K };
  return { k: FULL_K, gap: DECAY / PROFILE_SCALES[0] };
}

/** What `analyze` solves for: enough for these options' regions, and for their descriptor or sweep if they name one. */
export function firstNeed(area: number, options: Options): SpectrumTarget {
  const times = options.scales || options.times ? sweepTimesOf(options) : timesOf(options);
  const need = needAt(scalesOn(area, times)[0], settingsOf(options, times));
  if (need.gap === undefined || !(options.descriptor || options.vocabulary)) return need;
  const { k, gap } = descriptorNeed(options);
  return { k, gap: gap && Math.max(gap, need.gap) };
}
