import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAP_FORMATS, SEGMENT_FORMATS, writeMesh } from '../../src/index.js';
import { isResultName } from '../../src/support/result-names.js';
import { grid, sphere } from '../support/shapes.js';
import { folderWith, linesOf, run } from './support/command.js';
import { contentsOf, figure, figureFile, poses, withoutTimes } from './support/meshes.js';

function summaryOf(folder) {
  const rows = [[]];
  const cells = readFileSync(join(folder, 'summary.csv'), 'utf8').matchAll(
    /(?:"((?:[^"]|"")*)"|([^,\n]*))([,\n])/gy,
  );
  for (const [, quoted, plain, end] of cells) {
    rows.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (end === '\n') rows.push([]);
  }
  return rows.slice(1, -1).map(([file, name, status]) => ({ file, name, status }));
}

const filesOf = ({ json }) => json.map(({ file }) => file);

describe('inputs', () => {
  it('come from folders, globs and lists, in a natural order', async () => {
    const mesh = figureFile();
    const names = [
      'in/p10.off',
      'in/p2.OFF',
      'in/deep/q.off',
      'in/.hidden.off',
      'in/notes.txt',
      'odd[1].off',
      'x.off',
    ];
    const cwd = folderWith(Object.fromEntries(names.map((name) => [name, mesh])));
    symlinkSync('..', join(cwd, 'in/deep/loop'));
    const result = await run(['info', 'in', 'in/p1*', 'odd[1].off', '--list', '-', '--json'], {
      cwd,
      input: 'x.off\r\n\nx.off\n',
    });
    expect(filesOf(result)).toEqual([
      'in/deep/q.off',
      'in/p2.OFF',
      'in/p10.off',
      'in/p10.off',
      'odd[1].off',
      'x.off',
      'x.off',
    ]);
  });

  it('fail alone', async () => {
    const cwd = folderWith({ ...poses(4, (pose) => pose === 1), 'empty/notes.txt': '' });
    const result = await run(
      ['detect', 'in', 'gone.off', 'empty', '*.stl', '--json', '--out', 'out', '--backend', 'cpu'],
      { cwd },
    );
    expect(result.status).toBe(1);
    expect(filesOf(result)).toEqual(['in/pose0.off', 'in/pose2.off', 'in/pose3.off']);
    const errors = linesOf(result.stderr).filter((line) => line.startsWith('error'));
    expect(errors.map((line) => line.split(': ')[1])).toEqual(['in/pose1.off', 'gone.off', 'empty', '*.stl']);
    expect(
      summaryOf(join(cwd, 'out'))
        .map(({ status }) => status)
        .join(),
    ).toBe('done,failed,done,done,failed,failed,failed');
  });

  it('keep awkward names as text', async () => {
    const names = [
      '<img src=x onerror=alert(1)>.obj',
      '=1+1.obj',
      'a\nb\x1b[2J\x9b\u202e.obj',
      '$(touch x) "q",.obj',
      `${'語'.repeat(83)}.obj`,
    ];
    const files = Object.fromEntries(names.map((name) => [name, figureFile(0, 'obj')]));
    const cwd = folderWith({ ...files, 'bad\x1b[2J\n.obj': 'v 0' });
    const table = await run(['detect', '.', '--out', 'out'], { cwd });
    const json = await run(['info', '.', '--json'], { cwd });
    for (const text of [table.stdout, table.stderr, json.stdout, json.stderr]) {
      expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
    expect(linesOf(table.stdout)).toHaveLength(1 + names.length);
    expect(json.stderr).toMatch(/^error: bad\\u001b\[2J\\u000a\.obj: [^\ufffd\n]+\n$/);
    expect(filesOf(json).sort()).toEqual(names.toSorted());
    const summary = summaryOf(join(cwd, 'out'));
    expect(summary.map(({ file }) => file)).toEqual(
      expect.arrayContaining(["'=1+1.obj", names[0], names[3]]),
    );
    expect(readdirSync(join(cwd, 'out'))).toHaveLength(2 * names.length + 1);
  });
});

describe('results', () => {
  it('do not depend on the threads, nor on the other meshes', async () => {
    const cwd = folderWith(poses(7));
    const detect = async (...args) =>
      withoutTimes((await run(['detect', '--json', ...args], { cwd })).stdout);
    const one = await detect('in', '--threads', '1');
    expect(linesOf(one)).toHaveLength(7);
    expect(await detect('in', '--threads', '3')).toBe(one);
    expect(await detect('in/pose6.off', '--threads', '2')).toBe(`${linesOf(one)[6]}\n`);
  });

  it('of namesakes do not collide, in one run or in two', async () => {
    const cwd = folderWith({ 'a/x.off': figureFile(0), 'b/x.off': figureFile(1) });
    await run(['info', 'a', 'b', '--out', 'one'], { cwd });
    expect(readdirSync(join(cwd, 'one'))).toEqual(['a_x.info.json', 'b_x.info.json', 'summary.csv']);
    for (const file of ['a/x.off', 'b/x.off', './b/x.off', join(cwd, 'a/x.off')])
      await run(['info', file, '--out', 'two'], { cwd });
    const names = readdirSync(join(cwd, 'two'));
    expect(names).toEqual([expect.stringMatching(/^x-[0-9a-f]{8}\.info\.json$/), 'x.info.json']);
  });

  it('never replace an input, even through a link', async () => {
    const input = figureFile(1, 'ply');
    const cwd = folderWith({ 'x.off': figureFile(0), 'out/x.regions.ply': input });
    symlinkSync('out/x.regions.ply', join(cwd, 'link.ply'));
    for (const other of ['out/x.regions.ply', 'link.ply']) {
      const { status, stderr } = await run(['detect', 'x.off', other, '--out', 'out'], { cwd });
      expect([status, stderr]).toEqual([1, expect.stringContaining('it is an input')]);
      expect(readFileSync(join(cwd, 'out/x.regions.ply')).equals(input)).toBe(true);
    }
  });

  it('are not taken for inputs by the next run', async () => {
    const cwd = folderWith(poses(1));
    const args = [
      'detect',
      'in',
      '--out',
      'in',
      '--format',
      'ply,glb,vtk,mat',
      '--region-meshes',
      'stl',
      '--json',
    ];
    await run(args, { cwd });
    expect(filesOf(await run(args, { cwd }))).toEqual(['in/pose0.off']);
  });
});

describe('--resume', () => {
  const modified = (folder) =>
    new Map(
      readdirSync(folder)
        .filter((name) => name.endsWith('.json'))
        .map((name) => [name, statSync(join(folder, name)).mtimeMs]),
    );

  async function redone(cwd, ...args) {
    const before = modified(join(cwd, 'out'));
    const result = await run(['detect', 'in', '--out', 'out', '--resume', '--json', ...args], { cwd });
    expect(result.status).toBe(0);
    const changed = [...modified(join(cwd, 'out'))].filter(([name, time]) => before.get(name) !== time);
    return { names: changed.map(([name]) => name.split('.')[0]), stdout: result.stdout };
  }

  it('redoes what is missing, damaged, changed or asked differently, and nothing else', async () => {
    const home = folderWith(poses(6));
    const first = await run(['detect', 'in', '--out', 'out', '--json'], { cwd: home });
    const cwd = `${home}-moved`;
    renameSync(home, cwd);
    expect(await redone(cwd, '--threads', '1')).toEqual({ names: [], stdout: first.stdout });

    rmSync(join(cwd, 'out/pose0.regions.ply'));
    truncateSync(join(cwd, 'out/pose1.regions.ply'), 100);
    truncateSync(join(cwd, 'out/pose2.regions.json'), 100);
    appendFileSync(join(cwd, 'in/pose3.off'), '\n');
    // As after a run that was killed between a mesh's files, and after a copy.
    cpSync(join(cwd, 'out/pose3.regions.ply'), join(cwd, 'out/pose4.regions.ply'));
    writeFileSync(join(cwd, 'out/pose5.regions.ply'), readFileSync(join(cwd, 'out/pose5.regions.ply')));
    expect((await redone(cwd)).names).toEqual(['pose0', 'pose1', 'pose2', 'pose3', 'pose4']);
    expect((await redone(cwd, '--scale', '0.2')).names).toHaveLength(6);
  });

  it('notices a changed side file', async () => {
    const cwd = folderWith({
      'in/t.vert': '0 0 0\n1 0 0\n0 1 0\n0 0 1\n',
      'in/t.tri': '1 3 2\n1 2 4\n2 3 4\n3 1 4\n',
    });
    await run(['detect', 'in', '--out', 'out'], { cwd });
    expect((await redone(cwd)).names).toEqual([]);
    writeFileSync(join(cwd, 'in/t.tri'), '1 3 2\n1 2 4\n2 3 4\n');
    expect((await redone(cwd)).names).toEqual(['t']);
  });
});

describe('shards', () => {
  it('share a folder, and merge into what one run writes', async () => {
    const cwd = folderWith({ ...poses(7, (pose) => pose === 4), 'in/old/pose1.off': figureFile(9) });
    const index = (out, ...args) =>
      run(['index', 'in', '-k', '30', '--threads', '1', '--out', out, ...args], { cwd });
    await Promise.all([index('whole'), index('shared', '--shard', '3/3'), index('shared', '--shard', '1/3')]);
    const early = await run(['merge', 'shared'], { cwd });
    expect([early.status, early.stderr]).toEqual([1, expect.stringContaining('have not finished: 2;')]);

    await index('shared', '--shard', '2/3');
    const { json } = await run(['merge', 'shared', '--json'], { cwd });
    expect(json[0]).toMatchObject({ shards: 3, done: 7, failed: 1, shapes: 7 });
    const merged = Object.entries(contentsOf(join(cwd, 'shared'))).filter(
      ([name]) => !name.startsWith('shard-'),
    );
    expect(Object.fromEntries(merged)).toEqual(contentsOf(join(cwd, 'whole')));
  });

  it('may be empty, and are not merged with those of another batch', async () => {
    const cwd = folderWith(poses(1));
    const info = (...args) => run(['info', 'in', '--out', 'out', ...args], { cwd });
    await info('--shard', '1/2');
    expect((await info('--shard', '2/2')).status).toBe(0);
    expect((await run(['merge', 'out'], { cwd })).status).toBe(0);
    await info('--shard', '2/2', '--no-weld');
    expect((await run(['merge', 'out'], { cwd })).stderr).toContain('differ in meshes, options or shards');
  });

  it('of format version 1 are read, and newer ones refused', async () => {
    const cwd = folderWith();
    const stored = join(cwd, 'shard-1-of-1.json');
    cpSync(join(import.meta.dirname, '../stored/v1/shard-1-of-1.json'), stored);
    await run(['merge', '.'], { cwd });
    expect(summaryOf(cwd).map(({ name, status }) => [name, status])).toEqual([
      ['human-0', 'done'],
      ['gone', 'failed'],
    ]);
    writeFileSync(stored, '{ "formatVersion": 2 }');
    expect((await run(['merge', '.'], { cwd })).stderr).toContain('format version 2');
  });
});

it.each([
  ['spectrum closed.off open.off -k 3 --boundary dirichlet', /closed.off: The surface is closed/],
  ['spectrum open.off closed.off -k 3 --normalize volume', /open.off: The surface is not closed/],
  ['detect cloud.off closed.off --region-meshes stl --out out', /cloud.off: STL cannot hold/],
])('a mesh that does not suit a flag fails alone: %s', async (line, message) => {
  const cwd = folderWith({
    'closed.off': writeMesh(sphere(1), 'off'),
    'open.off': writeMesh(grid(4), 'off'),
    'cloud.off': writeMesh({ positions: figure().positions }, 'off'),
  });
  const words = line.split(' ');
  const result = await run([...words, '--json', '--threads', '1'], { cwd });
  expect([result.status, filesOf(result)]).toEqual([1, [words[2]]]);
  expect(result.stderr).toMatch(message);
});

it('takes for maps and segments only the files that are written as such', () => {
  const written = [MAP_FORMATS, SEGMENT_FORMATS].flatMap(Object.values);
  const own = ['.map.stl', '.map.obj', '.segments.off'];
  expect([...written, ...own].filter((suffix) => !isResultName(`city${suffix}`))).toEqual(own);
});

it("takes a user's city.map.ply from a folder, but no map or segments of its own", async () => {
  const ply =
    'ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n';
  const face =
    'element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n';
  const cwd = folderWith({ 'in/city.map.ply': ply + face, ...poses(1) });
  for (const words of [
    'segment in/pose0.off --format ply,glb,vtk,npz,mat',
    'correspond in/pose0.off --mirror --format ply,npz,mat',
  ])
    expect((await run([...words.split(' '), '--out', 'in'], { cwd })).status).toBe(0);
  const { json } = await run(['info', 'in', '--json'], { cwd });
  expect(json.map(({ file }) => file)).toEqual([join('in', 'city.map.ply'), join('in', 'pose0.off')]);
});
