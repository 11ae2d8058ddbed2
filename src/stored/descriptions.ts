// Checks on the JSON that users store and hand back: vocabularies, descriptions and indexes.
import { isObject, JSON_DATA, type Domain } from '../support/check-options.js';
import { FORMATS, type Fields, type Format } from './formats.js';

/** The numbers that a `profile` has at each point. */
const PROFILE_DIMENSION = 2;

const hasVersion = ({ version }: Format, value: unknown): value is Fields =>
  isObject(value) && value.formatVersion === version;

/** Whether these are lists of finite numbers, all of one length. */
function areVectors(rows: readonly unknown[]): boolean {
  const length = Array.isArray(rows[0]) ? rows[0].length : 0;
  return rows.every(
    (row) => Array.isArray(row) && length > 0 && row.length === length && row.every(Number.isFinite),
  );
}

export function isVocabulary(value: unknown): boolean {
  if (!hasVersion(FORMATS.vocabulary, value) || !isObject(value.options)) return false;
  const { words, sigma, options } = value;
  if (!Array.isArray(words) || words.length === 0 || !areVectors(words)) return false;
  const setting = options.hksTimes ?? options.frequencies ?? options.energies ?? PROFILE_DIMENSION;
  const dimension = Array.isArray(setting) ? setting.length : setting;
  return words[0].length === dimension && typeof sigma === 'number' && sigma >= 0;
}

export const areRegionDescriptors = (regions: readonly unknown[]): boolean =>
  regions.every(isObject) &&
  regions.every(({ twins }) => Array.isArray(twins)) &&
  areVectors(regions.map(({ descriptor }) => descriptor));

export const DESCRIPTION: Domain = {
  expected: `the result of a shape's describe, of format version ${FORMATS.description.version}`,
  holds: (value) =>
    hasVersion(FORMATS.description, value) &&
    JSON_DATA.holds(value.options) &&
    Array.isArray(value.regions) &&
    areRegionDescriptors(value.regions),
};
