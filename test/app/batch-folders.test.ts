// Batches between real folders: nothing is lost, left stale or done twice.
import { cpSync, renameSync, rmSync, statSync, symlinkSync, utimesSync, watch } from 'node:fs';
import { join } from 'node:path';
import { csvParse } from 'd3';
import { beforeAll, describe, expect, it } from 'vitest';
import { start } from '../cli/support/command.js';
import { eventually } from './support/app-page.js';
import {
  at,
  BROKEN,
  chooseResults,
  DOG,
  drop,
  listing,
  MAN,
  many,
  names,
  phase,
} from './support/batch-case.js';
import {
  POSE,
  results,
  run,
  STORED,
  tally,
  text,
  top,
  useCaseFolders,
  vertexCounts,
} from './support/batch-case.js';
import { answerDialogWith, dropPaths, writeFiles } from './support/disk.js';
import { allowFaults } from './support/faults.js';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();
useCaseFolders(built);
beforeAll(() => allowFaults(built.appFolder));

describe('a batch on a disk', () => {
  const open = useSite(built);

  async function openOn(count, ...paths) {
    const app = await open('view=batch&backend=cpu');
    await chooseResults(app);
    if (count > 0) await drop(app, count, ...paths);
    return app;
  }

  it('keeps the results of a namesake, also once that has moved, and replaces those of an edited mesh', async () => {
    writeFiles(top, { 'a/surf/scan.off': MAN, 'b/surf/scan.off': POSE, 'c/scan.off': DOG });
    const app = await openOn(1, 'a/surf');
    await run(app);
    const first = results().scan;
    renameSync(at('a'), at('moved'));
    await app.button('Clear').click();
    await drop(app, 1, 'b/surf');
    await run(app);
    await app.button('Clear').click();
    await app.pick(at('c/scan.off'));
    await run(app);
    expect(vertexCounts()).toEqual([218, 219, 219]);
    expect(results().scan).toEqual(first);
    expect(
      csvParse(text('out/summary.csv'))
        .map(({ name }) => name)
        .sort(),
    ).toEqual(Object.keys(results()).sort());

    writeFiles(top, { 'b/surf/scan.off': `${MAN}# edited\n` });
    await app.page.reload();
    await chooseResults(app);
    await drop(app, 2, 'b/surf', 'moved/surf');
    expect(await run(app)).toContain('2 of 2 done · 1 kept');
    expect(vertexCounts()).toEqual([219, 219, 219]);
    expect(results().scan.timings).toEqual(first.timings);
  });

  it('spares the user’s own files and the inputs', async () => {
    const own = { 'summary.csv': 'mine,too\n', 'cat.labels.csv': '1\n2\n', 'dog.regions.ply': DOG };
    writeFiles(at('out'), { ...own, 'cat.off': MAN, 'dog.off': DOG });
    const app = await openOn(2, 'out');
    await app.view.getByText('Formats besides JSON').click();
    await app.field('A label per vertex, as CSV').check();
    await app.field('Coloured PLY').check();
    expect(await run(app)).toContain('2 of 2 done');
    for (const [name, content] of Object.entries(own)) expect(text('out', name)).toBe(content);
    expect(csvParse(text('out/summary-2.csv')).map(({ status }) => status)).toEqual(['done', 'done']);
  });

  it('takes a user’s city.map.ply from a folder, but not the maps that it wrote itself', async () => {
    const ours = 'ply\nformat ascii 1.0\ncomment mesh-mser formatVersion 1\nelement vertex 0\nend_header\n';
    writeFiles(at('mixed'), { 'cat.off': MAN, 'city.map.ply': DOG, 'cat.map.ply': ours });
    expect(await run(await openOn(2, 'mixed'))).toContain('2 of 2 done');
  });

  it('redoes a mesh whose side file or picked file has changed, and leaves no export of other settings', async () => {
    const lines = MAN.split('\n')
      .filter((line) => /\S+ \S+ \S+/.test(line))
      .slice(1);
    const faces = lines.slice(219).map((line) =>
      line
        .split(' ')
        .slice(1)
        .map((index) => Number(index) + 1)
        .join(' '),
    );
    const vert = lines.slice(0, 219).join('\n');
    writeFiles(top, { 'meshes/man.vert': vert, 'meshes/man.tri': faces.join('\n'), 'loose.off': MAN });
    const app = await openOn(1, 'meshes');
    await app.pick(at('loose.off'));
    await app.view.getByText('Formats besides JSON').click();
    await app.field('A row per region, as CSV').check();
    await run(app);
    expect(await run(app)).toContain('2 of 2 done · 2 kept');
    const { boundaryEdges } = results().man.repairs;

    writeFiles(top, { 'meshes/man.tri': faces.slice(1).join('\n'), 'loose.off': POSE });
    await app.pick(at('loose.off'));
    await app.view.getByText('1 mesh was in the queue already.').waitFor();
    expect(await run(app)).toMatch(/^2 of 2 done(?!.*kept)/);
    expect(results().loose.labels).toHaveLength(218);
    expect(results().man.repairs.boundaryEdges).toBe(boundaryEdges + 3);

    await app.field('A row per region, as CSV').uncheck();
    await app.type('Scale', 0.1);
    await run(app);
    const ends = ['.regions.json', '.thumbnail.png'];
    expect(listing()).toEqual([
      ...['loose', 'man'].flatMap((name) => ends.map((end) => name + end)),
      'summary.csv',
    ]);
  });

  it('takes names that Chrome hides or refuses, and says what it cannot see', async () => {
    const awkward = ['scan 12:30', 'aux', '~b', ' lead', 'a\u200cb', 'in:ner/x', 'plain'];
    writeFiles(
      top,
      many(awkward.length, (number) => `meshes/${awkward[number - 1]}.off`),
    );
    symlinkSync(join(STORED, 'meshes/dog.off'), at('meshes/link.off'));
    const app = await openOn(0);
    await answerDialogWith(app.page, at('meshes'));
    await app.button('Add a folder').click();
    await app.view.getByText(/dialog leaves out names.*drop the folder/).waitFor();
    await app.view.getByText('cannot see the links in a folder').waitFor();
    await drop(app, awkward.length, 'meshes');
    expect(await run(app)).toMatch(/^7 of 7 done(?!.*failed)/);
    expect(
      Object.values(results())
        .map(({ file }) => file)
        .sort(),
    ).toEqual(awkward.map((name) => `meshes/${name}.off`).sort());
  });

  it('queues a mesh once, by whatever route, and tells two folders of one name apart in any order', async () => {
    writeFiles(top, { 'ann/surf/lh.off': MAN, 'bob/surf/lh.off': POSE });
    const app = await openOn(2, 'ann/surf', 'bob/surf');
    const shown = await names(app);
    expect(new Set(shown).size).toBe(2);
    await run(app);
    const before = results();

    await app.page.reload();
    await chooseResults(app);
    await drop(app, 1, 'bob/surf');
    await drop(app, 2, 'ann/surf');
    expect(await names(app)).toEqual(shown.toReversed());
    expect(await run(app)).toContain('2 kept');
    expect(results()).toEqual(before);

    await dropPaths(app.page, at('ann'), at('bob/surf/lh.off'));
    await app.view.getByText('2 meshes were in the queue already.').waitFor();
    expect(await app.tiles.count()).toBe(2);
  });

  it('is offered to a second tab only when the first has gone, and asks for one folder per click', async () => {
    writeFiles(top, { ...many(10), ...many(4, (number) => `more/m${number}.off`) });
    const first = await openOn(14, 'meshes', 'more');
    await first.button('Remove 10.off').click();
    await first.runAndPause('Start', 1);

    // As in the specification: every handle starts at "prompt", and a prompt needs a click of its own.
    const second = await open('view=batch', () => {
      const granted = new Set();
      let clicked = false;
      addEventListener('click', () => (clicked = true), true);
      FileSystemHandle.prototype.queryPermission = async function () {
        return granted.has(this.name) ? 'granted' : 'prompt';
      };
      FileSystemHandle.prototype.requestPermission = async function () {
        if (!granted.has(this.name) && !clicked) throw new DOMException('No activation.', 'SecurityError');
        clicked = false;
        granted.add(this.name);
        return 'granted';
      };
    });
    await chooseResults(second);
    await drop(second, 4, 'more');
    await second.button('Start').click();
    await second.view.getByText('Another tab is running a batch into “out”').waitFor();
    expect(await second.button('Resume').count()).toBe(0);

    const early = results();
    await first.page.close();
    for (const next of ['meshes', 'more']) {
      await second.button('Resume').click();
      await second.view.getByText(`also needs “${next}”`).waitFor();
    }
    await second.button('Resume').click();
    await phase(second, 'Finished');
    expect(await tally(second)).toContain(`13 of 13 done · ${Object.keys(early).length} kept`);
    expect(results()).toMatchObject(early);
  });

  it('asks for picked files again after a reload, and replaces the results of one that was edited', async () => {
    writeFiles(top, many(12));
    const files = Object.keys(many(12)).map((name) => at(name));
    const app = await openOn(0);
    await app.pick(files);
    await app.runAndPause('Start', 2);
    expect(results()[1].labels).toHaveLength(219);
    writeFiles(top, { 'meshes/1.off': POSE });
    await app.page.reload();
    await app.button('Resume').click();
    await app.view.getByText('cannot reopen 12 meshes').waitFor();
    await app.pick(files);
    expect(await run(app)).toMatch(/^12 of 12 done · \d+ kept/);
    expect(results()[1].labels).toHaveLength(218);
    expect(Object.keys(results())).toHaveLength(12);
  });

  it('finishes a folder of version 0.1.0 under the same names', async () => {
    cpSync(join(STORED, 'meshes'), at('meshes'), { recursive: true });
    cpSync(join(STORED, 'results'), at('out'), { recursive: true });
    for (const name of ['a/scan', 'b/scan', 'dog', 'late'])
      utimesSync(at(`meshes/${name}.off`), 1.7e9, 1.7e9);
    const app = await openOn(4, 'meshes');
    await app.view.getByText('Formats besides JSON').click();
    await app.field('A label per vertex, as CSV').check();
    expect(await run(app)).toContain('4 of 4 done');
    await app.view.getByText(/3 results of another version were made again/).waitFor();
    const ends = ['.labels.csv', '.regions.json', '.thumbnail.png'];
    const expected = ['a_scan', 'b_scan', 'dog', 'late'].flatMap((name) => ends.map((end) => name + end));
    expect(listing()).toEqual([...expected, 'summary.csv']);
  });

  it('stops when its folder goes, and carries on into another', async () => {
    writeFiles(top, many(12));
    const app = await openOn(12, 'meshes');
    await app.runAndPause('Start', 1);
    rmSync(at('out'), { recursive: true });
    await app.button('Continue').click();
    await phase(app, 'Stopped');
    expect(await app.view.getByRole('alert').textContent()).toMatch(/Check that the folder exists/);
    await chooseResults(app, 'other');
    expect(await run(app)).toContain('12 of 12 done');
  });

  const DETECT = ['detect', 'meshes', '--out', 'out', '--backend', 'cpu', '--threads', '1', '--resume'];
  const stamps = (files) => files.map((name) => statSync(at('out', `${name}.regions.json`)).mtimeMs);

  it('finishes a folder in which the command was killed', async () => {
    writeFiles(top, many(24));
    const app = await openOn(24, 'meshes');
    const { child, ended } = await start(DETECT, { cwd: top });
    const watcher = watch(at('out'), (_, name) => name === '3.regions.json' && child.kill('SIGKILL'));
    expect((await ended).signal).toBe('SIGKILL');
    watcher.close();
    const early = Object.keys(results());
    const before = stamps(early);
    expect(early.length).toBeLessThan(24);

    expect(await run(app)).toContain(`24 of 24 done · ${early.length} kept`);
    expect(stamps(early)).toEqual(before);
    expect(Object.keys(results())).toHaveLength(24);
    expect(csvParse(text('out/summary.csv'))).toHaveLength(24);
    await eventually(() => app.tiles.locator('img').count()).toBe(24);
  });

  it('leaves a folder that the command finishes', async () => {
    writeFiles(top, many(12));
    const app = await openOn(12, 'meshes');
    await app.runAndPause('Start', 3);
    await app.page.close();
    const early = Object.keys(results());
    const before = stamps(early);
    expect(early.length).toBeLessThan(12);

    const { status, stderr } = await (await start(DETECT, { cwd: top })).ended;
    expect(status, stderr).toBe(0);
    expect(stamps(early)).toEqual(before);
    expect(Object.keys(results())).toHaveLength(12);
    expect(csvParse(text('out/summary.csv'))).toHaveLength(12);
    expect(listing().filter((name) => name.startsWith('.'))).toEqual([]);
  });

  it('sorts by its results, and leaves the query’s own mesh out of a search, not its namesake', async () => {
    const [standing, posed] = built.figures.map(({ bytes }) => bytes);
    writeFiles(top, { 'meshes/a/scan.obj': standing, 'meshes/b/scan.obj': posed, 'meshes/0.off': BROKEN });
    const app = await openOn(3, 'meshes');
    await run(app);
    await app.field('Sort').selectOption('Most vertices');
    expect((await names(app)).at(-1)).toBe('0.off');

    await app.goTo('Match');
    await app.pick(at('meshes/b/scan.obj'));
    await app.settled();
    await app.rows.first().click();
    await app.tiles.first().waitFor();
    expect(new Set(await names(app))).toEqual(new Set(['a/scan.obj']));
  });
});
