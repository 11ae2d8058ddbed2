// The Batch view, from Start to the saved ZIP, on scaled copies of a folder of meshes.
// Arguments: <folder> [--against DIST_APP] [--copies 4] [--runs 3]. `--against` names another build's dist/app.
import { mkdirSync, readdirSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chromium } from 'playwright';
import { serveApp } from '../src/cli/server/serve-app.js';
import { isMeshFileName } from '../src/index.js';
import { readMeshFile } from '../src/node/index.js';
// @ts-expect-error The tests' helpers have no types.
import { chromiumLaunchOptions } from '../test/support/chromium.js';
import { median, millisecondsOf, rounded, withFolder } from './support/measure.js';
import { saveMesh } from './support/meshes.js';

async function scaledCopies(from: string, to: string, copies: number): Promise<string[]> {
  mkdirSync(to);
  const paths = [];
  for (const name of readdirSync(from).filter(isMeshFileName)) {
    const { positions, triangles } = await readMeshFile(join(from, name));
    for (let copy = 0; copy < copies; copy++) {
      const scaled = { positions: positions.map((value) => Math.fround(value * 1.37 ** copy)), triangles };
      paths.push(saveMesh(to, `${parse(name).name}-${copy}`, scaled));
    }
  }
  return paths;
}

/** In a new browser, so that nothing is warm. */
async function timeBatch(appFolder: string, paths: string[]): Promise<number> {
  const server = await serveApp({ appFolder: resolve(appFolder), meshes: [], port: 0 });
  const browser = await chromium.launch(chromiumLaunchOptions({ webgpu: false }));
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    page.setDefaultTimeout(600_000);
    await page.goto(`${server.url}#view=batch&backend=cpu`);
    await page.getByRole('button', { name: /^CPU/ }).waitFor();
    await page.locator('input[type=file]').setInputFiles(paths);
    const start = page.getByRole('button', { name: 'Start' });
    await start.waitFor();
    const milliseconds = await millisecondsOf(() =>
      Promise.all([page.waitForEvent('download'), start.click()]),
    );
    const tally = await page.locator('.tally').textContent();
    if (tally?.includes('failed')) throw new Error(`${appFolder}: ${tally}`);
    return milliseconds;
  } finally {
    await browser.close();
    server.close();
  }
}

export async function benchApp(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      against: { type: 'string' },
      copies: { type: 'string', default: '4' },
      runs: { type: 'string', default: '3' },
    },
  });
  if (positionals.length !== 1) throw new Error('Name one folder of meshes, and build the app first.');
  await withFolder(async (folder) => {
    const paths = await scaledCopies(positionals[0], join(folder, 'meshes'), Number(values.copies));
    const builds = ['dist/app', values.against ?? []].flat().map((app) => ({ app, times: [] as number[] }));
    for (let run = 0; run < Number(values.runs); run++)
      for (const { app, times } of builds) times.push(await timeBatch(app, paths));
    console.table(
      builds.map(({ app, times }) => ({
        app,
        meshes: paths.length,
        seconds: rounded(median(times) / 1000),
        'meshes/s': rounded((1000 * paths.length) / median(times)),
        'times as long': rounded(median(times) / median(builds[0].times)),
      })),
    );
  });
}
