import { cpSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { writeSummary } from '../../src/jobs/summary.js';
import { seededRandom } from '../../src/support/random.js';
import { folderWith, linesOf } from '../cli/support/command.js';
import { figureFile } from '../cli/support/meshes.js';
import { browserFolder, ownersIn, runAsApp } from './support.js';

const triangle = (x) => `OFF\n3 1 0\n0 0 0\n${x} 0 0\n0 1 0\n3 0 1 2\n`;
const info = { job: 'info' };
const textOf = (...path) => readFileSync(join(...path), 'utf8');
const SPARE = expect.stringMatching(/^done cat-[0-9a-f]{8}$/);

describe('a result', () => {
  it('keeps its name whatever else is in the batch, and is replaced when its input is edited', async () => {
    const cwd = folderWith({ 'a/cat.off': triangle(1), 'b/cat.off': triangle(2), 'a/cat.obj': 'v 0' });
    expect(await runAsApp(cwd, ['a/cat.off'], info)).toEqual(['done cat']);
    expect(await runAsApp(cwd, ['b/cat.off', 'a/cat.off'], info)).toEqual(['done b_cat', 'skipped cat']);
    expect(await runAsApp(cwd, ['b/cat.off'], info)).toEqual(['skipped b_cat']);
    // Of the same size and time as before.
    const { atime, mtime } = statSync(join(cwd, 'b/cat.off'));
    writeFileSync(join(cwd, 'b/cat.off'), triangle(3));
    utimesSync(join(cwd, 'b/cat.off'), atime, mtime);
    expect(await runAsApp(cwd, ['b/cat.off'], info)).toEqual(['done b_cat']);
    expect(JSON.parse(textOf(cwd, 'out/b_cat.info.json')).area).toBe(1.5);
  });

  it('is not taken by a namesake, even one of equal content', async () => {
    const cwd = folderWith({ 'a/cat.off': triangle(1), 'b/cat.off': triangle(1), 'c/CAT.off': triangle(2) });
    await runAsApp(cwd, ['a/cat.off'], info);
    expect(await runAsApp(cwd, ['b/cat.off'], info)).toEqual([SPARE]);
    expect(await runAsApp(cwd, ['c/CAT.off'], info)).toEqual([expect.stringMatching(/^done CAT-/)]);
    expect(Object.values(ownersIn(join(cwd, 'out'))).sort()).toEqual(['a/cat.off', 'b/cat.off', 'c/CAT.off']);
  });

  it('is found among many namesakes without a look at each pair', async () => {
    const files = Array.from({ length: 60 }, (_, subject) => `${subject}/lh.off`);
    const cwd = folderWith(Object.fromEntries(files.map((file, at) => [file, triangle(100 + at)])));
    await runAsApp(cwd, files.slice(0, 30), info);
    let steps = 0;
    const whereIs = async () => (steps++, 'gone');
    const outcomes = await runAsApp(cwd, files.slice(29), { ...info, whereIs, pause: async () => steps++ });
    expect(outcomes.slice(0, 2)).toEqual(['skipped 29_lh', 'done 30_lh']);
    expect(steps).toBeLessThan(10 * files.length);
  });

  it('is made again when a side file changes', async () => {
    const cwd = folderWith({ 't.vert': '0 0 0\n1 0 0\n0 1 0\n0 0 1\n', 't.tri': '1 2 3\n' });
    await runAsApp(cwd, ['t.vert'], info);
    expect(await runAsApp(cwd, ['t.vert'], info)).toEqual(['skipped t']);
    writeFileSync(join(cwd, 't.tri'), '1 2 4\n');
    expect(await runAsApp(cwd, ['t.vert'], info)).toEqual(['done t']);
  });

  it('keeps the exports that still fit it, and no others', async () => {
    const cwd = folderWith({ 'cat.off': figureFile() });
    const detect = async (flags) => [
      ...(await runAsApp(cwd, ['cat.off'], flags)),
      ...readdirSync(join(cwd, 'out')).filter((name) => !/json|summary/.test(name)),
    ];
    await detect({ format: ['labels'] });
    const both = ['cat.labels.csv', 'cat.regions.csv'];
    expect(await detect({ format: ['csv'] })).toEqual(['done cat', ...both]);
    expect(await detect({ format: ['labels'], preset: 'default' })).toEqual(['skipped cat', ...both]);
    expect(await detect({ format: ['ply'], scale: 0.1 })).toEqual(['done cat', 'cat.regions.ply']);
  });

  it('cannot have another file removed by listing it', async () => {
    const cwd = folderWith({ 'cat.off': figureFile(), 'dog.off': figureFile(1) });
    await runAsApp(cwd, ['cat.off'], { format: ['labels'] });
    cpSync(join(cwd, 'out/cat.regions.json'), join(cwd, 'out/dog.regions.json'));
    writeFileSync(
      join(cwd, 'out/dog.regions.json'),
      textOf(cwd, 'out/dog.regions.json').replaceAll('cat.off', 'dog.off'),
    );
    expect(await runAsApp(cwd, ['dog.off'])).toEqual(['done dog']);
    expect(readdirSync(join(cwd, 'out'))).toContain('cat.labels.csv');
  });
});

describe("a file of the user's own", () => {
  it.each([
    ['cat.labels.csv', 'vertex,label\n0,ear\n'],
    ['cat.regions.json', '{"file":"cat.off","formatVersion":1,"regions":[]}\n'],
    ['cat.regions.json', 'my notes'],
    ['cat.thumbnail.png', 'a photograph'],
  ])('named %s makes the result take another name', async (name, content) => {
    const cwd = folderWith({ 'cat.off': figureFile(), [`out/${name}`]: content });
    const [first] = await runAsApp(cwd, ['cat.off'], { format: ['labels'] });
    expect([first, textOf(cwd, 'out', name)]).toEqual([SPARE, content]);
    expect(await runAsApp(cwd, ['cat.off'], { format: ['labels'] })).toEqual([
      first.replace('done', 'skipped'),
    ]);
  });

  it('beside an earlier result stops that mesh alone', async () => {
    const cwd = folderWith({ 'cat.off': figureFile(), 'dog.off': figureFile(1) });
    await runAsApp(cwd, ['cat.off']);
    writeFileSync(join(cwd, 'out/cat.labels.csv'), 'mine');
    expect(await runAsApp(cwd, ['cat.off', 'dog.off'], { format: ['labels'] })).toEqual([
      expect.stringContaining('cat.labels.csv: a file of your own has this name'),
      'done dog',
    ]);
    expect(textOf(cwd, 'out/cat.labels.csv')).toBe('mine');
  });
});

it('runs at once lose no result and no row, in whatever order their steps fall', async () => {
  const runs = ['a', 'b', 'c'].map((folder) => ['x', 'y'].map((name) => `${folder}/${name}.off`));
  const meshes = Object.fromEntries(runs.flat().map((file, at) => [file, triangle(at + 1)]));
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const cwd = folderWith(meshes);
    const random = seededRandom(seed);
    async function pause() {
      for (let turns = 30 * random() ** 4; turns > 0; turns--) await tick();
    }
    await Promise.all(runs.map((files) => runAsApp(cwd, files, { ...info, pause })));
    const owners = ownersIn(join(cwd, 'out'));
    expect(Object.values(owners).sort()).toEqual(runs.flat());
    const rows = linesOf(textOf(cwd, 'out/summary.csv')).map((line) => line.split(',', 2).reverse());
    expect(Object.fromEntries(rows.slice(1))).toEqual(owners);
    expect(readdirSync(join(cwd, 'out'))).toHaveLength(7);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

it('a summary keeps the rows of other meshes, whatever their names hold', async () => {
  const out = folderWith();
  const text = fc.string({ unit: fc.constantFrom(...'a,"\n=; é') });
  const property = fc.asyncProperty(fc.uniqueArray(text, { minLength: 2 }), text, async (files, error) => {
    const rows = files.map((file, at) => ({ file, name: `n${at}`, vertices: at }));
    const write = async (some) => textOf(out, await writeSummary(browserFolder(out), some));
    const whole = await write(rows);
    await write([{ ...rows[0], error }]);
    expect(await write(rows.slice(0, 1))).toBe(whole);
    rmSync(join(out, 'summary.csv'));
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});
