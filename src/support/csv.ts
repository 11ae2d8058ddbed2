export type CsvCell = string | number | boolean | null | undefined;

/** A spreadsheet runs text that starts like this as a formula. */
const FORMULA = /^(\s*[=+\-@]|[\t\r])/;
/** Spreadsheets in some languages also split at semicolons and tabs. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

function formatCell(cell: unknown): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = FORMULA.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const formatLines = (lines: readonly (readonly unknown[])[]) =>
  lines.map((cells) => `${cells.map(formatCell).join(',')}\n`).join('');

/** Takes arrays of cells with the header first, or flat objects whose keys make the header. Text never becomes a formula. */
export function toCsv<Row extends { [Key in keyof Row]: CsvCell }>(
  rows: readonly (readonly CsvCell[])[] | readonly Row[],
): string {
  if (rows.every(Array.isArray)) return formatLines(rows as CsvCell[][]);
  const records = rows as readonly Record<string, CsvCell>[];
  const header = [...new Set(records.flatMap(Object.keys))];
  return formatLines([header, ...records.map((record) => header.map((key) => record[key]))]);
}
