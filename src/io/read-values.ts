// The files beside a mesh: values per vertex, and plain text.
import { BOOLEAN, BYTES, checkedOptions, checkValue, FUNCTION, TEXT } from '../support/check-options.js';
import { BinaryCursor } from './binary.js';
import { checkLimit, unsupported, withinPlace } from './failures.js';
import { decodeText, startsWith, toPlainText } from './text/encoding.js';
import { readTable, type Values } from './text/table.js';
import { withPlainSpaces } from './text/typography.js';
import type { ReadOptions } from './types.js';
import { unwrap } from './unwrap.js';

export type { Values };

export interface ReadValuesOptions extends ReadOptions {
  /** Whether a text may hold names in place of numbers. Each gets a number, which `labelNames` explains. */
  labels?: boolean;
}

const CURV_MAGIC = [0xff, 0xff, 0xff];
const SAMPLE_BYTES = 4096;

/** FreeSurfer's curv format, as in lh.thickness: big-endian counts of vertices, faces and values per vertex, then f32. */
function readCurv(bytes: Uint8Array): Values {
  const cursor = new BinaryCursor(bytes, false, CURV_MAGIC.length);
  const [count, , perVertex] = cursor.array('uint32', 3);
  if (perVertex !== 1) {
    throw unsupported(
      'this FreeSurfer file does not hold one value per vertex',
      'use one such as lh.thickness',
    );
  }
  checkLimit('vertices', count);
  return {
    columns: [new Float64Array(cursor.array('float32', count))],
    names: [],
    labelNames: new Map(),
    notes: [],
  };
}

/** What is not UTF-8 is taken to come from Excel or Notepad, in the Western code page. */
function textOf(plain: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(plain.slice());
  } catch {
    return new TextDecoder('windows-1252').decode(plain.slice());
  }
}

/** A text file's content, in any encoding that the mesh readers take, gzipped or not. */
export async function readText(bytes: Uint8Array | ArrayBuffer): Promise<string> {
  checkValue('The content', bytes, BYTES);
  return textOf(toPlainText(await unwrap(bytes)));
}

/**
 * Reads values per vertex from text, GIFTI or FreeSurfer's curv format, gzipped or not.
 * A first column of text that only counts the rows is left out.
 */
export async function readValues(
  bytes: Uint8Array | ArrayBuffer,
  given: ReadValuesOptions = {},
): Promise<Values> {
  checkValue('The content', bytes, BYTES);
  const options = checkedOptions(given, { name: TEXT, readSibling: FUNCTION, labels: BOOLEAN });
  return withinPlace(options.name ?? '', async () => {
    const unwrapped = await unwrap(bytes);
    if (startsWith(unwrapped, CURV_MAGIC)) return readCurv(unwrapped);
    const plain = toPlainText(unwrapped);
    const opening = decodeText(plain, 0, SAMPLE_BYTES);
    if (/^\s*<[^]*<GIFTI|^\s*<GIFTI/i.test(opening))
      return (await import('./gifti/values.js')).readGiftiValues(plain, options);
    if (opening.includes('\0')) {
      throw unsupported(
        'this is not text, GIFTI or a FreeSurfer curv file',
        'save it as text, a value per line',
      );
    }
    // DOS programs end a file with Ctrl-Z.
    const end = plain.at(-1) === 26 ? -1 : undefined;
    return readTable(textOf((withPlainSpaces(plain) ?? plain).subarray(0, end)), options.labels ?? false);
  });
}
