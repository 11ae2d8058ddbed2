import { csvParse } from 'd3';
import { strFromU8, unzipSync } from 'fflate';

import { describe, expect, it } from 'vitest';
import { FULL } from '../support/shared.js';
import { eventually } from './support/app-page.js';
import { upload } from './support/figures.js';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();
const BROKEN = 'v 0 0 0\nf 1 2 3\n';

const finished = (app) => app.view.getByRole('heading', { name: 'Finished' }).waitFor();
const doneCount = (app) => app.view.locator('.tile.done').count();

/** Runs in the page. Folders of the origin's private file system stand in for those that the picker would give. */
function privateFolders() {
  window.folder = async (name) =>
    (await navigator.storage.getDirectory()).getDirectoryHandle(name, { create: true });
  window.showDirectoryPicker = ({ id }) => window.folder(id);
  window.resultTimes = async () => {
    const times = {};
    for await (const [name, handle] of await window.folder('results')) {
      const file = name.endsWith('.regions.json') && (await handle.getFile());
      if (file?.size > 0) times[name] = file.lastModified;
    }
    return times;
  };
}

/** Fills the folder of meshes with copies of one, of which every `brokenEvery`th is broken, and empties the results. */
async function setUpFolders(app, count, brokenEvery) {
  await app.page.evaluate(
    async ([good, broken, count, brokenEvery]) => {
      const top = await navigator.storage.getDirectory();
      for (const name of await Array.fromAsync(top.keys())) await top.removeEntry(name, { recursive: true });
      const folder = await (await window.folder('meshes')).getDirectoryHandle('inner', { create: true });
      for (let number = 1; number <= count; number++) {
        const file = await (await folder.getFileHandle(`${number}.obj`, { create: true })).createWritable();
        await file.write(number % brokenEvery === 0 ? broken : good);
        await file.close();
      }
    },
    [strFromU8(built.figures[0].bytes), BROKEN, count, brokenEvery],
  );
  await app.button('Add a folder').click();
  await app.view.getByText(`${count} meshes`).waitFor();
}

/** Presses a button once so many meshes have ended, from within the page, where no delay lets the batch run on. */
function pressAfter(app, meshes, label) {
  return app.view.evaluate(
    (view, [meshes, label]) =>
      new Promise((resolve) => {
        const progress = new MutationObserver(() => {
          if (view.querySelector('progress').value < meshes) return;
          progress.disconnect();
          resolve(
            [...view.querySelectorAll('button')].find((button) => button.textContent === label).click(),
          );
        });
        progress.observe(view, { subtree: true, attributes: true });
      }),
    [meshes, label],
  );
}

async function runAndPause(app, start, meshes) {
  await Promise.all([pressAfter(app, meshes, 'Pause'), app.button(start).click()]);
  await eventually(() => app.view.locator('.tile.working').count()).toBe(0);
}

describe('a batch', () => {
  const open = useSite(built);

  it('lets a bad file fail alone, and keeps awkward names as text', async () => {
    const names = ['<img src=x onerror=alert(1)>.obj', '=1+1.obj', 'a,"b".obj'];
    const app = await open('view=batch');
    await app.pick([
      ...names.map((name) => upload(name, built.figures[0].bytes)),
      upload('@bad<b>.obj', BROKEN),
    ]);
    await app.view.getByText('Formats besides JSON').click();
    await app.field('Coloured PLY').check();
    const zip = unzipSync((await app.download(() => app.button('Start').click())).bytes);

    expect((await app.tiles.locator('.name').allTextContents()).sort()).toEqual(
      [...names, '@bad<b>.obj'].sort(),
    );
    expect(await app.view.locator('.tally').textContent()).toContain('3 of 4 done · 1 failed');
    const rows = csvParse(strFromU8(zip['summary.csv']));
    expect(rows.map(({ file, status }) => `${file} ${status}`).sort()).toEqual(
      [`${names[0]} done`, `'=1+1.obj done`, `${names[2]} done`, `'@bad<b>.obj failed`].sort(),
    );
    expect(rows.flatMap(Object.values).filter((cell) => /^[=@+]/.test(cell))).toEqual([]);
    expect(Object.keys(zip).filter((name) => name.endsWith('.regions.ply'))).toHaveLength(3);
    expect(Object.keys(zip).join()).not.toMatch(/[<>"]/);

    await app.field('Failed only').check();
    expect(await app.tiles.allTextContents()).toEqual([expect.stringMatching(/^line 2.*Failed$/)]);
    await app.field('Failed only').uncheck();
    await app.tiles.filter({ hasText: '<img' }).click();
    await app.rows.first().waitFor();
    await app.goTo('Match');
    await app.view.getByRole('heading', { name: names[0] }).waitFor();
    expect(await app.page.locator('img[src=x], b').count()).toBe(0);
  });

  it('pauses, and resumes into its folder after a reload', async () => {
    const app = await open('view=batch&scale=0.1', privateFolders);
    await setUpFolders(app, 40, 10);
    await app.button('To a folder').click();
    await app.view.getByText('Saved in “results”').waitFor();
    await runAndPause(app, 'Start', 2);
    const early = await app.page.evaluate(() => window.resultTimes());
    const kept = Object.keys(early).length;
    expect(kept).toBeGreaterThanOrEqual(2);
    expect(kept).toBeLessThan(36);
    expect(await app.page.evaluate(async () => (await navigator.locks.query()).held.length)).toBe(1);

    await app.page.evaluate(() => (location.hash = 'view=batch'));
    await app.page.reload();
    await app.button('Resume').click();
    await finished(app);
    expect(await app.view.locator('.tally').textContent()).toContain(
      `36 of 40 done · ${kept} kept from before · 4 failed`,
    );
    const late = await app.page.evaluate(() => window.resultTimes());
    expect(Object.keys(late)).toHaveLength(36);
    expect(late).toMatchObject(early);
    await eventually(() => app.tiles.locator('img').count()).toBe(36);
    const summary = await app.page.evaluate(async () =>
      (await (await (await window.folder('results')).getFileHandle('summary.csv')).getFile()).text(),
    );
    expect(csvParse(summary).map(({ file }) => file)).toEqual(
      Array.from({ length: 40 }, (_, at) => `meshes/inner/${at + 1}.obj`),
    );

    // Other settings make other results, so nothing is kept; and a cancelled batch is not offered again.
    await app.type('Scale', 0.05);
    await Promise.all([pressAfter(app, 2, 'Cancel'), app.button('Run again').click()]);
    await app.view.getByRole('heading', { name: 'Stopped' }).waitFor();
    expect(await app.view.locator('.tally').textContent()).not.toContain('kept');
    expect(await doneCount(app)).toBeLessThan(36);
    await app.page.reload();
    await app.settled();
    expect(await app.button('Resume').count()).toBe(0);
  });

  it('goes on without timers or frames, which a hidden tab does not get', async () => {
    const app = await open('view=batch');
    await app.pick(built.figures.map(({ path }) => path));
    await app.button('Start').waitFor();
    const start = (button) => {
      window.setTimeout = window.setInterval = window.requestAnimationFrame = () => 0;
      button.click();
    };
    const { bytes } = await app.download(() => app.button('Start').evaluate(start));
    expect(csvParse(strFromU8(unzipSync(bytes)['summary.csv']))).toHaveLength(3);
  });

  it.runIf(FULL)('finishes 200 files with its memory flat after the first twenty', async () => {
    const app = await open('view=batch', privateFolders);
    await setUpFolders(app, 200, 13);
    // This counts the page and all its workers, WebAssembly and buffers included, after collecting their garbage.
    const megabytes = () =>
      app.page.evaluate(async () => (await performance.measureUserAgentSpecificMemory()).bytes / 1e6);
    await runAndPause(app, 'Start', 20);
    const early = await megabytes();
    await Promise.all([pressAfter(app, 190, 'Pause'), app.button('Continue').click()]);
    const late = await megabytes();
    const { bytes } = await app.download(() => app.button('Continue').click());

    const rows = csvParse(strFromU8(unzipSync(bytes)['summary.csv']));
    expect([rows.length, rows.filter(({ status }) => status === 'failed').length]).toEqual([200, 15]);
    console.info(`memory: ${early.toFixed(1)} MB after 20 files, ${late.toFixed(1)} MB after 190`);
    expect(late).toBeLessThan(1.1 * early);
  });
});
