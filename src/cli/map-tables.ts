// The tables that speak of all the maps in a batch.
import { join } from 'node:path';
import type { SummaryRow } from '../batch/index.js';
import { JOBS } from '../jobs/job.js';
import type { MapResult } from '../jobs/map-jobs.js';
import { FORMATS } from '../stored/formats.js';
import { toCsv, type CsvCell } from '../support/csv.js';
import type { OutputFolder } from './output-folder.js';
import { readTextFile } from './text-file.js';

const TABLES: Record<string, (result: MapResult) => Record<string, CsvCell>[] | undefined> = {
  'areas.csv': ({ labelAreas }) => labelAreas,
  'marks.csv': ({ marks }) =>
    marks?.map(({ position, ...mark }) => ({
      ...mark,
      x: position?.[0],
      y: position?.[1],
      z: position?.[2],
    })),
};

/** Reads the results of these rows in `folder`, one at a time. Returns the paths that it has written. */
export async function writeMapTables(
  folder: string,
  rows: SummaryRow[],
  out: OutputFolder,
): Promise<string[]> {
  const tables = Object.entries(TABLES).map(([name, linesOf]) => ({
    name,
    linesOf,
    lines: [] as Record<string, CsvCell>[],
  }));
  const formatVersion = FORMATS.denseMap.version;
  for (const { file, name } of rows.filter(({ error }) => error === undefined)) {
    const result = await readTextFile(
      join(folder, name + JOBS.correspond.suffix),
      (json) => JSON.parse(json) as MapResult,
    );
    for (const { linesOf, lines } of tables) {
      for (const line of linesOf(result) ?? [])
        lines.push({ file, ...line, confidence: result.confidence, formatVersion });
    }
  }
  const written: string[] = [];
  for (const { name, lines } of tables)
    if (lines.length > 0) written.push(await out.writeSole(name, toCsv(lines)));
  return written;
}
