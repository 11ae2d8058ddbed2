import { join } from 'node:path';
import { RegionIndex } from '../index.js';
import { statOrNothing } from './inputs.js';
import type { OutputFolder } from './output-folder.js';
import { readTextFile } from './text-file.js';

const INDEX_FILE = 'index.json';

/** Takes the file, or the folder that holds it. */
export const readIndex = (path: string): Promise<RegionIndex> =>
  readTextFile(statOrNothing(path)?.isDirectory() ? join(path, INDEX_FILE) : path, RegionIndex.parse);

/** Returns what `--json` says of it. */
export async function writeIndex(folder: OutputFolder, index: RegionIndex) {
  const path = await folder.writeSole(INDEX_FILE, `${JSON.stringify(index)}\n`);
  return { index: path, shapes: index.names.length, regions: index.size };
}
