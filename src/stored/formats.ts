// Every format that users store, each with a version of its own. To change one, raise its version, add the step from
// the version before to its `upgrades`, and pin a file of the new version under test/stored.
import { isObject } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';

export type Fields = Record<string, unknown>;

export interface Format {
  /** With its article, as in "a vocabulary". */
  title: string;
  /** The one that is written. */
  version: number;
  /** By version: turns the plain data of that version into the next one's. */
  upgrades?: Record<number, (fields: Fields) => Fields>;
}

export const FORMATS = {
  detection: { title: 'a detection', version: 1 },
  segmentation: { title: 'a segmentation', version: 1 },
  description: { title: 'a description', version: 1 },
  vocabulary: { title: 'a vocabulary', version: 1 },
  regionIndex: { title: 'a region index', version: 1 },
  cachedSpectrum: { title: 'a cached spectrum', version: 1 },
  meshExport: { title: 'an exported mesh', version: 1 },
  arrayExport: { title: 'a file of arrays', version: 1 },
  matchTable: { title: 'a table of matches', version: 1 },
  /** Version 1 had no number, and was not the same for the command and the app: jobs/receipt.ts reads both. */
  receipt: { title: "a result's receipt", version: 2 },
  claims: { title: "a run's claims to names", version: 1 },
  denseMap: { title: 'a dense map', version: 1 },
  batchSummary: { title: "a batch's summary", version: 1 },
  shardSummary: { title: "a shard's summary", version: 1 },
  evaluation: { title: 'an evaluation', version: 1 },
  segmentEvaluation: { title: 'an evaluation of segments', version: 1 },
  transformations: { title: 'a record of transformations', version: 1 },
  comparison: { title: 'a comparison', version: 1 },
  doctorReport: { title: "a doctor's report", version: 1 },
  /** The lines of JSON that have no format of their own, such as errors and search hits. */
  commandOutput: { title: "a command's output", version: 1 },
} as const satisfies Record<string, Format>;

/** Plain data of any version of a format as the current version; null if it has no version. A newer one is refused. */
export function upgrade({ title, version, upgrades }: Format, stored: unknown): Fields | null {
  if (!isObject(stored) || typeof stored.formatVersion !== 'number') return null;
  if (stored.formatVersion > version) {
    throw new MeshMserError(
      'unsupported-file',
      `This is ${title} of format version ${stored.formatVersion}, but only version ${version} can be read. Update mesh-mser.`,
    );
  }
  let fields: Fields = stored;
  for (let from = stored.formatVersion; from !== version; from++) {
    const step = upgrades?.[from];
    if (!step) return null;
    fields = { ...step(fields), formatVersion: from + 1 };
  }
  return fields;
}

/** Opens JSON of a format. `isSound` sees the current version. */
export function parseStored<Stored>(
  format: Format,
  json: string,
  isSound: (fields: Fields) => boolean,
): Stored {
  const damaged = (cause?: unknown) =>
    new MeshMserError('malformed-file', `This is not ${format.title}, or it is damaged. Make it again.`, {
      cause,
    });
  let stored: unknown;
  try {
    stored = JSON.parse(json);
  } catch (error) {
    throw damaged(error);
  }
  const fields = upgrade(format, stored);
  if (!fields || !isSound(fields)) throw damaged();
  return fields as Stored;
}
