// Checks on the JSON that users store and hand back: vocabularies, descriptions and indexes.
import { PROFILE_SCALES } from '../descriptors/heat-profile.js';
import { isObject, type Domain } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { FORMAT_VERSION, refuseNewerFormat } from '../support/format-version.js';

type Fields = Record<string, unknown>;

const hasVersion = (value: unknown): value is Fields =>
  isObject(value) && value.formatVersion === FORMAT_VERSION;

/** Whether these are lists of finite numbers, all of one length. */
function areVectors(rows: readonly unknown[]): boolean {
  const length = Array.isArray(rows[0]) ? rows[0].length : 0;
  return rows.every(
    (row) => Array.isArray(row) && length > 0 && row.length === length && row.every(Number.isFinite),
  );
}

export function isVocabulary(value: unknown): boolean {
  if (!hasVersion(value) || !isObject(value.options)) return false;
  const { words, sigma, options } = value;
  if (!Array.isArray(words) || words.length === 0 || !areVectors(words)) return false;
  const setting = options.hksTimes ?? options.frequencies ?? options.energies ?? PROFILE_SCALES;
  const dimension = Array.isArray(setting) ? setting.length : setting;
  return words[0].length === dimension && typeof sigma === 'number' && sigma >= 0;
}

export const areRegionDescriptors = (regions: readonly unknown[]): boolean =>
  regions.every(isObject) &&
  regions.every(({ twins }) => Array.isArray(twins)) &&
  areVectors(regions.map(({ descriptor }) => descriptor));

export const DESCRIPTION: Domain = {
  expected: `the result of a shape's describe, of format version ${FORMAT_VERSION}`,
  holds: (value) =>
    hasVersion(value) &&
    isObject(value.options) &&
    Array.isArray(value.regions) &&
    areRegionDescriptors(value.regions),
};

/** `what` is the format's name with its article, as in "a vocabulary". */
export function parseStored<Stored>(
  json: string,
  what: string,
  isSound: (fields: Fields) => boolean,
): Stored {
  const damaged = (cause?: unknown) =>
    new MeshMserError('malformed-file', `This is not ${what}, or it is damaged. Make it again.`, { cause });
  let fields: unknown;
  try {
    fields = JSON.parse(json);
  } catch (error) {
    throw damaged(error);
  }
  if (isObject(fields)) refuseNewerFormat(what, fields.formatVersion);
  if (!hasVersion(fields) || !isSound(fields)) throw damaged();
  return fields as Stored;
}
