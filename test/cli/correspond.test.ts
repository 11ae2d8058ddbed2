import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { inspect, readMesh, writeMesh } from '../../src/index.js';
import { readCargo, readLandmarks } from '../../src/jobs/template-files.js';
import { grid, mapPositions } from '../support/shapes.js';
import { folderWith, linesOf, run } from './support/command.js';
import { BROKEN_FILE, figure } from './support/meshes.js';

const atlas = figure(0, 2);
const count = atlas.positions.length / 3;
const vertices = Array.from({ length: count }, (_, vertex) => vertex);
const nameOf = (vertex) => (atlas.positions[3 * vertex] > 1.5 ? '=long arm' : 'rest');

/** The atlas turned and scaled, with its vertices in reverse order. */
function copy(scale) {
  const { positions } = mapPositions(atlas, (_, vertex) => {
    const [x, y, z] = atlas.positions.subarray(3 * (count - 1 - vertex));
    return [scale * y, scale * z, scale * x];
  });
  return { positions, triangles: atlas.triangles.map((vertex) => count - 1 - vertex) };
}

const cwd = folderWith({
  'atlas.off': writeMesh(atlas, 'off'),
  'atlas.csv': `vertex,label\n${vertices.map((vertex) => `${vertex},${nameOf(vertex)}\n`).join('')}`,
  'depth.txt': vertices.map((vertex) => `${vertex / 4}\n`).join(''),
  'marks.csv': 'name,vertex\nfar tip,7\n',
  'scans/a.off': writeMesh(copy(1), 'off'),
  'scans/b.off': writeMesh(copy(2), 'off'),
});
const command = (line, folder = cwd) => run([...line.split(' '), '--threads', '1'], { cwd: folder });
const read = (path) => readFileSync(join(cwd, path));
const table = (path) => linesOf(String(read(path))).map((line) => line.split(','));
const TRANSFER =
  'correspond scans --template atlas.off --labels atlas.csv --values depth.txt --marks marks.csv';

describe('correspond', () => {
  it('carries labels, values and marks to a collection, and resumes until the labels change', async () => {
    const { status, stderr, json } = await command(`${TRANSFER} --out all --format ply,csv,npz,mat --json`);
    expect([status, stderr]).toEqual([0, '']);
    const reversed = vertices.toReversed();
    expect(json[1]).toMatchObject({ file: 'scans/b.off', template: 'atlas.off', map: reversed });
    expect(json[1].values.value).toEqual(reversed.map((vertex) => vertex / 4));

    const [header, ...rows] = table('all/areas.csv');
    expect(header).toEqual(['file', 'label', 'name', 'area', 'share', 'confidence', 'formatVersion']);
    expect(rows.map(([file, , name]) => `${file} ${name}`).sort()).toEqual(
      ['a', 'b'].flatMap((scan) => ["'=long arm", 'rest'].map((name) => `scans/${scan}.off ${name}`)),
    );
    const areas = rows.map((row) => Number(row[3]));
    expect(areas[0] + areas[1]).toBeCloseTo(inspect(atlas).area);
    expect(areas[2]).toBeCloseTo(4 * areas[0]);
    const place = [...copy(2).positions.subarray(3 * (count - 8), 3 * (count - 7))].map(String);
    expect(table('all/marks.csv')[2].slice(0, 7)).toEqual([
      'scans/b.off',
      'far tip',
      '7',
      `${count - 8}`,
      ...place,
    ]);

    const [columns, ...lines] = table('all/a.map.csv');
    expect(columns).toEqual(['vertex', 'map', 'distortion', 'label', 'value', 'formatVersion']);
    const named = new Map(json[0].labelAreas.map(({ label, name }) => [String(label), name]));
    expect(lines.map((line) => [Number(line[1]), named.get(line[3])])).toEqual(
      reversed.map((image) => [image, nameOf(image)]),
    );
    expect(await readMesh(read('all/a.map.ply'))).toMatchObject(copy(1));
    expect(read('all/a.map.ply').toString('latin1')).toMatch(/property uchar red[^]*property int label/);
    const stored = unzipSync(read('all/a.map.npz'))['map.npy'];
    expect([...new Int32Array(stored.slice(-4 * count).buffer)]).toEqual(reversed);
    expect(
      read('all/a.map.mat').includes(Buffer.from(Float64Array.from(reversed, (image) => image + 1).buffer)),
    ).toBe(true);

    const before = read('all/areas.csv');
    expect((await command(`${TRANSFER} --out all --resume`)).stderr).toMatch(/0 meshes done.*2 done before/);
    expect(read('all/areas.csv')).toEqual(before);
    writeFileSync(join(cwd, 'other.txt'), '4\n'.repeat(count));
    await command(`${TRANSFER.replace('atlas.csv', 'other.txt')} --out all --resume`);
    expect(
      table('all/areas.csv')
        .slice(1)
        .map((row) => [row[1], Number(row[4])]),
    ).toEqual([
      ['4', 1],
      ['4', 1],
    ]);
  });

  it("carries the template's regions and its trunk, in shards too", async () => {
    for (const shard of ['1/2', '2/2'])
      await command(`correspond scans --template atlas.off --out shards --shard ${shard}`);
    expect(readdirSync(join(cwd, 'shards'))).not.toContain('areas.csv');
    await run(['merge', 'shards'], { cwd });
    const [{ regions }] = (await command('detect atlas.off --json')).json;
    const names = [...regions.map((_, region) => `region ${region}`), 'trunk'];
    expect(regions.length).toBeGreaterThan(1);
    expect(
      table('shards/areas.csv')
        .slice(1)
        .map((row) => row[2]),
    ).toEqual([...names, ...names]);
  });

  it('maps to the mirror image, and keeps landmarks', async () => {
    const [{ template, map }] = (await command('correspond atlas.off --mirror --json')).json;
    const heights = vertices.map((vertex) => atlas.positions[3 * vertex + 2]);
    expect(template).toBe('atlas.off');
    expect(map.map((image) => -heights[image])).toEqual(heights.map((height) => expect.closeTo(height)));
    writeFileSync(join(cwd, 'a.pairs'), '3 90\n');
    expect(
      (await command('correspond scans/a.off atlas.off --landmarks {name}.pairs --json')).json[0].map[3],
    ).toBe(90);
  });

  it('tells a fault of the template once', async () => {
    const folder = folderWith({ 'in/a.off': BROKEN_FILE, 'in/b.off': BROKEN_FILE, 'few.txt': '1\n2\n' });
    const short = await command(
      `correspond in --template ${join(cwd, 'atlas.off')} --labels few.txt`,
      folder,
    );
    expect([short.status, short.stderr]).toEqual([
      1,
      expect.stringMatching(/^error: few.txt: it has 2 rows, and the template has 162 .*\n$/),
    ]);
    expect((await command('correspond atlas.off')).status).toBe(2);
  });
});

it('match doubts every pair between unlike shapes', async () => {
  const { stdout, stderr } = await command(
    'match atlas.off sample:animal-0 --no-one-to-one --max-vertices 600',
  );
  expect(stderr).toMatch(/too unlike/);
  expect(linesOf(stdout).map((line) => line.split(' ').at(-1))).toEqual([
    'doubtful',
    ...linesOf(stdout).slice(1).fill('true'),
  ]);
});

it('match maps a masked mesh to the template under its own mask', async () => {
  const mask = vertices.map((vertex) => Number(nameOf(vertex) === 'rest'));
  const folder = folderWith({
    'atlas.off': writeMesh(atlas, 'off'),
    'atlas.txt': mask.join('\n'),
    'a.off': writeMesh(copy(1), 'off'),
    'a.txt': mask.toReversed().join('\n'),
  });
  const { json } = await command('match a.off atlas.off --mask {name}.txt --out out --json', folder);
  const { map } = JSON.parse(readFileSync(join(folder, 'out/a.description.json'), 'utf8')).correspondence;
  expect(json[0].confidence).toBeCloseTo(1, 3);
  expect(map.filter((image) => image >= 0 && mask[image] === 0)).toEqual([]);
});

describe("a template's files", () => {
  const square = grid(1);
  const fileOf = (text) => ({ name: 'f', bytes: Buffer.from(text) });
  const cargo = (flag, text) =>
    readCargo(square, async (asked) => (asked === flag ? fileOf(text) : undefined));

  it.each([
    ['numbers', '5\n5\nNaN\n2\n', [5, 5, -1, 2], { 2: null, 5: null, '-1': 'unlabelled' }],
    ['names', 'arm\nleft leg\narm\narm\n', [0, 1, 0, 0], { 0: 'arm', 1: 'left leg' }],
    ['numbers with names', '7,arm\n9,leg\n7,arm\n7,arm\n', [7, 9, 7, 7], { 7: 'arm', 9: 'leg' }],
    [
      'some vertices',
      'vertex,label,name\n3,1,head\n0,0,toe\n',
      [0, -1, -1, 1],
      { 0: 'toe', 1: 'head', '-1': 'unlabelled' },
    ],
    [
      "detect's table",
      'vertex,label,formatVersion\n0,1,1\n1,0,1\n2,0,1\n3,1,1\n',
      [1, 0, 0, 1],
      { 0: null, 1: null },
    ],
    ['triangles', '3\n8\n', [8, 3, 8, 8], { 3: null, 8: null }],
  ])('hold labels as %s', async (_, text, labels, names) => {
    const { labelling } = await cargo('labels', text);
    expect([[...labelling.labels], Object.fromEntries(labelling.names)]).toEqual([labels, names]);
  });

  it('hold values, also under --labels', async () => {
    expect(await cargo('labels', 'thick (mm)\n0.5\n1\n2\n3\n')).toEqual({
      values: { value_thick_mm_: Float64Array.of(0.5, 1, 2, 3) },
    });
    expect(Object.keys((await cargo('values', 'x,x\n5,1\n1,2\n2,3\n3,4\n')).values)).toEqual([
      'value0_x',
      'value1_x',
    ]);
  });

  it('hold marks whose names are quoted', async () => {
    const text = '1,"tip, left" # a comment\n"2","the ""eye"" #2"\n3 "rib 12"\n,,\n0 far tip\n';
    expect((await cargo('marks', text)).marks).toEqual([
      { name: 'tip, left', vertex: 1 },
      { name: 'the "eye" #2', vertex: 2 },
      { name: 'rib 12', vertex: 3 },
      { name: 'far tip', vertex: 0 },
    ]);
  });

  it('are refused where they could mislead', async () => {
    await expect(cargo('labels', '5,1\n1,2\n2,3\n3,4\n')).rejects.toThrow(/2 columns/);
    await expect(cargo('labels', '7,arm\n7,leg\n7,arm\n7,arm\n')).rejects.toThrow(/one name to a label/);
    await expect(cargo('labels', 'vertex,label\n4,1\n1,1\n')).rejects.toThrow(/no vertex 4/);
    await expect(cargo('marks', 'nose 4\n')).rejects.toThrow(/line 1: the template has no vertex 4/);
    await expect(readLandmarks(fileOf('1 2\n3\n'))).rejects.toThrow(/line 2 is not understood/);
    expect(await readLandmarks(fileOf('mesh,template\r\n0,0 # nose\r\n1,1,left ear\r\n'))).toEqual([
      [0, 0],
      [1, 1],
    ]);
  });
});
