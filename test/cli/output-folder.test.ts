// What one command leaves in a folder, and what the next one makes of it.
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith, linesOf, run } from './support/command.js';
import { BROKEN_FILE, contentsOf, figureFile, poses } from './support/meshes.js';

const runIn = (cwd) => (line) => run(line.split(' '), { cwd });

describe('a second command into one folder', () => {
  it('keeps the results of another command, and of a namesake', async () => {
    const cwd = folderWith({ 'a/cat.off': figureFile(0), 'b/cat.off': figureFile(1) });
    const command = runIn(cwd);
    await command('spectrum a/cat.off -k 8 --out out');
    await command('describe a/cat.off --format npz --out out');
    const before = contentsOf(join(cwd, 'out'));
    expect(Object.keys(before)).toHaveLength(4);
    expect((await command('detect b/cat.off --format npz --out out')).stderr).toMatch(
      /cat-\w{8}.regions.npz/,
    );
    expect(contentsOf(join(cwd, 'out'))).toMatchObject(before);
  });

  it('removes the meshes of regions that are gone, unless they were edited', async () => {
    const cwd = folderWith();
    const detect = (flags) =>
      runIn(cwd)(`detect sample:animal-0 --region-meshes off --format json --out out ${flags}`);
    expect((await detect('--max-regions 3 --json')).json[0].regions).toHaveLength(3);
    writeFileSync(join(cwd, 'out/animal-0.region-2.off'), 'edited');
    await detect('--max-regions 1');
    expect(readdirSync(join(cwd, 'out'))).toEqual([
      'animal-0.region-0.off',
      'animal-0.region-2.off',
      'animal-0.regions.json',
    ]);
    expect((await detect('--max-regions 1 --resume')).stderr).not.toContain('wrote');
  });

  it('keeps the mesh of a region that is gone, if it is an input', async () => {
    const cwd = folderWith();
    const detect = (words) => runIn(cwd)(`detect sample:animal-0 ${words} --region-meshes off --out out`);
    await detect('--max-regions 2');
    expect((await detect('out/animal-0.region-1.off --max-regions 1')).status).toBe(0);
    expect(readdirSync(join(cwd, 'out'))).toContain('animal-0.region-1.off');
  });

  it('says which shapes a new index leaves out', async () => {
    const command = runIn(folderWith(poses(2)));
    await command('index in/pose0.off --out out');
    expect((await command('index in --out out --resume')).stderr).not.toContain('leaves out');
    expect((await command('index in/pose1.off --out out')).stderr).toMatch(
      /leaves out 1 shape .* in.pose0.off/,
    );
  });
});

it.each(['detect', 'compare', 'evaluate', 'vocabulary'])(
  '%s refuses a bad --out before it reads a mesh',
  async (name) => {
    const { status, stderr } = await runIn(folderWith({ 'bad.off': BROKEN_FILE }))(
      `${name} bad.off --out bad.off/out`,
    );
    expect([status, ...linesOf(stderr)]).toEqual([
      1,
      expect.stringContaining('a file stands where a folder is needed'),
    ]);
  },
);

it('merges the descriptions that version 1 left into an index', async () => {
  const cwd = folderWith();
  cpSync(join(import.meta.dirname, '../stored/v1/index-shard'), cwd, { recursive: true });
  expect((await runIn(cwd)('merge . --json')).json[0]).toMatchObject({ done: 1, shapes: 1, regions: 2 });
  const { queries } = (await runIn(cwd)('search figure.off --index . --region 0 --json')).json[0];
  expect(queries[0].hits[0]).toEqual({ name: 'figure.off', region: 0, distance: 0 });
});
