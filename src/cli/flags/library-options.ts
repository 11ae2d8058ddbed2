import {
  checkOptions,
  MeshMserError,
  parseVocabulary,
  type DescriptorName,
  type Options,
} from '../../index.js';
import { folderCache } from '../../node/index.js';
import { readTextFile } from '../text-file.js';
import type { SharedFlags } from './groups.js';

/** The flags that are options of the library as they stand. */
const PASSED_ON = [
  ...['backend', 'precision', 'threads'],
  ...['k', 'weld', 'weldTolerance', 'mass', 'boundary', 'laplacian', 'maxVertices'],
  ...['preset', 'scale', 'time', 'scales', 'times'],
  ...['weight', 'frequency', 'growFrom', 'maxScore', 'maxRegions', 'count'],
  ...['descriptor', 'hksTimes', 'frequencies', 'energies'],
];

const DESCRIPTOR_SETTINGS = { hks: 'hksTimes', sihks: 'frequencies', wks: 'energies' } as const;

/** The descriptors whose own settings were given. */
export const descriptorsImpliedBy = (flags: Pick<Options, 'hksTimes' | 'frequencies' | 'energies'>) =>
  Object.entries(DESCRIPTOR_SETTINGS).flatMap(([name, setting]) =>
    setting in flags ? (name as DescriptorName) : [],
  );

function soleDescriptor(flags: SharedFlags): Pick<Options, 'descriptor'> {
  const [descriptor, other] = new Set([flags.descriptor ?? [], descriptorsImpliedBy(flags)].flat());
  if (!other) return descriptor ? { descriptor } : {};
  throw new MeshMserError(
    'invalid-option',
    `these flags ask for both ${descriptor} and ${other}; keep one descriptor`,
  );
}

/** Opens the cache and the vocabulary, and refuses wrong options before any mesh is read. */
export async function libraryOptions(flags: SharedFlags, { manyDescriptors = false } = {}): Promise<Options> {
  const options: Options = Object.fromEntries(
    Object.entries(flags).filter(([name]) => PASSED_ON.includes(name)),
  );
  if (!manyDescriptors) Object.assign(options, soleDescriptor(flags));
  if (flags.cache !== undefined) options.cache = folderCache(flags.cache);
  if (flags.vocabulary !== undefined)
    options.vocabulary = await readTextFile(flags.vocabulary, parseVocabulary);
  checkOptions(options);
  return options;
}
