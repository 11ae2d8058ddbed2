import { describe, expect, it } from 'vitest';
import { expectModel, expectRefusal, read } from './reading.js';
import { binaryOff, counted, fromOne, obj, off, PYRAMID, rows, triangulated } from './writers.js';

const { points, faces } = PYRAMID;
const triangles = triangulated(PYRAMID).faces;

describe('OFF', () => {
  const text = off(PYRAMID);
  const body = (row) =>
    `5 5 8\n${rows(points.map(row))}${rows(counted(faces).map((face) => [...face, 0.5, 0.5, 1]))}`;

  it.each(
    Object.entries({
      'counts glued to the keyword': text.replace('OFF\n', 'OFF'),
      'no keyword': text.slice(4),
      'no edge count': text.replace('5 5 0', '5 5'),
      'comments everywhere': `# first\n${text.replaceAll('\n', '#note\n# line\n')}`,
      'everything on one line': text.replaceAll('\n', ' '),
      'one number to a line': text.replaceAll(' ', '\n'),
      'normals, colours and texture': `STCNOFF\n${body((point) => [...point, 0, 0, 1, 255, 0, 0, 255, 0.5, 0.5])}`,
      'homogeneous coordinates': `4OFF\n${body((point) => [...point.map((value) => 2 * value), 2])}`,
      'a stated dimension': `nOFF\n3\n${body((point) => point)}`,
      'big-endian binary': binaryOff(PYRAMID),
      'little-endian binary': binaryOff(PYRAMID, true),
    }),
  )('with %s', async (_, content) => expectModel(await read(content)));

  it('puts two dimensions in a plane', async () =>
    expectModel(await read('nOFF 2\n3 1 0\n0 0\n1 0\n0 1\n3 0 1 2'), {
      points: [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ],
      faces: [[0, 1, 2]],
    }));

  it.each([
    [1, fromOne(triangles)],
    [0, triangles],
  ])('reads rows with no corner count, from %i, with a note', async (base, list) => {
    for (const first of list.keys()) {
      const turned = (all) => [...all.slice(first), ...all.slice(0, first)];
      const mesh = await read(`OFF\n5 6 0\n${rows(points)}${rows(turned(list))}`);
      expectModel(mesh, { points, faces: turned(triangles) });
      expect(mesh.notes).toEqual([expect.stringContaining(`count from ${base}`)]);
    }
  });

  it('skips edges among the faces, and notes rows that the header does not count', async () => {
    const mesh = await read(`${off({ points, faces: [[0, 1], ...faces] })}3 0 1 2\n`);
    expectModel(mesh);
    expect(mesh.notes).toEqual([expect.stringContaining('ignored'), expect.stringContaining('skipped: 1')]);
  });

  it.each([
    [text.replace('3 1 0 4', '3 1 0 5'), /line 9: vertex index 5 is out of range.*0 to 4/],
    [text.replace('3 1 0 4', '3 1 -1 4'), /line 9: vertex index -1/],
    [text.replace('3 1 0 4', '3 1 0.5 4'), /line 9: "0.5" is not a whole number/],
    [text.replace('2.5 0 0', '2.5 0'), /line 4: the line has too few numbers/],
    [text.replace('4 0 1 2 3', '4 0 1'), /line 8: the line has too few numbers/],
    [text.slice(0, -10), /cut off/],
    [text.replace('5 5', '4000000000 5'), /claims 4000000000 vertices/],
    [
      `OFF\n5 6 0\n${rows(points)}${rows(fromOne(triangles)).replace('1 4 5', '1 4 6')}`,
      /line 13: vertex index 6 .*1 to 5/,
    ],
  ])('refuses %#', (content, message) => expectRefusal(read(content), message));
});

describe('OBJ', () => {
  const withFaces = (corner) =>
    rows(points, 'v ') +
    rows(
      faces.map((face) => face.map(corner)),
      'f ',
    );
  const text = obj(PYRAMID);

  it.each(
    Object.entries({
      'texture and normal indices': `vt 0 0\nvn 0 0 1\n${withFaces((index, at) => `${index + 1}${['/9/8', '//7', '/-1', '/'][at]}`)}`,
      'negative indices': withFaces((index) => index - 5),
      'faces before their vertices': rows(fromOne(faces), 'f ') + rows(points, 'v '),
      'colours after the coordinates': obj({ points: points.map((point) => [...point, 1, 0.5, 0]), faces }),
      'continued lines': text.replace('f 1 2 3', 'f 1\\\n2 \\ \r\n \\\n3').replace('v 2.5 0', 'v 2.5\\\n0'),
      'groups, lines and materials': `mtllib v 1.mtl\no f 1 2 3\ng v\ns off\nvp 1\n${text}l 1 2 3\np 1\nusemtl f\n`,
      'a comment glued to a number': text.replaceAll('\n', '#v 1 2 3\n'),
      'a long preamble': `${'# words\n'.repeat(2000)}mtllib a.mtl\n${text}`,
    }),
  )('with %s', async (_, content) => expectModel(await read(content)));

  it('keeps unused vertices in their places', async () => {
    const model = { points: [[9, 9, 9], ...points], faces: fromOne(faces) };
    expectModel(await read(obj(model)), model);
  });

  it.each([
    [text.replace('f 2 1 5', 'f 2 1 6'), /line 7: vertex index 6 is out of range.*1 to 5/],
    [text.replace('f 2 1 5', 'f 2 0 5'), /line 7: vertex index 0/],
    [text.replace('f 2 1 5', 'f 2 -6 5'), /line 7: vertex index -6/],
    [text.replace('v 2.5 0 0', 'v2.5 0 0'), /line 2: "v2.5"/],
    [text.replace('v 0 0 0', 'v0 0 0'), /line 1: "v0"/],
    [text.slice(0, -3), /line 10: .*cut off/],
  ])('refuses %#', (content, message) => expectRefusal(read(content), message));

  it('names free-form surfaces', () =>
    expectRefusal(read('v 0 0 0\ncstype bspline\n'), /free-form/, 'unsupported-file'));
});
