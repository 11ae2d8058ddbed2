import { kMeans, nearestCentre } from '../../descriptors/vocabulary.js';
import { distance } from '../../descriptors/distance.js';
import { FORMATS, parseStored } from '../../stored/formats.js';
import {
  checkedOptions,
  checkValue,
  JSON_DATA,
  NUMBERS,
  wholeNumber,
  withFields,
  type Domain,
} from '../../support/check-options.js';
import { MeshMserError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import { DEFAULTS } from '../settings.js';
import type { PointDescriptors, VocabularyOptions } from '../description-types.js';
import { areValidOptions, type RecordedOptions, type Vocabulary } from '../options.js';
import { isVocabulary } from '../../stored/descriptions.js';
import { checkComparable } from './recorded-options.js';

/** The words are fitted to a uniform sample of the points, so a collection of any size takes the same memory. */
const SAMPLE_SIZE = 20_000;
const MAX_WORDS = 1000;

const DOMAINS: Record<keyof VocabularyOptions, Domain> = {
  words: wholeNumber(1, MAX_WORDS),
  sigma: {
    expected: 'a finite number of at least 0',
    holds: (value) => Number.isFinite(value) && Number(value) >= 0,
  },
  seed: wholeNumber(0),
};

const COLLECTION: Domain = {
  expected: 'an array or other iterable, of the results of pointDescriptors',
  holds: (value) => value instanceof Object && (Symbol.iterator in value || Symbol.asyncIterator in value),
};

const POINT_DESCRIPTORS = withFields('the result of pointDescriptors', {
  values: NUMBERS,
  dimension: wholeNumber(1),
  options: JSON_DATA,
});

/** Reservoir sampling. */
async function samplePoints(
  collection: Iterable<PointDescriptors> | AsyncIterable<PointDescriptors>,
  random: () => number,
) {
  const points: Float64Array[] = [];
  let options: RecordedOptions | undefined;
  let seen = 0;
  for await (const descriptors of collection) {
    checkValue('Each item to train on', descriptors, POINT_DESCRIPTORS);
    checkComparable((options ??= descriptors.options), descriptors.options, 'the shapes to train on');
    const { values, dimension } = descriptors;
    for (let start = 0; start < values.length; start += dimension) {
      if (Number.isNaN(values[start])) continue;
      const slot = ++seen <= SAMPLE_SIZE ? seen - 1 : Math.floor(random() * seen);
      if (slot < SAMPLE_SIZE) points[slot] = values.slice(start, start + dimension);
    }
  }
  if (options && points.length > 0) return { points, options };
  throw new MeshMserError(
    'invalid-option',
    'There are no points to train on. Give the descriptors of at least one shape.',
  );
}

/** Finds the typical point descriptors of some shapes by k-means. The same input and seed give the same words. */
export async function trainVocabulary(
  descriptors: Iterable<PointDescriptors> | AsyncIterable<PointDescriptors>,
  options: VocabularyOptions = {},
): Promise<Vocabulary> {
  const { words: count = DEFAULTS.words, seed = DEFAULTS.seed, sigma } = checkedOptions(options, DOMAINS);
  checkValue('The descriptors', descriptors, COLLECTION);
  const random = seededRandom(seed);
  const { points, options: recorded } = await samplePoints(descriptors, random);
  const words = kMeans(points, count, random);
  const misfits = Float64Array.from(points, (point) =>
    distance(point, words[nearestCentre(point, words)]),
  ).sort();
  const median = (misfits[(misfits.length - 1) >> 1] + misfits[misfits.length >> 1]) / 2;
  return {
    formatVersion: FORMATS.vocabulary.version,
    options: recorded,
    words: words.map((word) => Array.from(word)),
    sigma: sigma ?? median,
  };
}

/** Opens a vocabulary that was stored with `JSON.stringify`. */
export function parseVocabulary(json: string): Vocabulary {
  return parseStored(
    FORMATS.vocabulary,
    json,
    (fields) => isVocabulary(fields) && areValidOptions(fields.options),
  );
}
