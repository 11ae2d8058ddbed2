import { MeshMserError, type OwnWeight } from '../index.js';
import { readTextFile } from './text-file.js';

const LAYOUT = 'give a value per line for vertices, or "from to value" for edges';

/** NumPy and MATLAB write `inf` and `nan`. */
function parseValue(word: string): number | undefined {
  if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  if (/^nan$/i.test(word)) return NaN;
  return word === '' || Number.isNaN(Number(word)) ? undefined : Number(word);
}

/** Rows of numbers between commas or spaces. Comments after # and a first line of names are passed over. */
function parseRows(text: string): number[][] {
  const rows: number[][] = [];
  let first = true;
  text.split(/\r\n?|\n/).forEach((line, index) => {
    const content = line.replace(/#.*/, '').trim();
    if (content === '') return;
    const words = content.split(/\s*[,;]\s*|\s+/);
    const values = words.map(parseValue).filter((value) => value !== undefined);
    const isHeader = first && values.length === 0;
    first = false;
    if (isHeader) return;
    const width = rows[0]?.length ?? (words.length === 3 ? 3 : 1);
    if (words.length !== width || values.length !== width) {
      const expected = width === 1 ? 'one number' : 'three numbers';
      throw new MeshMserError('malformed-file', `line ${index + 1} should hold ${expected}; ${LAYOUT}`);
    }
    rows.push(values);
  });
  if (rows.length === 0) throw new MeshMserError('malformed-file', `it holds no numbers; ${LAYOUT}`);
  return rows;
}

/** Vertices count from 0, and an edge may be given in either direction. */
export async function readWeightFile(path: string): Promise<OwnWeight> {
  const rows = await readTextFile(path, parseRows);
  if (rows[0].length === 1) return { vertices: rows.map(([value]) => value) };
  const keyOf = (from: number, to: number) => Math.min(from, to) * 2 ** 26 + Math.max(from, to);
  const values = new Map(rows.map(([from, to, value]) => [keyOf(from, to), value]));
  return {
    edges(from, to) {
      const value = values.get(keyOf(from, to));
      if (value !== undefined) return value;
      const message = `${path} has no line for the edge ${from} ${to}; give every edge, counting vertices from 0`;
      throw new MeshMserError('malformed-file', message);
    },
  };
}
