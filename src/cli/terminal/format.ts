export type Cell = string | number | null;

/** Whole numbers in full, others to four digits. */
export function formatNumber(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e9) return String(value);
  const size = Math.abs(value);
  if (size >= 1e9 || size < 1e-3) return value.toExponential(3);
  return size >= 1000 ? value.toFixed(0) : value.toPrecision(4);
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 100_000) return `${(milliseconds / 1000).toFixed(1)} s`;
  const minutes = Math.round(milliseconds / 60_000);
  return minutes < 100 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`;
}

export const countOf = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

export function formatCell(cell: Cell): string {
  if (cell === null) return '-';
  return typeof cell === 'number' ? formatNumber(cell) : printable(cell);
}

/** Columns of figures, with or without a unit, are aligned right, and the others left. */
export function formatTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [header, ...rows].map((row) => row.map(formatCell));
  const columns = header.map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[column].length), 0),
    figures: lines.slice(1).every((line) => /^(-?\d[\d.e+-]*( ?[%×a-z]{1,3})?|-|)$/.test(line[column])),
  }));
  const align = (text: string, column: number) =>
    columns[column].figures ? text.padStart(columns[column].width) : text.padEnd(columns[column].width);
  return lines.map((line) => line.map(align).join('  ').trimEnd()).join('\n');
}

const CONTROLS = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
/** Those that JSON allows raw inside a string. */
const CONTROLS_IN_JSON = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Spells out the characters with which a file name could break a line, drive the terminal or reorder text. */
export const printable = (text: string): string => text.replace(CONTROLS, spell);

/** The same for JSON text, whose values it leaves as they are. */
export const printableJson = (json: string): string => json.replace(CONTROLS_IN_JSON, spell);
