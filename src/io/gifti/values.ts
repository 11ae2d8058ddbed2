import { checkLimit, malformed, quoted, unsupported } from '../failures.js';
import { Inflater } from '../inflate.js';
import { decodeText } from '../text/encoding.js';
import { parseValue, type Values } from '../text/table.js';
import type { ReadOptions } from '../types.js';
import { findDataArrays, type DataArray } from './data-arrays.js';
import { attribute, storedValues } from './gifti.js';

const GEOMETRY = /pointset$|triangle$|^100[89]$/;
const SPARSE = /node_index$|^2002$/;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Older files call a label's key its index. */
function labelTable(header: string): Map<number, string> {
  const names = new Map<number, string>();
  for (const label of header.split(/<Label\s/i).slice(1)) {
    const key = /\b(?:Key|Index)\s*=\s*["'](-?\d+)/i.exec(label);
    const text = label
      .slice(label.indexOf('>') + 1)
      .split(/<\/Label/i)[0]
      .trim();
    const name = text.startsWith('<![CDATA[')
      ? text.slice(9, -3)
      : text.replace(/&(lt|gt|amp|quot|apos);/g, (_, entity: string) => ENTITIES[entity]);
    if (key && !/^[^>]*\/>/.test(label)) names.set(Number(key[1]), name);
  }
  return names;
}

/** Unlike coordinates, values may be NaN. */
function textValues(array: DataArray, count: number): number[] {
  const { data } = array;
  const isSingle = attribute(array, 'datatype').endsWith('float32');
  const values: number[] = [];
  for (let word; values.length < count && (word = data.word()) !== '';) {
    const value = parseValue(word);
    if (value === undefined) throw data.failure(`${quoted(word)} is not a number`, 'save the file again');
    values.push(isSingle ? Math.fround(value) : value);
  }
  if (values.length === count) return values;
  throw data.failure(`the array has ${values.length} of its ${count} values`, 'save the file again');
}

async function columnsOf(
  array: DataArray,
  inflater: Inflater,
  options: ReadOptions,
): Promise<Float64Array[]> {
  const sizes = ['dim0', 'dim1'].map((name) => Number(attribute(array, name) || 1));
  if (!sizes.every((size) => Number.isInteger(size) && size > 0)) {
    throw malformed(array.data.place, `the array's size is ${sizes.join('×')}`, 'save the file again');
  }
  // A single row is a column too.
  const [rows, width] = sizes[0] === 1 ? [sizes[1], 1] : sizes;
  checkLimit('vertices', rows);
  const values = attribute(array, 'encoding').endsWith('ascii')
    ? textValues(array, rows * width)
    : await storedValues(array, rows * width, inflater, options);
  const isByColumn = attribute(array, 'arrayindexingorder').includes('col');
  return Array.from({ length: width }, (_, column) =>
    new Float64Array(rows).map((_, row) => values[isByColumn ? column * rows + row : row * width + column]),
  );
}

/** Every array but the surface's own. */
export async function readGiftiValues(bytes: Uint8Array, options: ReadOptions): Promise<Values> {
  const all = findDataArrays(bytes);
  const arrays = all.filter((array) => !GEOMETRY.test(attribute(array, 'intent')));
  if (arrays.length === 0) {
    throw unsupported('this GIFTI file holds no values', 'use a .shape.gii, .func.gii or .label.gii file');
  }
  if (arrays.some((array) => SPARSE.test(attribute(array, 'intent')))) {
    throw unsupported('this GIFTI file has values for only some vertices', 'save it with one for each');
  }
  const inflater = new Inflater();
  let columns: Float64Array[] = [];
  for (const array of arrays) columns = columns.concat(await columnsOf(array, inflater, options));
  if (columns.some(({ length }) => length !== columns[0].length)) {
    throw unsupported('the arrays of this GIFTI file differ in length', 'save the one that you need alone');
  }
  return { columns, names: [], labelNames: labelTable(decodeText(bytes, 0, all[0].data.offset)), notes: [] };
}
