// The files that speak of a whole batch.
import { summaryCsv, type SummaryRow } from '../batch/index.js';
import { inTurn } from './claims.js';
import type { Folder } from './client.js';
import { readText } from './receipt.js';
import { isReplaceable } from './save-result.js';

const SUMMARY_FILE = 'summary.csv';

/** `name`, or else the first of `NAME-2.EXT`, `NAME-3.EXT`, … that is no file of the user's own. */
export async function freeName(
  folder: Folder,
  name: string,
  isFree = (file: string) => isReplaceable(folder, file),
): Promise<string> {
  for (let number = 1; ; number++) {
    const file = number === 1 ? name : name.replace(/(?=\.[^.]*$)/, `-${number}`);
    if (!folder.isInput?.(file) && (await isFree(file))) return file;
  }
}

/** Each row's text, with the cells that tell whose it is. */
function linesOf(csv: string): { text: string; file: string; name: string; isDone: boolean }[] {
  const lines = csv.match(/(?:"[^"]*"|[^"\n])+/g) ?? [];
  return lines.slice(1).map((text) => {
    const [file, name, status] = text.match(/(?<=^|,)(?:"[^"]*"|[^",])*/g) ?? [];
    return { text, file: file ?? '', name, isDone: status === 'done' };
  });
}

/** The rows of `earlier` stay, but for those of meshes that `later` speaks of, whose place its rows take. */
function mergeSummaries(earlier: string, later: string): string {
  const fresh = linesOf(later);
  const doneNames = new Set(fresh.filter(({ isDone }) => isDone).map(({ name }) => name));
  const files = new Set(fresh.map(({ file }) => file));
  const pairs = new Set(fresh.map(({ file, name }) => `${file},${name}`));
  const old = linesOf(earlier);
  const stays = old.map(({ file, name, isDone }) =>
    isDone ? !doneNames.has(name) && !pairs.has(`${file},${name}`) : !files.has(file),
  );
  const kept = old.filter((_, at) => stays[at]);
  const position = stays.includes(false) ? stays.indexOf(false) : kept.length;
  const lines = [...kept.slice(0, position), ...fresh, ...kept.slice(position)];
  return summaryCsv([]) + lines.map(({ text }) => `${text}\n`).join('');
}

/** A summary to which the user has added columns is the user's. */
function summaryName(folder: Folder): Promise<string> {
  const header = summaryCsv([]);
  const isFree = async (file: string) =>
    ['', header].includes(await readText(folder, file, 0, header.length));
  return freeName(folder, SUMMARY_FILE, isFree);
}

export const hasSummary = async (folder: Folder): Promise<boolean> =>
  (await folder.stat(await summaryName(folder))) !== undefined;

/** Adds rows to the folder's summary, and returns its name. */
export function writeSummary(folder: Folder, rows: readonly SummaryRow[]): Promise<string> {
  return inTurn(folder, async () => {
    const name = await summaryName(folder);
    await folder.write(name, mergeSummaries(await readText(folder, name), summaryCsv(rows)));
    return name;
  });
}
