// A mesh's JSON is written last and says what it was made from, so the folder itself is the record of what is done.
import { EXPORT_FORMATS, parseDetection, type Description, type Detection } from '../../index.js';
import type { MeshSource } from '../state/sources.js';
import type { Labelling } from '../viewer/region-paint.js';
import { fileOf } from '../workers/read-source.js';
import type { Output } from './outputs.js';
import type { FileOutcome, Recipe } from './types.js';

export const THUMBNAIL_SUFFIX = '.thumbnail.png';

/** What the app adds to a detection's JSON. */
export interface Provenance {
  file: string;
  vertices: number;
  /** Equal for two runs that would give the same files. */
  request: string;
  description: Description;
}

export interface FileResult {
  outcome: FileOutcome;
  /** For the index, unless the file failed. */
  searchable?: Labelling & { description: Description };
}

export async function requestOf(source: MeshSource, { options, formats }: Recipe): Promise<string> {
  const file = source.kind === 'local' ? await fileOf(source.file).catch(() => null) : null;
  const settings = { ...options, backend: undefined, formats: formats.toSorted() };
  return JSON.stringify([__VERSION__, source.name, file?.size, file?.lastModified, settings]);
}

/** The result in the folder, if this run would make the same. */
export async function findResult(
  output: Output,
  source: MeshSource,
  name: string,
  recipe: Recipe,
): Promise<FileResult | undefined> {
  const json = await (await output.read(name + EXPORT_FORMATS.json))?.text();
  if (!json) return undefined;
  const stored = parseDetection(json) as Detection & Provenance;
  if (stored.request !== (await requestOf(source, recipe))) return undefined;
  for (const format of recipe.formats) {
    if (!(await output.read(name + EXPORT_FORMATS[format]))?.size) return undefined;
  }
  const { file, vertices, regions, labels, timings, description } = stored;
  const thumbnail = await output.read(name + THUMBNAIL_SUFFIX);
  const counts = { vertices, regions: regions.length, milliseconds: timings.total };
  return {
    outcome: { file, name, ...counts, resumed: true, thumbnail },
    searchable: { labels, regions, description },
  };
}
