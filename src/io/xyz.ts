// Point clouds as text, a point to a row: XYZ, PTS and CSV.
import { malformed } from './failures.js';
import { parseDecimal } from './text/decimal.js';
import { decodeText } from './text/encoding.js';
import { PointList } from './text/point-list.js';
import { NOT_FINITE, TextScanner } from './text/scanner.js';
import type { StoredMesh } from './types.js';

// Character codes: 9 tab, 10 LF, 13 CR, 32 space, 34 ", 35 #, 44 comma, 59 semicolon.
const SAMPLE_BYTES = 1 << 16;
const LONGEST_LINE = 4096;
const NAMES = {
  positions: (axis: string, at: number) =>
    `(pos(ition)?|coord(inate)?|point|p)?${axis}(coord(inate)?|pos)?|points${at}`,
  normals: (axis: string, at: number) => `(n|norm(al)?s?)${axis}|${axis}norm(al)?|normals${at}`,
};

interface Layout {
  /** A character code. Any run of spaces and tabs counts as one space. */
  separator: number;
  /** Of the first row of numbers. */
  offset: number;
  /** The columns of x, y and z. */
  positions: number[];
  normals: number[] | undefined;
}

const cellsOf = (line: string, separator: string): string[] =>
  (separator === ' '
    ? line.trim().split(/\s+/)
    : line.replace(/"[^"]*"/g, (cell) => cell.replaceAll(separator, '.')).split(separator)
  ).map((cell) => cell.replaceAll('"', '').trim());

const valueOf = (cell = ''): number => parseDecimal(cell.replace(',', '.'));
const isNumber = (cell: string): boolean =>
  !Number.isNaN(valueOf(cell)) || NOT_FINITE.test(cell) || /^#[A-Z/0]+[!?]$/.test(cell);

/** A spreadsheet's errors start with # too, and their rows must keep their place. */
const isComment = (line: string): boolean => /^\s*(\/\/|#(?!N\/A|[A-Z/0]+[!?]))/.test(line);

/** The separator that makes a line at least three numbers, and mostly numbers. Commas come last: they may be decimal. */
function separatorOf(line: string): string | undefined {
  return [';', '\t', ' ', ','].find((separator) => {
    const cells = cellsOf(line, separator).filter((cell) => cell !== '');
    const numbers = cells.filter(isNumber).length;
    return numbers >= 3 && 2 * numbers >= cells.length && !(separator === ' ' && /,\s/.test(line.trim()));
  });
}

function namedColumns(header: string[], kind: keyof typeof NAMES): number[] | undefined {
  const names = header.map((name) => name.toLowerCase().replace(/[([].*|[^a-z\d]/g, ''));
  const columns = [...'xyz'].map((axis, at) =>
    names.findIndex((name) => RegExp(`^(${NAMES[kind](axis, at)})$`).test(name)),
  );
  return columns.includes(-1) ? undefined : columns;
}

/** Without names: the first three numbers, after a column that counts the rows; and any three of length 1. */
function guessColumns(rows: string[][]): Pick<Layout, 'positions' | 'normals'> {
  const numeric = [...rows[0].keys()].filter((column) => isNumber(rows[0][column]));
  const start = valueOf(rows[0][numeric[0]]);
  const counts =
    rows.length > 3 &&
    Number.isInteger(start) &&
    rows.every((row, at) => valueOf(row[numeric[0]]) === start + at);
  const [x, y, z, ...rest] = numeric.slice(counts && start <= 1 && numeric.length % 3 === 1 ? 1 : 0);
  const areUnit = (columns: number[]): boolean =>
    columns.length === 3 &&
    rows.filter((row) => Math.abs(Math.hypot(...columns.map((column) => valueOf(row[column]))) - 1) < 0.01)
      .length >
      0.8 * rows.length;
  return { positions: [x, y, z], normals: rest.map((_, at) => rest.slice(at, at + 3)).find(areUnit) };
}

/** Looks at the first lines. Undefined if none of them is a row of numbers. */
function findLayout(bytes: Uint8Array): Layout | undefined {
  const scanner = new TextScanner(bytes.subarray(0, SAMPLE_BYTES));
  const lines: { offset: number; text: string }[] = [];
  for (; scanner.bytesLeft > 0 && lines.length < 100; scanner.skipLine()) {
    const { offset } = scanner;
    scanner.skipToLineEnd();
    const text = decodeText(bytes, offset, Math.min(scanner.offset, offset + LONGEST_LINE));
    if (/[^\s,;"]/.test(text)) lines.push({ offset, text });
  }
  const isRow = (text: string): boolean => !isComment(text) && separatorOf(text) !== undefined;
  // A title may hold three numbers too, but no names of axes follow a row.
  const isHeader = (text: string): boolean =>
    [';', '\t', ',', ' '].some((mark) => namedColumns(cellsOf(text, mark), 'positions'));
  const headerAt = lines.findLastIndex(({ text }) => isHeader(text));
  const rows = lines.slice(headerAt + 1).filter(({ text }) => isRow(text));
  if (rows.length === 0) return undefined;
  const separator = separatorOf(rows[0].text) ?? ' ';
  // Under a header, a first row with gaps is a row too.
  const first =
    headerAt < 0
      ? rows[0]
      : lines
          .slice(headerAt + 1)
          .find(
            ({ text }) =>
              !isComment(text) && cellsOf(text, separator).some(isNumber) && text.includes(separator),
          );
  const cells = rows.map(({ text }) => cellsOf(text, separator));
  const names = lines[headerAt]?.text.replace(/^\s*(#|\/\/)/, '').replace(/ [([][^)\]]*[)\]]/g, '');
  const header = names === undefined ? [] : cellsOf(names, separator);
  // R leaves the column of row names out of the header.
  if (header.length === cells[0].length - 1 && valueOf(cells[0][0]) === 1 && valueOf(cells[1]?.[0]) === 2)
    header.unshift('');
  const positions = namedColumns(header, 'positions');
  const columns = positions ? { positions, normals: namedColumns(header, 'normals') } : guessColumns(cells);
  return { separator: separator.charCodeAt(0), offset: (first ?? rows[0]).offset, ...columns };
}

/** Writes where the row's cells start, or −1 for an empty one, and turns what parts them into spaces. Returns their number. */
function splitRow(scanner: TextScanner, separator: number, starts: number[]): number {
  const { bytes } = scanner;
  let [count, at, isQuoted, isOpen] = [0, scanner.offset, false, false];
  starts[0] = -1;
  for (; at < bytes.length && bytes[at] !== 10 && bytes[at] !== 13; at++) {
    const byte = bytes[at];
    if (!isQuoted && (separator === 32 ? byte <= 32 && isOpen : byte === separator)) {
      starts[++count] = -1;
      isOpen = false;
      bytes[at] = 32;
    } else if (byte === 34) {
      isQuoted = !isQuoted;
      bytes[at] = 32;
    } else if (byte > 32 && !isOpen) {
      starts[count] = at;
      isOpen = true;
    }
  }
  scanner.offset = at;
  return separator === 32 && !isOpen ? count : count + 1;
}

export function readXyz(bytes: Uint8Array): StoredMesh {
  const layout = findLayout(bytes);
  if (!layout)
    throw malformed('line 1', 'no rows of three numbers follow', 'give x, y and z of a point on each line');
  const scanner = new TextScanner(bytes.slice(), layout.offset);
  const [points, normals] = [new PointList(scanner), new PointList(scanner)];
  const starts: number[] = [];
  let [cellCount, end] = [0, 0];
  const valueIn = (column: number): number => {
    scanner.offset = end;
    if (column >= cellCount) throw scanner.failure('the line has too few numbers');
    if ((scanner.offset = starts[column]) < 0 || bytes[scanner.offset] === 35) return NaN;
    return scanner.number(3 * points.count);
  };
  const add = (list: PointList, columns: number[]): void =>
    list.add(valueIn(columns[0]), valueIn(columns[1]), valueIn(columns[2]));
  for (; scanner.bytesLeft > 0; scanner.offset = end, scanner.skipLine()) {
    cellCount = splitRow(scanner, layout.separator, starts);
    end = scanner.offset;
    const first = starts.find((start, column) => start >= 0 && column < cellCount);
    if (first === undefined || (bytes[first] === 35 && isComment(decodeText(bytes, first, first + 16))))
      continue;
    if (layout.normals) add(normals, layout.normals);
    add(points, layout.positions);
  }
  const cloud = { normals: layout.normals && normals.toPositions() };
  return { positions: points.toPositions(), triangles: new Uint32Array(), notes: scanner.notes, cloud };
}
