import { join } from 'node:path';
import type { BatchProgress } from '../../batch/index.js';
import type { Progress } from '../../index.js';
import {
  countOf,
  formatCell,
  formatDuration,
  formatTable,
  printable,
  printableJson,
} from '../terminal/format.js';
import type { Terminal } from '../terminal/terminal.js';
import type { CommandPlan, MeshReport } from './mesh-service.js';
import { viewOf } from './result-views.js';

/** Lines are printed as they come, so a column cannot wait to see its widest figure. */
const FIGURE_WIDTH = 9;

/** Prints JSON, a line of one long table, or all that there is to say of a single mesh. */
export function reportPrinter(
  { job, show, flags: { out = '' } }: CommandPlan,
  inputs: readonly { file: string }[],
  terminal: Terminal,
): (report: MeshReport) => Promise<void> {
  const columns = Object.keys(viewOf(job).columns);
  if (show === 'json') return ({ text = '' }) => terminal.print(printableJson(text));
  if (show === 'details') {
    return async ({ row, cells, text, files }) => {
      const headline = formatTable(['file', ...columns], [[row.file, ...cells]]);
      await terminal.print(text ? `${headline}\n\n${text}` : headline);
      for (const file of files) terminal.note(`wrote ${join(out, file)}`);
    };
  }
  const fileWidth = inputs.reduce(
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

export function describeProgress({
  total,
  done,
  skipped,
  failed,
  throughput,
  secondsLeft,
}: BatchProgress): Progress {
  const ended = done + skipped + failed;
  const parts = [`${ended} of ${total}`];
  if (failed > 0) parts.push(`${failed} failed`);
  if (throughput !== null) parts.push(`${throughput.toFixed(throughput < 1 ? 2 : 1)} per second`);
  if (secondsLeft !== null) parts.push(`${formatDuration(1000 * Math.ceil(secondsLeft))} left`);
  return { stage: parts.join(', '), fraction: ended / total };
}

/** The time is the whole process's. */
export function describeEnd(
  { done, skipped, failed }: Pick<BatchProgress, 'done' | 'skipped' | 'failed'>,
  summary?: string,
): string {
  const parts = [`${countOf(done, 'mesh', 'meshes')} done in ${formatDuration(performance.now())}`];
  if (skipped > 0) parts.push(`${skipped} done before`);
  if (failed > 0) parts.push(`${failed} failed`);
  return parts.join(', ') + (summary ? `; see ${summary}` : '');
}

/** The message without the file's name, which the readers put first, with U+FFFD for what cannot be printed. */
export function causeOf({ message }: Error, file: string): string {
  const prefix = `${file}: `;
  const named = prefix.split('').every((unit, at) => message[at] === unit || message[at] === '\ufffd');
  return named ? message.slice(prefix.length) : message;
}
