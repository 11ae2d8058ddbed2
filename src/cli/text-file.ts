import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { MeshMserError, readText } from '../index.js';

/** `-` is standard input. Failures name the file. */
export async function readBytes<Value>(
  path: string,
  parse: (bytes: Uint8Array) => Value | Promise<Value>,
): Promise<Value> {
  try {
    return await parse(path === '-' ? await buffer(process.stdin) : readFileSync(path));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'ENOENT' ? 'no such file; check the path' : message;
    throw new MeshMserError(
      error instanceof MeshMserError ? error.code : 'unreadable-file',
      `${path}: ${cause}`,
    );
  }
}

/** Reads a list, a table or a stored result. */
export const readTextFile = <Value>(path: string, parse: (text: string) => Value): Promise<Value> =>
  readBytes(path, async (bytes) => parse(await readText(bytes)));
