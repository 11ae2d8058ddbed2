import { mkdirSync, renameSync, unlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checkValue, TEXT } from '../support/check-options.js';
import { writeFailure } from '../support/file-errors.js';

/**
 * Writes a whole file or none of it, and makes its folder. The bytes go to `.NAME.RANDOM.partial` first, which only a
 * killed process leaves behind.
 */
export async function writeAtomically(path: string, content: Uint8Array | string): Promise<void> {
  checkValue('The path', path, TEXT);
  const partial = join(dirname(path), `.${basename(path)}.${Math.random().toString(36).slice(2)}.partial`);
  // Each asynchronous step would wait for a core, and in a batch every core is busy.
  try {
    try {
      writeFileSync(partial, content, { flag: 'wx' });
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') throw cause;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(partial, content, { flag: 'wx' });
    }
    renameSync(partial, path);
  } catch (cause) {
    try {
      unlinkSync(partial);
    } catch {
      // It was never made.
    }
    throw writeFailure(path, cause);
  }
}
