import { BACKEND_DOMAINS, checkBackendChoice } from '../backend/create-backend.js';
import { HIGHEST_BIN } from '../diffusion/modified-kernel.js';
import { WEIGHTS } from '../diffusion/weight-names.js';
import { SIHK_BINS } from '../diffusion/weights.js';
import {
  BOOLEAN,
  checkedOptions,
  FUNCTION,
  isList,
  isObject,
  listOf,
  NOT_NEGATIVE,
  oneOf,
  POSITIVE,
  wholeNumber,
  withMethods,
  type Domain,
} from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import type { AnalyzeOptions, Options } from './option-types.js';
import { MIN_VERTICES } from './preparation/parts.js';
import { isVocabulary } from './stored-formats.js';

/** Of sweep steps, and of a descriptor's entries. */
const MAX_LIST = 1000;

const either = (first: Domain, second: Domain): Domain => ({
  expected: `${first.expected}, or ${second.expected}`,
  holds: (value) => first.holds(value) || second.holds(value),
});

const OWN_WEIGHT: Domain = {
  expected: 'your own values as { vertices } or { edges }',
  holds: (value) =>
    isObject(value) &&
    Object.keys(value).length === 1 &&
    (isList(value.vertices) || isList(value.edges) || FUNCTION.holds(value.edges)),
};

/** The options that are settled when a shape is made. */
const FIXED = {
  ...BACKEND_DOMAINS,
  backend: either(BACKEND_DOMAINS.backend, withMethods('the result of createBackend', 'dispose')),
  k: wholeNumber(1),
  weld: BOOLEAN,
  mass: oneOf('barycentric', 'voronoi'),
  laplacian: oneOf('cotangent', 'delaunay'),
  maxVertices: wholeNumber(MIN_VERTICES),
  cache: withMethods('an object with get and set', 'get', 'set'),
} satisfies Record<Exclude<keyof AnalyzeOptions, 'signal' | 'onProgress'>, Domain>;

export const FIXED_OPTIONS = Object.keys(FIXED) as (keyof typeof FIXED)[];

const DOMAINS = {
  ...FIXED,
  preset: oneOf('default', 'paper'),
  weight: either(oneOf(...Object.keys(WEIGHTS)), OWN_WEIGHT),
  scale: POSITIVE,
  time: POSITIVE,
  scales: listOf(POSITIVE, MAX_LIST),
  times: listOf(POSITIVE, MAX_LIST),
  frequency: wholeNumber(0, SIHK_BINS.length - 1),
  growFrom: oneOf('maxima', 'minima'),
  maxScore: NOT_NEGATIVE,
  maxRegions: wholeNumber(1),
  descriptor: oneOf('profile', 'hks', 'sihks', 'wks'),
  hksTimes: listOf(POSITIVE, MAX_LIST),
  frequencies: listOf(wholeNumber(0, HIGHEST_BIN), MAX_LIST),
  energies: wholeNumber(1, MAX_LIST),
  vocabulary: {
    expected: 'the result of trainVocabulary or parseVocabulary',
    holds: isVocabulary,
  },
  signal: withMethods('an AbortSignal', 'throwIfAborted'),
  onProgress: FUNCTION,
} satisfies Record<keyof Options, Domain>;

const ALTERNATIVES = [
  ['scale', 'time'],
  ['scales', 'times'],
] as const;

/** The options that were really given, once they are known to be valid. */
export function givenOptions(options: Options): Options {
  const given = checkedOptions(options, DOMAINS);
  for (const [relative, absolute] of ALTERNATIVES) {
    if (relative in given && absolute in given) {
      throw new MeshMserError('invalid-option', `${relative} and ${absolute} are both set. Keep one.`);
    }
  }
  const { backend } = given;
  checkBackendChoice({ ...given, backend: typeof backend === 'object' ? backend.kind : backend });
  return given;
}

/** The options of a new shape. A vocabulary fills in the spectrum that it was trained on. */
export function shapeOptions(options: Options): Options {
  const given = givenOptions(options);
  const { k, mass, laplacian } = given.vocabulary?.options ?? {};
  return { ...givenOptions({ k, mass, laplacian }), ...given };
}

/** Throws what `detect` or `analyze` would throw about these options, without needing a mesh. */
export function checkOptions(options: Options): void {
  givenOptions(options);
}

/** For options that were read from a stored file. */
export const areValidOptions = (options: unknown): boolean =>
  isObject(options) &&
  Object.entries(options).every(
    ([name, value]) => Object.hasOwn(DOMAINS, name) && DOMAINS[name as keyof Options].holds(value),
  );

/** Later options win. A scale replaces an earlier time, and a time an earlier scale. */
export function mergeOptions(earlier: Options, later: Options): Options {
  const merged = { ...earlier, ...later };
  for (const [relative, absolute] of ALTERNATIVES) {
    if (relative in later) merged[absolute] = undefined;
    if (absolute in later) merged[relative] = undefined;
  }
  return merged;
}
