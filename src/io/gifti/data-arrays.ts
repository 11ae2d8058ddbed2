import { cutOff } from '../failures.js';
import { decodeText } from '../text/encoding.js';
import { TextScanner } from '../text/scanner.js';

/** One <DataArray>. */
export interface DataArray {
  /** By their names in lower case. */
  attributes: Map<string, string>;
  /** Over the text of its <Data>, with offsets and lines as in the file. */
  data: TextScanner;
}

const [OPEN, CLOSE] = Array.from('<>', (character) => character.charCodeAt(0));
const LONGEST_TAG = 4096;

function parseAttributes(tag: string): Map<string, string> {
  const pairs = [...tag.matchAll(/\s(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)];
  return new Map(
    pairs.map(([, name, double, single]) => [
      name.toLowerCase(),
      (double ?? single).trim().replaceAll('&amp;', '&'),
    ]),
  );
}

/** Where the markup that starts at `start` has its last byte. Comments and CDATA may hold a plain ">". */
function endOfMarkup(bytes: Uint8Array, start: number): number {
  const opening = decodeText(bytes, start, start + 4);
  const doubled = opening === '<!--' ? 45 : opening === '<![C' ? 93 : undefined;
  let end = bytes.indexOf(CLOSE, start);
  while (doubled && end >= 0 && (bytes[end - 1] !== doubled || bytes[end - 2] !== doubled)) {
    end = bytes.indexOf(CLOSE, end + 1);
  }
  return end;
}

/** Walks the tags in the bytes. XML parsers want the file as one string, and would lose the line of a bad number. */
export function findDataArrays(bytes: Uint8Array): DataArray[] {
  const arrays: DataArray[] = [];
  const between = (start: number, end: number): TextScanner => new TextScanner(bytes.subarray(0, end), start);
  let dataStart: number | undefined;
  for (let start = bytes.indexOf(OPEN); start >= 0;) {
    const end = endOfMarkup(bytes, start);
    if (end < 0) break;
    const tag = decodeText(bytes, start, Math.min(end + 1, start + LONGEST_TAG));
    const current = arrays.at(-1);
    if (current && dataStart !== undefined) {
      current.data = tag.startsWith('<![CDATA[') ? between(start + 9, end - 2) : between(dataStart, start);
    }
    dataStart = /^<Data\s*>/i.test(tag) ? end + 1 : undefined;
    if (/^<DataArray\s/i.test(tag))
      arrays.push({ attributes: parseAttributes(tag), data: between(end, end) });
    if (/^<\/GIFTI/i.test(tag)) return arrays;
    start = bytes.indexOf(OPEN, end);
  }
  throw cutOff(between(bytes.length, bytes.length).place, 'the file has no </GIFTI>');
}
