import { join } from 'node:path';
import { RegionIndex } from '../index.js';
import { statOrNothing } from './inputs.js';
import type { OutputFolder } from './output-folder.js';
import { countOf } from './terminal/format.js';
import type { Terminal } from './terminal/terminal.js';
import { readTextFile } from './text-file.js';

const INDEX_FILE = 'index.json';

/** Takes the file, or the folder that holds it. */
export const readIndex = (path: string): Promise<RegionIndex> =>
  readTextFile(statOrNothing(path)?.isDirectory() ? join(path, INDEX_FILE) : path, RegionIndex.parse);

/** Returns what `--json` says of it. */
export async function writeIndex(folder: OutputFolder, index: RegionIndex, terminal: Terminal) {
  const earlier = await readIndex(folder.path).catch(() => new RegionIndex());
  const names = new Set(index.names);
  const dropped = earlier.names.filter((name) => !names.has(name));
  if (dropped.length > 0) {
    terminal.warn(
      `the new index leaves out ${countOf(dropped.length, 'shape')} of the one that it replaces, such as ${dropped[0]}; to keep them, name them too and add --resume`,
    );
  }
  const path = await folder.writeSole(INDEX_FILE, `${JSON.stringify(index)}\n`);
  return { index: path, shapes: index.names.length, regions: index.size };
}
