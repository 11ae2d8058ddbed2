// Columns of numbers as people, scripts and spreadsheets write them.
import { MeshMserError } from '../../support/errors.js';
import { malformed, quoted } from '../failures.js';
import { parseDecimal } from './decimal.js';

/** Values per vertex, or any other table of numbers. */
export interface Values {
  /** All of one length: a text's columns, or a GIFTI file's arrays. */
  columns: Float64Array[];
  /** One for each column, or none. */
  names: string[];
  /** What the file calls its values, if they are labels. */
  labelNames: Map<number, string>;
  /** What had to be assumed about the file. */
  notes: string[];
}

interface Row {
  line: number;
  cells: string[];
}

const SPELLED: Record<string, number> = {
  nan: NaN,
  na: NaN,
  'n/a': NaN,
  inf: Infinity,
  infinity: Infinity,
  true: 1,
  false: 0,
};
const COUNTS = ['one number', 'two numbers', 'three numbers'];
const LABEL_HEADING = /^(labels?|names?|class|part|segment|region)$/i;
/** With this many rows or fewer, a column that counts up may be chance, and a single row is not a list. */
const FEW = 3;

/** Undefined for a word. NumPy, MATLAB and R spell out some values. */
export function parseValue(cell: string): number | undefined {
  const value = parseDecimal(cell);
  if (!Number.isNaN(value)) return value;
  const word = cell.toLowerCase().replace(/^[+-]/, '');
  if (!Object.hasOwn(SPELLED, word)) return undefined;
  return cell.startsWith('-') ? -SPELLED[word] : SPELLED[word];
}

const valueOf = (cell: string) => parseValue(cell.replace(',', '.'));
const isNumber = (cell: string) => valueOf(cell) !== undefined;

/** A quoted cell, a comment, or what lies between separators. The second keeps a comma that has a digit on each side. */
const CELL = /"((?:[^"]|"")*)"|'([^']*)'|#.*|([^\s,;|#][^\t,;|#]*)/g;
const CELL_WITH_COMMA = /"((?:[^"]|"")*)"|'([^']*)'|#.*|([^\s,;|#](?:[^\t,;|#]|(?<=\d),(?=\d))*)/g;

/** Spaces separate numbers, and belong to a name: `7 left arm` is two cells. Empty cells are passed over. */
function cellsOf(line: string, pattern: RegExp): string[] {
  const cells: string[] = [];
  pattern.lastIndex = 0;
  for (let match; (match = pattern.exec(line));) {
    const [, double, single, bare] = match;
    const words = bare ? bare.trim().split(/\s+/) : [(double ?? single ?? '').replaceAll('""', '"').trim()];
    const name = words.length > 1 ? words.findIndex((word) => !isNumber(word)) : -1;
    if (name >= 0) words.push(words.splice(name).join(' '));
    for (const word of words) if (word !== '') cells.push(word);
  }
  return cells;
}

/** Splits off titles and headings: the leading rows with no number, or with labels, a row that is unlike the next. */
function splitRows(lines: string[], pattern: RegExp, hasLabels: boolean) {
  const rows = lines
    .map((line, at): Row => ({ line: at + 1, cells: cellsOf(line, pattern) }))
    .filter(({ cells }) => cells.length > 0);
  const [first, second] = rows;
  let start = rows.findIndex(({ cells }) => cells.some(isNumber));
  if (hasLabels && (start < 0 || (start > 0 && rows[start].cells.length === 1 && first.cells.length === 1))) {
    const isAllNumbers = start === 1 && rows.slice(1).every(({ cells }) => cells.every(isNumber));
    start = isAllNumbers || LABEL_HEADING.test(first?.cells[0]) ? 1 : 0;
  } else if (start < 0) start = rows.length;
  // pandas heads unnamed columns with their numbers, and leaves the place above its index empty.
  else if (
    start === 0 &&
    /^[,;\t]0\b/.test(lines[first.line - 1]) &&
    second?.cells.length === first.cells.length + 1
  )
    start = 1;
  return { heading: rows[start - 1]?.cells ?? [], rows: rows.slice(start) };
}

const countsUp = (rows: Row[]) =>
  rows.length > FEW &&
  [0, 1].some((base) => rows.every(({ cells }, at) => cells.length > 1 && valueOf(cells[0]) === at + base));

/** Decides, for the whole file, whether a comma between digits separates two numbers or lies within one. */
function readRows(text: string, hasLabels: boolean) {
  const lines = text.split(/\r\n?|\n/);
  const apart = splitRows(lines, CELL, hasLabels);
  if (hasLabels || !/\d,\d/.test(text) || apart.rows.some(({ cells }) => cells.some(hasPoint))) return apart;
  const joined = splitRows(lines, CELL_WITH_COMMA, hasLabels);
  if (joined.rows.length !== apart.rows.length) return apart;
  if (!joined.rows.every(({ cells }) => cells.every((cell) => isNumber(cell) || !cell.includes(','))))
    return apart;
  const isPairs = apart.rows.every(
    ({ cells }, at) => cells.length === 2 && joined.rows[at].cells.length === 1,
  );
  return isPairs && (apart.heading.length === 2 || countsUp(apart.rows)) ? apart : joined;
}

const hasPoint = (cell: string) => cell.includes('.') && isNumber(cell);

/** Refuses a column in which a comma or a point may just as well group thousands. */
function checkCommas(rows: Row[], column: number): boolean {
  const cells = rows.map((row) => row.cells[column]);
  const hasComma = (cell: string) => cell.includes(',') && isNumber(cell);
  const first = cells.findIndex(hasComma);
  if (first < 0) return false;
  const mayGroup = cells.every((cell) => !hasComma(cell) || /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell));
  if (!cells.some(hasPoint) && !(mayGroup && cells.some((cell) => /^[+-]?[1-9]\d{0,2}$/.test(cell))))
    return true;
  throw malformed(
    `line ${rows[first].line}`,
    `the comma in ${quoted(cells[first])} may group thousands or mark decimals`,
    'write numbers with decimal points and no grouping',
  );
}

/** Whole numbers above those in use, so that a name never takes the place of a number. */
function numberNames(rows: Row[]): Map<string, number> {
  const names = new Set<string>();
  let next = 0;
  for (const { cells } of rows) {
    cells.forEach((cell, column) => {
      if (!isNumber(cell)) names.add(cell);
      else if (column === cells.length - 1 && Number.isFinite(valueOf(cell)))
        next = Math.max(next, Math.floor(valueOf(cell) ?? 0) + 1);
    });
  }
  return new Map([...names].map((name, at) => [name, next + at]));
}

/** Without the columns that hold no number at all. */
function withoutRemarks(rows: Row[]): Row[] {
  const isRemark = rows[0].cells.map((_, column) =>
    rows.every(({ cells }) => !isNumber(cells[column] ?? '')),
  );
  if (!isRemark.includes(true)) return rows;
  return rows.map(({ line, cells }) => ({ line, cells: cells.filter((_, column) => !isRemark[column]) }));
}

export function readTable(text: string, hasLabels: boolean): Values {
  const { heading, rows: stored } = readRows(text, hasLabels);
  if (stored.length === 0)
    throw new MeshMserError('malformed-file', 'it holds no numbers; give a value per line');
  const isOneList = stored.length === 1 && stored[0].cells.length > FEW;
  let rows = isOneList ? stored[0].cells.map((cell) => ({ line: stored[0].line, cells: [cell] })) : stored;
  if (!hasLabels) rows = withoutRemarks(rows);
  const width = rows[0].cells.length;
  for (const { line, cells } of rows) {
    const word = hasLabels ? undefined : cells.find((cell) => !isNumber(cell));
    if (word !== undefined)
      throw malformed(`line ${line}`, `${quoted(word)} is not a number`, 'correct that line');
    if (cells.length === width) continue;
    const expected = (!hasLabels && COUNTS[width - 1]) || `${width} values`;
    throw new MeshMserError(
      'malformed-file',
      `line ${line} should hold ${expected}, as line ${rows[0].line} does; correct one of them`,
    );
  }

  const numbers = hasLabels ? numberNames(rows) : new Map<string, number>();
  const kept = [...rows[0].cells.keys()].slice(countsUp(rows) ? 1 : 0);
  const hasDecimalCommas = kept.filter((column) => checkCommas(rows, column)).length > 0;
  const names = heading.length === 1 && kept.length > 1 ? heading[0].split(' ') : heading;
  return {
    columns: kept.map((column) =>
      Float64Array.from(rows, ({ cells }) => numbers.get(cells[column]) ?? valueOf(cells[column]) ?? NaN),
    ),
    names: names.length === kept.length || names.length === width ? names.slice(-kept.length) : [],
    labelNames: new Map([...numbers].map(([name, value]) => [value, name])),
    notes: hasDecimalCommas ? ['Commas in numbers were read as decimal points.'] : [],
  };
}
