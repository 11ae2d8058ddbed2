// The real command in a folder with a history: of the first release, of the other client, or of another run at once.
import { cpSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseDetection } from '../../src/index.js';
import { folderWith, linesOf, run, start } from '../cli/support/command.js';
import { figureFile, poses } from '../cli/support/meshes.js';
import { ownersIn, releaseFolder, runAsApp } from './support.js';

const command = (cwd, line) => run(`${line} --backend cpu --threads 1`.split(' '), { cwd });
const textOf = (...path) => readFileSync(join(...path), 'utf8');

/** Runs something, and gives the results that it wrote. */
async function writtenBy(folder, work) {
  const times = () =>
    readdirSync(folder)
      .filter((name) => name.endsWith('.json'))
      .map((name) => `${name.split('.')[0]} ${name} ${statSync(join(folder, name)).mtimeMs}`);
  const before = times();
  const ended = await work();
  const names = times().filter((entry) => !before.includes(entry));
  return { ended, names: names.map((entry) => entry.split(' ')[0]) };
}

describe("a folder that the first release's command left half written", () => {
  const resume = (cwd, out, line) =>
    writtenBy(join(cwd, out), () => command(cwd, `${line} --out ${out} --resume`));

  it('is finished with nothing done twice, where the method is the same', async () => {
    const cwd = releaseFolder('command-folder', 'in');
    const { ended, names } = await resume(
      cwd,
      'paper',
      'detect in --preset paper --scale 0.1 --format labels --json',
    );
    expect([names, ended.json.length]).toEqual([['late'], 5]);
    expect(ended.stderr).not.toContain('method');
    expect(parseDetection(textOf(cwd, 'paper/dog.regions.json')).regions).toHaveLength(4);

    writeFileSync(join(cwd, 'in/pair.tri'), '1 3 2\n1 2 4\n2 3 4\n');
    expect((await resume(cwd, 'out', 'spectrum in -k 4 --format json')).names).toEqual(['late', 'pair']);
  });

  it('is made again under the same names, with one note, where the method has changed', async () => {
    const cwd = releaseFolder('command-folder', 'in');
    const { ended, names } = await resume(cwd, 'out', 'detect in --format labels');
    expect(names).toEqual(['a_scan', 'b_scan', 'dog', 'late', 'pair']);
    expect(linesOf(ended.stderr).filter((line) => line.startsWith('note'))).toEqual([
      expect.stringMatching(/4 results .* method has changed \(detector\)/),
    ]);
    expect(readdirSync(join(cwd, 'out')).filter((name) => name.startsWith('.'))).toEqual([]);
    expect((await resume(cwd, 'out', 'detect in --format labels')).names).toEqual([]);
  });

  it('is finished by the app', async () => {
    const cwd = releaseFolder('command-folder', 'in');
    const files = ['in/b/scan.off', 'in/late.off', 'in/pair.vert'];
    const flags = { out: 'paper', preset: 'paper', scale: 0.1, format: ['labels'] };
    expect(await runAsApp(cwd, files, flags)).toEqual(['skipped b_scan', 'done late', 'skipped pair']);
  });

  it('has a cache whose keys are still asked for', async () => {
    const cwd = releaseFolder('command-folder', 'in');
    const { json } = await command(cwd, 'spectrum in/dog.off -k 4 --cache cache --json');
    expect(json[0].timings).not.toHaveProperty('eigensolve');
    expect(json[0].eigenvalues[1]).toBeCloseTo(0.1182976, 6);
    expect(readdirSync(join(cwd, 'cache'))).toHaveLength(1);
  });
});

it("the command finishes a folder of the first release's app, under the same names", async () => {
  const cwd = releaseFolder('app-folder', 'meshes');
  const { stderr } = await command(cwd, 'detect meshes --out results --resume --format csv');
  expect(stderr).toMatch(/3 results .* method has changed/);
  const names = ['a_scan', 'b_scan', 'dog', 'late'];
  expect(readdirSync(join(cwd, 'results')).filter((name) => !name.endsWith('.png'))).toEqual([
    ...names.flatMap((name) => [`${name}.regions.csv`, `${name}.regions.json`]),
    'summary.csv',
  ]);
});

describe('either client', () => {
  const files = Object.keys(poses(12));
  // The app need not know the folder by the name that the command was given.
  const shown = (file) => file.replace('in/', 'dropped/');

  it('finishes what the command began before it was killed', async () => {
    const cwd = folderWith(poses(12));
    const { child, ended } = await start('detect in --out out --backend cpu --threads 1'.split(' '), { cwd });
    child.stdout.once('data', () => child.kill('SIGKILL'));
    await ended;
    const begun = Object.keys(ownersIn(join(cwd, 'out')));
    expect(begun.length).toBeGreaterThan(0);
    const names = files.map((_, pose) => `pose${pose}`);
    expect(await runAsApp(cwd, files, { shown })).toEqual(
      names.map((name) => `${begun.includes(name) ? 'skipped' : 'done'} ${name}`),
    );
    expect(readdirSync(join(cwd, 'out')).filter((name) => name.startsWith('.claim'))).toEqual([]);
  });

  it('finishes what the app began', async () => {
    const cwd = folderWith(poses(3));
    await runAsApp(cwd, files.slice(0, 2), { shown, described: true });
    const { names } = await writtenBy(join(cwd, 'out'), () => command(cwd, 'detect in --out out --resume'));
    expect(names).toEqual(['pose2']);
    expect(linesOf(textOf(cwd, 'out/summary.csv'))).toHaveLength(4);
  });
});

describe('the command', () => {
  it('gives a result to another path only if the content is equal and the old path is gone', async () => {
    const cwd = folderWith({ 'a/scan.off': figureFile(0), 'b/scan.off': figureFile(1) });
    const info = async (file) =>
      (await writtenBy(join(cwd, 'out'), () => command(cwd, `info ${file} --out out --resume`))).ended.stderr;
    await command(cwd, 'info a/scan.off --out out');
    renameSync(join(cwd, 'a'), join(cwd, 'moved'));
    expect(await info('b/scan.off')).toMatch(/wrote out.scan-\w{8}\./);
    expect(await info('moved/scan.off')).toBe('');
    cpSync(join(cwd, 'moved'), join(cwd, 'copy'), { recursive: true });
    expect(await info('copy/scan.off')).toMatch(/wrote out.scan-\w{8}\./);
    writeFileSync(join(cwd, 'moved/scan.off'), figureFile(2));
    expect(await info('moved/scan.off')).toMatch(/wrote out.scan\.info/);
    expect(Object.values(ownersIn(join(cwd, 'out'))).sort()).toEqual([
      'b/scan.off',
      'copy/scan.off',
      'moved/scan.off',
    ]);
  });

  it("leaves the user's tables alone, and keeps an earlier run's rows", async () => {
    const own = { 'out/summary.csv': 'file,age\ncat,3\n', 'out/matches.csv': 'home,away\n' };
    const cwd = folderWith({ ...poses(4), ...own });
    await command(cwd, 'info in/pose0.off in/pose1.off --out out');
    expect((await command(cwd, 'match in/pose2.off in/pose3.off --out out')).stderr).toMatch(
      /summary-2\.csv[^]*matches-2\.csv/,
    );
    for (const [name, content] of Object.entries(own)) expect(textOf(cwd, name)).toBe(content);
    const rows = linesOf(textOf(cwd, 'out/summary-2.csv')).map((line) => line.split(',')[1]);
    expect(rows).toEqual(['name', 'pose0', 'pose1', 'pose3', 'pose2']);
  });

  it('loses nothing to a second run of namesakes at the same time', async () => {
    const files = ['a', 'b'].flatMap((folder) =>
      Array.from({ length: 40 }, (_, at) => `${folder}/${at}.off`),
    );
    const cwd = folderWith(Object.fromEntries(files.map((file, at) => [file, figureFile(at)])));
    const ended = await Promise.all(['a', 'b'].map((folder) => command(cwd, `info ${folder} --out out`)));
    expect(ended.map(({ status }) => status)).toEqual([0, 0]);
    expect(Object.values(ownersIn(join(cwd, 'out'))).sort()).toEqual(files.toSorted());
    expect(linesOf(textOf(cwd, 'out/summary.csv'))).toHaveLength(81);
  });
});
