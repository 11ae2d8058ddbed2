import { formatCell, formatTable } from '../terminal/format.js';
import { printable, printableJson } from '../terminal/printable.js';
import type { Terminal } from '../terminal/terminal.js';
import type { MeshReport, MeshTask, Plan } from './types.js';

/** Lines are printed as they come, so a column cannot wait to see its widest figure. */
const FIGURE_WIDTH = 9;

/** Prints JSON, a line of one long table, or all that there is to say of a single mesh. */
export function reportPrinter(
  { show }: Plan,
  columns: string[],
  tasks: MeshTask[],
  terminal: Terminal,
): (report: MeshReport) => Promise<void> {
  if (show === 'json') return ({ text = '' }) => terminal.print(printableJson(text));
  if (show === 'details') {
    return async ({ row, cells, text, paths }) => {
      const headline = formatTable(['file', ...columns], [[row.file, ...cells]]);
      await terminal.print(text ? `${headline}\n\n${text}` : headline);
      for (const path of paths) terminal.note(`wrote ${path}`);
    };
  }
  const fileWidth = tasks.reduce(
    (widest, { file }) => Math.max(widest, printable(file).length),
    'file'.length,
  );
  const line = (file: string, cells: string[]) =>
    [
      file.padEnd(fileWidth),
      ...cells.map((cell, at) => cell.padStart(Math.max(FIGURE_WIDTH, columns[at].length))),
    ].join('  ');
  let header = `${line('file', columns)}\n`;
  return async ({ row, cells }) => {
    await terminal.print(header + line(printable(row.file), cells.map(formatCell)));
    header = '';
  };
}
