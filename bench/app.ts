// The Batch view, from Start to the saved ZIP, against that of another build. Arguments: [built checkout] [--runs N].
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chromium } from 'playwright';
import { serveApp } from '../src/cli/server/serve-app.js';
// @ts-expect-error The tests' helpers have no types.
import { chromiumLaunchOptions } from '../test/support/chromium.js';
import { median, millisecondsOf, rounded, withFolder } from './support/measure.js';
import { saveScaledObjects } from './support/meshes.js';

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
    options: { runs: { type: 'string', default: '3' } },
  });
  await withFolder(async (folder) => {
    const inputs = await saveScaledObjects(folder, [1, 0.37, 2.9, 41]);
    const files = readdirSync(inputs, { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const paths = files.map(({ parentPath, name }) => join(parentPath, name));
    const builds = ['.', ...positionals].map((checkout) => ({
      app: join(checkout, 'dist/app'),
      times: [] as number[],
    }));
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
