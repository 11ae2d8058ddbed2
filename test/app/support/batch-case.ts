// A test's own folder on the disk, tiny meshes for it, and the steps of a batch. Results go to its "out".
import { mkdtempSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { csvParse } from 'd3';
import { strFromU8, unzipSync } from 'fflate';
import { beforeEach } from 'vitest';
import { eventually } from './app-page.js';
import { answerDialogWith, dropPaths } from './disk.js';

export const STORED = join(import.meta.dirname, '../../stored/v1/app-folder');
const tiny = (name) => readFileSync(join(STORED, 'meshes', name), 'utf8').replace(/#.*\n/, '');
/** MAN and DOG have 219 vertices, and POSE has 218. */
export const [MAN, POSE, DOG] = ['a/scan.off', 'b/scan.off', 'dog.off'].map(tiny);
export const BROKEN = 'OFF\n3 1 0\n';

/** Meshes that differ in content, and cost next to nothing. */
export const many = (count, nameOf = (number) => `meshes/${number}.off`) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [nameOf(at + 1), `${DOG}# ${at}\n`]));

/** The folder of the test that is running. */
export let top;
export const at = (...names) => join(top, ...names);
export const useCaseFolders = (built) =>
  beforeEach(() => void (top = mkdtempSync(join(built.folder, 'case-'))));

export const tally = (app) => app.view.locator('.tally').textContent();
export const phase = (app, name) => app.view.getByRole('heading', { name, exact: true }).waitFor();
export const names = (app) => app.tiles.locator('.name').allTextContents();
export const listing = () => readdirSync(at('out')).sort();
export const text = (...names) => readFileSync(at(...names), 'utf8');
export const summaryOf = (zip) => csvParse(strFromU8(zip['summary.csv']));

/** By name, the finished results in the folder. */
export function results() {
  const files = listing().filter(
    (name) => name.endsWith('.regions.json') && statSync(at('out', name)).size > 0,
  );
  return Object.fromEntries(
    files.map((name) => [name.replace('.regions.json', ''), JSON.parse(text('out', name))]),
  );
}

export const vertexCounts = () =>
  Object.values(results())
    .map(({ labels }) => labels.length)
    .sort();

export async function drop(app, count, ...paths) {
  await dropPaths(app.page, ...paths.map((path) => at(path)));
  await eventually(() => app.tiles.count()).toBe(count);
}

export async function chooseResults(app, folder = 'out') {
  await answerDialogWith(app.page, at(folder));
  await app.button('To a folder').click();
  await app.view.getByText(`Saved in “${folder}”`).waitFor();
}

export async function run(app) {
  await app.view.locator('.batch-controls .primary').click();
  await phase(app, 'Finished');
  return tally(app);
}

export const zipFrom = async (app, action) => unzipSync((await app.download(action)).bytes);
