import { FORMATS } from '../stored/formats.js';
import { concatenate } from '../support/arrays.js';

/** For the comment or title of formats that have no named values. */
export const STAMP = `mesh-mser formatVersion ${FORMATS.meshExport.version}`;

const LINES_PER_CHUNK = 8192;

export const encodeText = (text: string) => new TextEncoder().encode(text);

export const joinBytes = (chunks: readonly (Uint8Array | string)[]): Uint8Array =>
  concatenate<Uint8Array>(
    Uint8Array,
    chunks.map((chunk) => (typeof chunk === 'string' ? encodeText(chunk) : chunk)),
  );

/** Encoded in chunks, as a large mesh's text would not fit in one string. */
export function textLines(count: number, lineAt: (index: number) => string): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  for (let start = 0; start < count; start += LINES_PER_CHUNK) {
    let text = '';
    for (let index = start; index < Math.min(count, start + LINES_PER_CHUNK); index++)
      text += `${lineAt(index)}\n`;
    chunks.push(encodeText(text));
  }
  return chunks;
}

/** A line for every three numbers, in the shortest spelling that reads back exactly. */
export function tripleLines(prefix: string, values: ArrayLike<number>, offset = 0): Uint8Array[] {
  return textLines(
    values.length / 3,
    (row) =>
      `${prefix}${values[3 * row] + offset} ${values[3 * row + 1] + offset} ${values[3 * row + 2] + offset}`,
  );
}
