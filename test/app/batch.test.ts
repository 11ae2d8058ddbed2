import { csvParse } from 'd3';
import { strFromU8, unzipSync } from 'fflate';

import { beforeAll, describe, expect, it } from 'vitest';
import { FULL } from '../support/shared.js';
import { eventually } from './support/app-page.js';
import { at, drop, MAN, many, names, phase, POSE, summaryOf } from './support/batch-case.js';
import { tally, top, useCaseFolders, zipFrom } from './support/batch-case.js';
import { writeFiles } from './support/disk.js';
import { allowFaults, plantFault } from './support/faults.js';
import { upload } from './support/figures.js';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();
useCaseFolders(built);
beforeAll(() => allowFaults(built.appFolder));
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
    await app.runAndPause('Start', 2);
    const early = await app.page.evaluate(() => window.resultTimes());
    const kept = Object.keys(early).length;
    expect(kept).toBeGreaterThanOrEqual(2);
    expect(kept).toBeLessThan(36);
    const { held } = await app.page.evaluate(() => navigator.locks.query());
    expect(held.filter(({ name }) => name === 'mesh-mser batch')).toHaveLength(1);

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
    await Promise.all([app.pressAfter(2, 'Cancel'), app.button('Run again').click()]);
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

  async function pausedZip(count) {
    writeFiles(top, many(count));
    const app = await open('view=batch&backend=cpu');
    await drop(app, count, 'meshes');
    await app.runAndPause('Start', 2);
    return app;
  }

  it('loses nothing to a worker that throws or ends in silence', async () => {
    const app = await pausedZip(16);
    await plantFault(app, 'file', 'throws');
    await app.runAndPause('Continue', 7);
    await plantFault(app, 'file', 'ends');
    const zip = await zipFrom(app, () => app.button('Continue').click());
    expect(summaryOf(zip).map(({ status }) => status)).toEqual(Array(16).fill('done'));
    expect(Object.keys(zip)).toHaveLength(2 * 16 + 1);
    expect(open.problems.splice(0).filter((problem) => !problem.includes('planted'))).toEqual([]);
  });

  it('saves what is done when the batch’s own worker ends, or a worker never answers Cancel', async () => {
    const app = await pausedZip(16);
    const done = await app.view.locator('.tile.done').count();
    await plantFault(app, 'batch', 'ends');
    const early = await zipFrom(app, () => app.button('Continue').click());
    expect(summaryOf(early).length).toBeGreaterThanOrEqual(done);
    expect(Object.keys(early)).toHaveLength(2 * summaryOf(early).length + 1);
    await app.view.getByText('A worker has stopped').waitFor();

    await app.runAndPause('Carry on', done + 1);
    await plantFault(app, 'file', 'hangs');
    await app.button('Continue').click();
    await app.view.locator('.tile.working').first().waitFor();
    const later = await zipFrom(app, () => app.button('Cancel').click());
    await phase(app, 'Stopped');
    const whole = await zipFrom(app, () => app.button('Carry on').click());
    expect(summaryOf(whole)).toHaveLength(16);
    expect(whole['1.regions.json']).toEqual(early['1.regions.json']);
    expect(summaryOf(later).length).toBeGreaterThan(done);
  });

  it('takes and drops meshes during a run and after Cancel, counts failures once, and ignores double clicks', async () => {
    writeFiles(top, {
      ...many(14),
      'meshes/2.off': BROKEN,
      'meshes/3.off': BROKEN,
      'during.off': MAN,
      'after.off': POSE,
    });
    const app = await open('view=batch&backend=cpu');
    await drop(app, 14, 'meshes');
    const paused = app.pressAfter(4, 'Pause');
    await app.button('Start').dblclick();
    await paused;
    await phase(app, 'Paused');
    await app.pick(at('during.off'));
    for (const name of ['1', '3', '14']) await app.button(`Remove ${name}.off`).dblclick();
    await eventually(() => app.tiles.count()).toBe(12);

    const partial = summaryOf(await zipFrom(app, () => app.button('Cancel').dblclick()));
    await phase(app, 'Stopped');
    expect(await tally(app)).toMatch(/of 12 done · 1 failed/);
    expect(await app.view.locator('.tile.failed').count()).toBe(1);
    expect(partial.filter(({ status }) => status === 'failed').map(({ file }) => file)).toEqual([
      'meshes/2.off',
    ]);

    await drop(app, 13, 'after.off');
    await app.runAndPause('Carry on', partial.length + 1);
    await drop(app, 14, 'meshes/14.off');
    await app.button('Remove 13.off').click();
    const zip = await zipFrom(app, () => app.button('Continue').click());
    const wanted = [4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 'after', 'during'].map(
      (name) => `${name}.regions.json`,
    );
    expect(
      Object.keys(zip)
        .filter((name) => name.endsWith('.json'))
        .sort(),
    ).toEqual(wanted.sort());
    expect(await tally(app)).toMatch(/^12 of 13 done · \d+ kept from before · 1 failed/);
  });

  it('asks before it is left, and goes on while a tile is open', async () => {
    const app = await pausedZip(12);
    await app.page.evaluate(() => location.reload());
    await eventually(() => open.problems.splice(0)).toEqual(['a beforeunload dialog opened']);
    await app.tiles.first().click();
    await app.page.getByRole('main', { name: 'Explore' }).getByText('219 vertices').waitFor();
    await app.goTo('Batch');
    expect(summaryOf(await zipFrom(app, () => app.button('Continue').click()))).toHaveLength(12);
  });

  it('shows a folder being listed, and searches and sorts 2,000 namesakes', async () => {
    const subjects = Array.from({ length: 2000 }, (_, at) => [
      `study/s${1 + (at % 40)}/surf/${Math.floor(at / 40)}.ply`,
      '',
    ]);
    writeFiles(top, Object.fromEntries(subjects));
    const app = await open('view=batch&backend=cpu');
    await Promise.all([
      app.view.getByText(/^Listing “study”: [\d,]+ mesh/).waitFor(),
      drop(app, 120, 'study'),
    ]);
    expect(await tally(app)).toBe('2,000 meshes');
    await app.field('Search the queue').fill('S3 /49.');
    const found = [3, ...Array.from({ length: 10 }, (_, at) => 30 + at)];
    expect(await names(app)).toEqual(found.map((number) => `s${number}/…/49.ply`));
  });

  it.runIf(FULL)('finishes 200 files with its memory flat after the first twenty', async () => {
    const app = await open('view=batch', privateFolders);
    await setUpFolders(app, 200, 13);
    // This counts the page and all its workers, WebAssembly and buffers included, after collecting their garbage.
    const megabytes = () =>
      app.page.evaluate(async () => (await performance.measureUserAgentSpecificMemory()).bytes / 1e6);
    await app.runAndPause('Start', 20);
    const early = await megabytes();
    await Promise.all([app.pressAfter(190, 'Pause'), app.button('Continue').click()]);
    const late = await megabytes();
    const { bytes } = await app.download(() => app.button('Continue').click());

    const rows = csvParse(strFromU8(unzipSync(bytes)['summary.csv']));
    expect([rows.length, rows.filter(({ status }) => status === 'failed').length]).toEqual([200, 15]);
    console.info(`memory: ${early.toFixed(1)} MB after 20 files, ${late.toFixed(1)} MB after 190`);
    expect(late).toBeLessThan(1.1 * early);
  });
});
