import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { MeshMserError } from '../support/errors.js';

/** Reads a list, a table or a stored result. `-` is standard input. Failures name the file. */
export async function readTextFile<Value>(path: string, parse: (text: string) => Value): Promise<Value> {
  try {
    const content = path === '-' ? await text(process.stdin) : readFileSync(path, 'utf8');
    return parse(content.replace(/^\uFEFF/, ''));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'ENOENT' ? 'no such file; check the path' : message;
    throw new MeshMserError(
      error instanceof MeshMserError ? error.code : 'unreadable-file',
      `${path}: ${cause}`,
    );
  }
}
