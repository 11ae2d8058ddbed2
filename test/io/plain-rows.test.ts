// Long files take the bulk paths for runs of plain rows, and the general ones for the rows between.
import { expect, it } from 'vitest';
import { seededRandom } from '../../src/support/random.js';
import { expectRefusal, read } from './reading.js';
import { binaryPly, bytesOf, fromOne, mat, obj, off, pack, ply, rows, stl } from './writers.js';

const random = seededRandom(4);
const below = (end) => Math.floor(random() * end);
const spell = () => {
  const value = (random() - 0.5) * 10 ** below(6);
  if (below(3000) === 0) return [value.toPrecision(25), `${value.toFixed(3)}e-30`, `+${below(9)}`][below(3)];
  return [value.toFixed(below(11)), value.toExponential(below(19)), value.toPrecision(17)][below(3)];
};
const points = Array.from({ length: 9000 }, () => [spell(), spell(), spell()]);
const faces = Array.from({ length: 12_000 }, () => [below(9000), below(9000), below(9000)]);
const positions = Float64Array.from(points.flat(), Number);
const triangles = Uint32Array.from(faces.flat());

const FILES = {
  'a.off': off({ points, faces }),
  'shrec.off': `OFF\n9000 12000 0\n${rows(points)}${rows(fromOne(faces))}`,
  'a.obj': obj({ points, faces }).replace(/^f (\d+)/gm, 'f $1/7/7'),
  'a.ply': ply({ points, faces }),
};

const withOddLines = (text) =>
  text.replace(/\n/g, () => ['\n# note\n', ' # note\n', '\n\n', '\t\r\n', '\r'][below(4000)] ?? '\n');

function expectSame(mesh, expected = positions) {
  expect(expected.findIndex((value, at) => !Object.is(value, mesh.positions[at]))).toBe(-1);
  expect(triangles.findIndex((index, at) => index !== mesh.triangles[at])).toBe(-1);
  expect([mesh.positions.length, mesh.triangles.length]).toEqual([positions.length, triangles.length]);
}

it.each(Object.entries(FILES))('%s is read bit for bit', async (name, text) => {
  for (const form of [text, text.trimEnd(), text.replaceAll('\n', '\r\n'), withOddLines(text)]) {
    expectSame(await read(form, name));
  }
});

it.each(Object.entries(FILES))('%s names the line of a bad index deep within', async (name, text) => {
  const lines = text.split('\n');
  const line = lines.length - 500;
  for (const index of [9001, 2 ** 32 + 5]) {
    const damaged = lines.with(line - 1, lines[line - 1].replace(/\d+$/, index)).join('\n');
    await expectRefusal(read(damaged, name), `line ${line}: vertex index ${index} is out of range`);
  }
});

it('MAT is read bit for bit, and names a bad face deep within', async () => {
  const V = points.map((point) => point.map(Number));
  expectSame(await read(mat({ V, F: fromOne(faces) })));
  await expectRefusal(
    read(mat({ V, F: fromOne(faces).with(9876, [1, 2, 9001]) })),
    'face 9876: vertex index 9001',
  );
});

it('text STL is read bit for bit', async () => {
  const text = stl({ points, faces });
  const corners = Float64Array.from(
    faces.flat().flatMap((vertex) => points[vertex]),
    Number,
  );
  for (const form of [text, text.toUpperCase(), withOddLines(text)]) {
    const mesh = await read(form);
    expect(corners.findIndex((value, at) => !Object.is(value, mesh.positions[at]))).toBe(-1);
    expect(mesh.triangles.filter((vertex, at) => vertex === at)).toHaveLength(3 * faces.length);
  }
});

it.each([true, false])('binary PLY is read bit for bit, little-endian: %s', async (littleEndian) => {
  const plain = binaryPly({ points, faces }, littleEndian);
  expectSame(await read(plain), positions.map(Math.fround));

  const start = plain.length - 12 * points.length - 13 * faces.length;
  const header = new TextDecoder()
    .decode(plain.subarray(0, start))
    .replace('property float y', 'property uchar red\nproperty float y');
  const vertices = points.map(([x, ...rest]) => [
    pack('Float32', x, littleEndian),
    7,
    pack('Float32', rest, littleEndian),
  ]);
  expectSame(
    await read(bytesOf(header, vertices, plain.subarray(-13 * faces.length))),
    positions.map(Math.fround),
  );
});
