// What a template comes with: labels, values and marks to be carried to each mesh; and the landmarks that guide a map.
import { MeshMserError, readText, readValues, type Mesh, type Values } from '../index.js';
import type { OptionFile } from './client.js';

export interface Labelling {
  /** Per vertex of the template; −1 for none. */
  labels: Int32Array;
  /** Every label in use, ascending but for −1, which is last. */
  names: Map<number, string | null>;
}

export interface Cargo {
  labelling?: Labelling;
  /** By a name that every export accepts. */
  values?: Record<string, Float64Array>;
  marks?: { name: string; vertex: number }[];
}

const malformed = ({ name }: OptionFile, message: string) =>
  new MeshMserError('malformed-file', `${name}: ${message}`);
const isIndex = (value: number, count: number) => Number.isInteger(value) && value >= 0 && value < count;

export function labellingOf(labels: Int32Array, nameOf: (label: number) => string | undefined): Labelling {
  const used = [...new Set(labels)].sort((a, b) => Number(a === -1) - Number(b === -1) || a - b);
  return { labels, names: new Map(used.map((label) => [label, nameOf(label) ?? null])) };
}

/** Columns with a row per vertex. A file may instead head a column `vertex`, or have a row per triangle. */
async function readColumns(
  file: OptionFile,
  { positions, triangles }: Mesh,
  labels: boolean,
): Promise<Values> {
  const table = await readValues(file.bytes, { name: file.name, labels });
  const [count, rows] = [positions.length / 3, table.columns[0].length];
  const indexAt = table.names.findIndex((name) => /^vertex$/i.test(name));
  const kept = [...table.columns.keys()].filter(
    (at) => at !== indexAt && table.names[at] !== 'formatVersion',
  );
  const vertices = table.columns[indexAt] as Float64Array | undefined;
  const isPerTriangle = labels && rows !== count && 3 * rows === triangles.length;
  if (kept.length === 0 || (!vertices && rows !== count && !isPerTriangle)) {
    const advice = 'give a row for each, or list single vertices with --marks';
    throw malformed(file, `it has ${rows} rows, and the template has ${count} vertices; ${advice}`);
  }
  const stray = vertices?.find((vertex) => !isIndex(vertex, count));
  if (stray !== undefined)
    throw malformed(file, `the template has no vertex ${stray}; count from 0 to ${count - 1}`);
  const spread = (column: Float64Array) => {
    if (!vertices && !isPerTriangle) return column;
    const values = new Float64Array(count).fill(NaN);
    if (vertices) vertices.forEach((vertex, row) => (values[vertex] = column[row]));
    else triangles.forEach((vertex, corner) => (values[vertex] = column[Math.floor(corner / 3)]));
    return values;
  };
  return {
    ...table,
    columns: kept.map((at) => spread(table.columns[at])),
    names: kept.map((at) => table.names[at] ?? ''),
  };
}

const fieldsOf = ({ columns, names }: Values) =>
  Object.fromEntries(
    columns.map((column, at) => {
      const name = names[at].replace(/\W+/g, '_').slice(0, 40);
      return [
        `value${columns.length > 1 ? at : ''}${name === '' || name === 'value' ? '' : `_${name}`}`,
        column,
      ];
    }),
  );

/** A column of numbers or of names, or one of each. A file of fractions is taken for values. */
async function readLabels(file: OptionFile, template: Mesh): Promise<Cargo> {
  const table = await readColumns(file, template, true);
  const { columns, names, labelNames } = table;
  const headed = (pattern: RegExp) =>
    columns[names.findIndex((name) => pattern.test(name))] as Float64Array | undefined;
  const numbers = headed(/^labels?$/i) ?? columns[0];
  if (numbers.some((label) => label !== (label | 0) && !Number.isNaN(label)))
    return { values: fieldsOf(table) };
  const other =
    headed(/^names?$/i) ??
    (columns.length === 2 && labelNames.size > 0 ? columns.find((column) => column !== numbers) : undefined);
  const namers = new Map(Array.from(numbers, (label, vertex) => [label, (other ?? numbers)[vertex]]));
  const isOneEach = numbers.every((label, vertex) =>
    Object.is(namers.get(label), (other ?? numbers)[vertex]),
  );
  if (!isOneEach || (columns.length > 1 && !other && !headed(/^labels?$/i)))
    throw malformed(
      file,
      `it has ${columns.length} columns; head them vertex, label and name, with one name to a label`,
    );
  const labels = Int32Array.from(numbers, (label) => (Number.isNaN(label) ? -1 : label));
  const nameOf = (label: number) => labelNames.get(namers.get(label) ?? NaN) ?? labelNames.get(label);
  return {
    labelling: labellingOf(labels, (label) => nameOf(label) ?? (label === -1 ? 'unlabelled' : undefined)),
  };
}

/** Without commas or tabs, spaces separate the cells. Quotes keep separators and `#` in a name. */
function cellsOf(line: string): string[] {
  const hasSeparator = /[,;\t]/.test(line.replace(/"[^"]*"|#.*/g, '').trim());
  const cell = hasSeparator ? /"((?:[^"]|"")*)"|#.*|([^\s,;#][^,;\t#]*)/g : /"((?:[^"]|"")*)"|#.*|([^\s#]+)/g;
  return Array.from(line.matchAll(cell), ([, quoted = '', bare = '']) =>
    (bare || quoted.replaceAll('""', '"')).trim(),
  ).filter((text) => text !== '');
}

/** Lines of `count` vertices each, and perhaps a name. A first line without a vertex is a heading. */
async function readVertexLines(file: OptionFile, count: number, advice: string) {
  const lines = (await readText(file.bytes)).split(/\r\n?|\n/).flatMap((text, at) => {
    const cells = cellsOf(text);
    const isNumber = (cell: string) => Number.isFinite(Number(cell));
    const name = cells
      .filter((cell) => !isNumber(cell))
      .join(' ')
      .trim();
    return cells.length === 0 ? [] : { line: at + 1, vertices: cells.filter(isNumber).map(Number), name };
  });
  if (lines[0]?.vertices.length === 0) lines.shift();
  if (lines.length === 0) throw malformed(file, `it names no vertex; ${advice}`);
  const wrong = lines.find(
    ({ vertices }) => vertices.length !== count || !vertices.every((vertex) => isIndex(vertex, Infinity)),
  );
  if (wrong) throw malformed(file, `line ${wrong.line} is not understood; ${advice}`);
  return lines;
}

export async function readLandmarks(file: OptionFile): Promise<[number, number][]> {
  const advice =
    'give a vertex of the mesh and one of the template per line, counted from 0 (--marks takes single vertices)';
  return (await readVertexLines(file, 2, advice)).map(({ vertices: [own, theirs] }) => [own, theirs]);
}

async function readMarks(file: OptionFile, { positions }: Mesh): Promise<Cargo['marks']> {
  const lines = await readVertexLines(
    file,
    1,
    'give a vertex of the template per line, counted from 0, and its name',
  );
  return lines.map(({ line, name, vertices: [vertex] }, at) => {
    if (3 * vertex >= positions.length)
      throw malformed(file, `line ${line}: the template has no vertex ${vertex}`);
    return { name: name || String(at), vertex };
  });
}

/** `open` gives the file that a flag names, if it was given. */
export async function readCargo(
  template: Mesh,
  open: (flag: string) => Promise<OptionFile | undefined>,
): Promise<Cargo> {
  const [labels, values, marks] = [await open('labels'), await open('values'), await open('marks')];
  const cargo = labels ? await readLabels(labels, template) : {};
  if (labels && values && cargo.values) throw malformed(labels, 'labels must be whole numbers or names');
  return {
    ...cargo,
    ...(values && { values: fieldsOf(await readColumns(values, template, false)) }),
    ...(marks && { marks: await readMarks(marks, template) }),
  };
}
