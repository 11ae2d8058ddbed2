import { DEFAULTS, FULL_K } from '../shape/settings.js';
import type {
  AnalyzeOptions,
  DescribeOptions,
  DescriptorName,
  DetectOptions,
  Options,
  OwnWeight,
} from '../shape/options.js';
import type { ResolvedOptions } from '../shape/result-types.js';
import type { Shape } from '../shape/shape-types.js';
import { WEIGHTS, type WeightName } from '../diffusion/weight-names.js';
import { checkOptions } from '../index.js';
import { BOOLEAN, checkValue, wholeNumber } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import type { RegionDescriptorKind } from './measures/weight-tally.js';
import type { Evaluation } from './result-types.js';

/** A weight of your own. `compute` is called once per mesh, and may use its spectrum. */
export interface OwnWeightRule extends Pick<DetectOptions, 'maxScore' | 'growFrom'> {
  name: string;
  compute(shape: Shape, meshName: string): OwnWeight | Promise<OwnWeight>;
}

type OneOrMany<Value> = Value | readonly Value[];

export interface EvaluateOptions
  extends AnalyzeOptions, Omit<DetectOptions, 'weight'>, Omit<DescribeOptions, 'descriptor' | 'vocabulary'> {
  /** Unless set, all fourteen under the paper's preset, and the default weight under the default preset. */
  weight?: OneOrMany<WeightName | OwnWeightRule>;
  /** Unless set, `hks` and `sihks`, and outside the paper's preset `profile` too. An empty list measures the detector alone. */
  descriptor?: OneOrMany<DescriptorName>;
  /** The vocabulary sizes of the bags of features, which are measured beside the averages. Unless set, 10 and 12. */
  words?: OneOrMany<number>;
  /** With `false`, a left hand found for a right one is a miss. */
  mirror?: boolean;
  /** Whether to measure dense maps too. Unless set, yes, but not under the paper's preset or with no descriptor. */
  maps?: boolean;
  /** Of the vocabularies. */
  seed?: number;
}

/** The options, checked and with their defaults filled in. */
export interface Plan {
  weights: (WeightName | OwnWeightRule)[];
  descriptors: DescriptorName[];
  /** Per point descriptor: its average, then each bag of features. */
  kinds: RegionDescriptorKind[];
  mirror: boolean;
  maps: boolean;
  seed: number;
  /** What goes to `analyze` for every mesh. */
  analysis: Omit<
    EvaluateOptions,
    'weight' | 'descriptor' | 'words' | 'mirror' | 'maps' | 'seed' | 'onProgress'
  >;
}

const PAPER_WORDS = [10, 12];

export const nameOf = (weight: WeightName | OwnWeightRule): string =>
  typeof weight === 'string' ? weight : weight.name;

const listed = <Value>(value: OneOrMany<Value>): Value[] => [...new Set([value].flat() as Value[])];

function checkWeights(weights: Plan['weights']): void {
  const refuse = (message: string) => new MeshMserError('invalid-option', message);
  if (weights.length === 0) throw refuse('weight is an empty list. Name at least one weight.');
  for (const weight of weights) {
    if (typeof weight === 'string') checkOptions({ weight });
    else if (typeof weight?.name !== 'string' || typeof weight.compute !== 'function') {
      throw refuse('A weight of your own must serve every mesh. Give it as { name, compute(shape) }.');
    } else checkOptions({ maxScore: weight.maxScore, growFrom: weight.growFrom });
  }
  const repeated = weights.map(nameOf).find((name, at, names) => names.indexOf(name) !== at);
  if (repeated !== undefined) throw refuse(`Two weights are named "${repeated}". Rename one.`);
}

export function planOf(options: Omit<EvaluateOptions, 'onProgress'>): Plan {
  const {
    weight,
    descriptor,
    words = PAPER_WORDS,
    mirror = true,
    maps: wantsMaps,
    seed = DEFAULTS.seed,
    ...analysis
  } = options;
  checkOptions(analysis);
  checkValue('mirror', mirror, BOOLEAN);
  checkValue('seed', seed, wholeNumber(0));
  const isPaper = analysis.preset === 'paper';
  const weights = listed(weight ?? (isPaper ? (Object.keys(WEIGHTS) as WeightName[]) : DEFAULTS.weight));
  checkWeights(weights);
  const descriptors = listed<DescriptorName>(
    descriptor ?? ['hks', 'sihks', ...(isPaper ? [] : [DEFAULTS.descriptor])],
  );
  for (const name of descriptors) checkOptions({ descriptor: name });
  const sizes = listed(words);
  for (const size of sizes) checkValue('words', size, wholeNumber(2));
  const kinds = descriptors.flatMap((name) =>
    [null, ...sizes].map((size) => ({ descriptor: name, words: size })),
  );
  const maps = wantsMaps ?? (!isPaper && descriptors.length > 0);
  checkValue('maps', maps, BOOLEAN);
  return { weights, descriptors, kinds, mirror, maps, seed, analysis };
}

/** Asks at once for all the eigenpairs that the plan may need. Nothing needs more than `hks`. */
export function solveOptions({ analysis, weights, descriptors, maps }: Plan): Options {
  const [weight] = weights;
  const isSingle = weights.length === 1 && typeof weight === 'string' && descriptors.length <= 1 && !maps;
  return isSingle ? { ...analysis, weight, descriptor: descriptors[0] } : { ...analysis, descriptor: 'hks' };
}

/** What the figures depend on. `resolved` is of any one detection. */
export function recordedOptions(
  { analysis, mirror, seed }: Plan,
  resolved: ResolvedOptions,
): Evaluation['options'] {
  const { preset, timeGivenAs, frequency, maxRegions, weld, mass, laplacian, maxVertices, precision } =
    resolved;
  const { weldTolerance, growFrom, hksTimes, frequencies, energies } = analysis;
  return {
    preset,
    scale: timeGivenAs === 'scale' ? resolved.scale : null,
    time: timeGivenAs === 'time' ? resolved.time : null,
    k: analysis.k ?? (preset === 'paper' ? FULL_K : null),
    growFrom: growFrom ?? DEFAULTS.growFrom,
    ...{ frequency, maxRegions, weld, mass, laplacian, maxVertices, precision, mirror, seed },
    ...(weldTolerance !== undefined && { weldTolerance }),
    ...(hksTimes && { hksTimes: [...hksTimes] }),
    ...(frequencies && { frequencies: [...frequencies] }),
    ...(energies && { energies }),
  };
}
