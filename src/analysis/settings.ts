// From the options that were given to the values that are used.
import { PROFILE_SCALES } from '../descriptors/heat-profile.js';
import { WEIGHTS, type WeightName } from '../diffusion/weight-names.js';
import { dependsOnTime } from '../diffusion/weights.js';
import type { SpectrumTarget } from '../spectrum/target.js';
import { DEFAULTS, FULL_K, PAPER_AREA, PAPER_PRESET } from './defaults.js';
import type { DescriptorName, Options, OwnWeight } from './option-types.js';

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
