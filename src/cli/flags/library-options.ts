import { checkOptions, parseVocabulary, type Options } from '../../index.js';
import { folderCache } from '../../node/index.js';
import { readTextFile } from '../text-file.js';
import type { SharedFlags } from './groups.js';

/** The flags that are options of the library as they stand. */
const PASSED_ON = [
  ...['backend', 'precision', 'threads'],
  ...['k', 'weld', 'mass', 'laplacian', 'maxVertices'],
  ...['preset', 'scale', 'time', 'scales', 'times'],
  ...['weight', 'frequency', 'growFrom', 'maxScore', 'maxRegions'],
  ...['descriptor', 'hksTimes', 'frequencies', 'energies'],
];

/** Opens the cache and the vocabulary, and refuses wrong options before any mesh is read. */
export async function libraryOptions(flags: SharedFlags): Promise<Options> {
  const options: Options = Object.fromEntries(
    Object.entries(flags).filter(([name]) => PASSED_ON.includes(name)),
  );
  if (flags.cache !== undefined) options.cache = folderCache(flags.cache);
  if (flags.vocabulary !== undefined)
    options.vocabulary = await readTextFile(flags.vocabulary, parseVocabulary);
  checkOptions(options);
  return options;
}
