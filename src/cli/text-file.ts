import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { MeshMserError, readText } from '../index.js';

/** Reads a list, a table or a stored result. `-` is standard input. Failures name the file. */
export async function readTextFile<Value>(path: string, parse: (text: string) => Value): Promise<Value> {
  try {
    return parse(await readText(path === '-' ? await buffer(process.stdin) : readFileSync(path)));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'ENOENT' ? 'no such file; check the path' : message;
    throw new MeshMserError(
      error instanceof MeshMserError ? error.code : 'unreadable-file',
      `${path}: ${cause}`,
    );
  }
}
