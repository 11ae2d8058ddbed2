import { arrayOf, checkValue, NUMBER, optional, TEXT, withFields } from '../support/check-options.js';
import { toCsv } from '../support/csv.js';
import { FORMATS } from '../stored/formats.js';

/** One input's line in a batch's summary. */
export interface SummaryRow {
  file: string;
  /** What its result files' names begin with. */
  name: string;
  vertices?: number;
  regions?: number;
  milliseconds?: number;
  /** Why it failed, if it did. */
  error?: string;
}

const ROW = withFields('a row, as { file, name }', {
  file: TEXT,
  name: TEXT,
  vertices: optional(NUMBER),
  regions: optional(NUMBER),
  milliseconds: optional(NUMBER),
  error: optional(TEXT),
});

/** The columns are `file`, `name`, `status` (done or failed), `vertices`, `regions`, `milliseconds`, `error` and `formatVersion`. */
export function summaryCsv(rows: readonly SummaryRow[]): string {
  checkValue('The rows', rows, arrayOf(ROW));
  return toCsv([
    ['file', 'name', 'status', 'vertices', 'regions', 'milliseconds', 'error', 'formatVersion'],
    ...rows.map(({ file, name, vertices, regions, milliseconds, error }) => [
      file,
      name,
      error === undefined ? 'done' : 'failed',
      vertices ?? '',
      regions ?? '',
      milliseconds === undefined ? '' : Math.round(milliseconds),
      error ?? '',
      FORMATS.batchSummary.version,
    ]),
  ]);
}
