import { describe, expect, it } from 'vitest';
import { inspect, isMeshFileName, LIMITS } from '../../src/index.js';
import { drawCloud } from '../support/clouds.js';
import { sphere } from '../support/shapes.js';
import { CLOUD, cloudFiles, cloudPly, oriented, pcd } from './cloud-writers.js';
import { expectRefusal, read } from './reading.js';
import { gzip, rows } from './writers.js';

const { points, normals } = CLOUD;

function expectCloud(cloud, hasNormals = true, expected = points) {
  expect([...cloud.positions]).toEqual(expected.flat());
  expect(cloud.normals && [...cloud.normals]).toEqual(hasNormals ? normals.flat() : undefined);
  expect(cloud.triangles).toHaveLength(0);
}

describe.each(Object.entries(cloudFiles()))('%s', (name, content) => {
  it('is read with its normals, by its name or by none', async () => {
    expectCloud(await read(content, name));
    expectCloud(await read(gzip(content)));
  });

  it('marks the points that are not finite', async () => {
    const cloud = await read(cloudFiles({ points: points.with(0, [NaN, 1, 1]), normals })[name], name);
    expectCloud(cloud, true, points.with(0, points[1]));
    expect([...cloud.missing]).toEqual([0]);
  });
});

describe('a table of points', () => {
  const table = (list, separator) => list.map((row) => `${row.join(separator)}\r\n`).join('');
  const counted = points.map((point, at) => [at, ...point]);
  it.each(
    Object.entries({
      'of tabs': table(points, '\t'),
      'of commas and spaces': table(points, ', '),
      'of semicolons and decimal commas': `X;Y;Z\n${table(points, ';').replaceAll('.', ',')}`,
      'of spaces and decimal commas': rows(points).replaceAll('.', ','),
      'in quotes': table(
        [['x', 'y', 'z'], ...points].map((row) => row.map((cell) => `"${cell}"`)),
        ',',
      ),
      'under a title and a count': `Scan 1 2 3\n32\n\nx y z\n${rows(points)}`,
      'with comments and empty rows': `//X,Y,Z\n${table(points, ',').replaceAll('\r\n', '\n,,\n# 1,2,3\n')}`,
      'with colours': rows(points.map((point) => [...point, 255, 128, 0])),
      'with a column that counts the rows': rows(counted),
      'from pandas': `,x,y,z\n${table(counted, ',')}`,
      'from R': `"x" "y" "z"\n${rows(points.map((point, at) => [`"${at + 1}"`, ...point]))}`,
      'from ParaView': `"Label","Points:0","Points:1","Points:2"\n${table(
        points.map((point) => [9, ...point]),
        ',',
      )}`,
      'in another order, among text and gaps': `name,Z (mm),note,X (mm),Y (mm)\n${table(
        points.map(([x, y, z]) => ['"a, b c"', z, '', x, y]),
        ',',
      )}`,
    }),
  )('%s', async (_, text) => {
    for (const name of ['a.xyz', 'a.csv', 'a.txt']) expectCloud(await read(text, name), false);
  });

  it.each(['#DIV/0!', '#N/A', 'n/a', ''])('keeps the place of a row that starts with %j', async (cell) => {
    for (const row of [0, 9]) {
      const cloud = await read(`x,y,z\n${table(points.with(row, [cell, 1, 1]), ',')}`, 'a.csv');
      expect([cloud.positions.length / 3, ...cloud.missing]).toEqual([32, row]);
    }
  });

  it('finds normals after colours', async () =>
    expectCloud(await read(rows(oriented(CLOUD).map((row) => row.toSpliced(3, 0, 255, 128, 0))), 'a.xyz')));

  it('of whole numbers is not taken for OFF', async () => {
    const whole = points.map((point) => point.map((value) => Math.abs(4 * value)));
    for (const name of ['a.xyz', 'a.txt']) expectCloud(await read(rows(whole), name), false, whole);
  });

  it.each([
    [[1, 2], /line 10: the line has too few/],
    [[1, 2, 'x'], /line 10: "x" is not/],
  ])('names a bad row', (row, message) => expectRefusal(read(rows(points.with(9, row)), 'a.xyz'), message));
});

describe('a file that is cut off', () => {
  it.each([
    cloudPly(CLOUD, 60),
    `OFF\n32 60 0\n${rows(points)}`,
    ...['ascii', 'binary', 'binary_compressed'].map((encoding) => pcd(CLOUD, encoding).slice(0, -30)),
  ])('is refused if its header promises more: %#', (content) => expectRefusal(read(content), /cut off/));

  it('gets a warning if it is an OBJ, which promises nothing', async () => {
    const text = drawCloud(sphere(), 300)
      .positions.join(' ')
      .replace(/\S+ \S+ \S+ ?/g, '$&\n');
    expect(inspect(await read(text.replace(/^(?=.)/gm, 'v '))).warnings).toEqual([
      expect.stringMatching(/may be cut off/),
    ]);
    expect(inspect(await read(text)).warnings).toEqual([expect.not.stringMatching(/cut off/)]);
  });
});

it('holds a PCD file to the limits', async () => {
  await expectRefusal(
    read(pcd(CLOUD, 'ascii').replace('POINTS 32', 'POINTS 30000000')),
    /vertices/,
    'limit-exceeded',
  );
  const bytes = Buffer.from(pcd(CLOUD, 'binary_compressed'));
  bytes.writeUInt32LE(LIMITS.unpackedBytes + 1, bytes.indexOf('compressed\n') + 15);
  await expectRefusal(read(bytes), /unpacked bytes/, 'limit-exceeded');
});

it('picks XYZ and PCD files out of a folder, but no other text', () =>
  expect(['a.xyz', 'a.PCD.gz', 'a.csv', 'a.txt'].filter(isMeshFileName)).toEqual(['a.xyz', 'a.PCD.gz']));
