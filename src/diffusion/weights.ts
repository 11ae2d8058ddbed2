import {
  commuteKernel,
  diffusionDistance,
  heatDifference,
  heatKernel,
  type Moment,
  type PerScale,
} from './heat-kernel.js';
import { hksDistance } from './hks-distance.js';
import type { Modes } from './modes.js';
import { modifiedKernel } from './modified-kernel.js';
import type { WeightName } from './weight-names.js';

/** The bins of the `sihk` weights. */
export const SIHK_BINS: readonly number[] = Object.freeze([0, 1, 2, 3, 4, 5]);

export interface WeightInput {
  modes: Modes;
  edges: Uint32Array;
  moments: readonly Moment[];
  /** The unit of the times that a weight fixes for itself, as a scale. */
  unit: number;
  frequency: number;
}

function absolute(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = Math.abs(values[i]);
  return values;
}

/** An edge whose kernel is not positive joins last. */
function inverse(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = values[i] > 0 ? 1 / values[i] : Infinity;
  return values;
}

function acrossEdges(values: Float64Array, edges: Uint32Array): Float64Array {
  const differences = new Float64Array(edges.length / 2);
  for (let i = 0; i < differences.length; i++) {
    differences[i] = Math.abs(values[edges[2 * i]] - values[edges[2 * i + 1]]);
  }
  return differences;
}

/** The Euclidean norm of the modified kernel's bins. */
async function sihk({ modes, unit }: WeightInput, bins: readonly number[], edges?: Uint32Array) {
  const outputs = await modifiedKernel(modes, unit, bins, edges);
  const squares = new Float64Array(outputs[0].length);
  for (const output of outputs) for (let i = 0; i < squares.length; i++) squares[i] += output[i] ** 2;
  return squares.map(Math.sqrt);
}

async function* each(source: PerScale, finish: (values: Float64Array) => Float64Array): PerScale {
  for await (const values of source) yield finish(values);
}

const TIMED = {
  heat: ({ modes, moments }) => heatKernel(modes, moments),
  'heat-diff': ({ modes, moments, edges }) => each(heatDifference(modes, moments, edges), absolute),
  'inverse-heat': ({ modes, moments, edges }) => each(heatKernel(modes, moments, edges), inverse),
  diffusion: ({ modes, moments, edges }) => diffusionDistance(modes, moments, edges),
} satisfies Partial<Record<WeightName, (input: WeightInput) => PerScale>>;

type TimedName = keyof typeof TIMED;

const UNTIMED: Record<Exclude<WeightName, TimedName>, (input: WeightInput) => Promise<Float64Array>> = {
  commute: ({ modes }) => commuteKernel(modes, 'product'),
  'commute-diff': async ({ modes, edges }) =>
    absolute(await commuteKernel(modes, 'difference-of-squares', edges)),
  'inverse-commute': async ({ modes, edges }) => inverse(await commuteKernel(modes, 'product', edges)),
  sihk: (input) => sihk(input, [input.frequency]),
  'sihk-diff': async (input) => acrossEdges(await sihk(input, [input.frequency]), input.edges),
  'inverse-sihk': async (input) => inverse(await sihk(input, [input.frequency], input.edges)),
  'sihk-norm': (input) => sihk(input, SIHK_BINS),
  'sihk-norm-diff': async (input) => acrossEdges(await sihk(input, SIHK_BINS), input.edges),
  'inverse-sihk-norm': async (input) => inverse(await sihk(input, SIHK_BINS, input.edges)),
  'hks-distance': ({ modes, unit, edges }) => hksDistance(modes, unit, edges),
};

/** Whether a weight is taken at one diffusion time. The others draw on short times, and so on every eigenpair. */
export function dependsOnTime(weight: WeightName): weight is TimedName {
  return weight in TIMED;
}

/** The weight at each scale, in the file's units. One that does not depend on time yields the same array for all. */
export async function* evaluateWeight(weight: WeightName, input: WeightInput): PerScale {
  if (dependsOnTime(weight)) return yield* TIMED[weight](input);
  const values = await UNTIMED[weight](input);
  yield* input.moments.map(() => values);
}
