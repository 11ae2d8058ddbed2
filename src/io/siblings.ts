import { MeshMserError } from '../support/errors.js';
import { checkLimit, printable, quoted, reasonOf, unsupported } from './failures.js';
import type { ReadOptions } from './types.js';

/** A path that a file names, without its "." and "..". Refuses one that is absolute, remote or leaves the folder. */
function pathInFolder(path: string): string {
  const steps: string[] = [];
  let isOutside = /^[\\/]|:|\p{Cc}/u.test(path);
  for (const step of path.split(/[\\/]/)) {
    if (step === '..') isOutside ||= steps.pop() === undefined;
    else if (step !== '.' && step !== '') steps.push(step);
  }
  if (!isOutside && steps.length > 0) return steps.join('/');
  throw unsupported(
    `it refers to ${quoted(path)}, which is outside its own folder`,
    'put that file beside it, and name it by a relative path',
  );
}

/** The first of `paths` that can be read. They are spellings of one file's name, the likeliest first. */
export async function readFirstSibling(paths: string[], { readSibling }: ReadOptions): Promise<Uint8Array> {
  const needs = `it needs the file "${printable(paths[0].slice(0, 200))}"`;
  if (!readSibling)
    throw new MeshMserError('unreadable-file', `${needs}; open both together, or pass readSibling`);
  const failures = [];
  for (const path of new Set(paths)) {
    try {
      const bytes = new Uint8Array(await readSibling(path));
      checkLimit('fileBytes', bytes.length);
      return bytes;
    } catch (error) {
      if (error instanceof MeshMserError && error.code === 'limit-exceeded') throw error;
      failures.push(error);
    }
  }
  const [cause] = failures;
  const reason = reasonOf(cause).split('; ')[0];
  throw new MeshMserError(
    'unreadable-file',
    `${needs}, which cannot be read (${reason}); put it in the same folder`,
    { cause },
  );
}

/** Reads a file that the mesh file names, by a path or a percent-encoded one. */
export function readNamedFile(reference: string, options: ReadOptions): Promise<Uint8Array> {
  let decoded = reference;
  try {
    decoded = decodeURIComponent(reference);
  } catch {
    // A lone % is part of the name.
  }
  return readFirstSibling([decoded, reference].map(pathInFolder), options);
}
