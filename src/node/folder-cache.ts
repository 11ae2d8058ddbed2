import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SpectrumCache } from '../shape/options.js';
import { checkValue, TEXT } from '../support/check-options.js';
import { writeAtomically } from './write-atomically.js';

/** Keeps each spectrum as a file in `folder`. Processes may share it, and any entry may be deleted at any time. */
export function folderCache(folder: string): SpectrumCache {
  checkValue('The folder', folder, TEXT);
  const pathOf = (key: string) => join(folder, `${encodeURIComponent(key)}.spectrum`);
  return {
    get: (key) => readFile(pathOf(key)).catch(() => undefined),
    set: (key, bytes) => writeAtomically(pathOf(key), bytes),
  };
}
