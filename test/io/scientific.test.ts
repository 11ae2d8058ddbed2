import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../src/index.js';
import { expectModel, expectRefusal, read } from './reading.js';
import {
  counted,
  fans,
  freeSurfer,
  freeSurferQuads,
  fromOne,
  gifti,
  gzip,
  mat,
  pack,
  PYRAMID,
  rows,
  TEXT_FILES,
  tosca,
  transposed,
  vtk,
} from './writers.js';

const { points, faces } = PYRAMID;
const [V, F] = [points, fromOne(fans(faces))];

describe('VTK', () => {
  describe.each([false, true].flatMap((binary) => ['2.0', '5.1'].map((version) => ({ binary, version }))))(
    '%j',
    (form) => {
      it('reads polygons, after field data', async () =>
        expectModel(
          await read(
            vtk(PYRAMID, {
              ...form,
              extra: 'FIELD FieldData 2\nPOINTS 1 1 int\n7\nNames 1 1 string\nCELLS\n',
            }),
          ),
        ));

      it('reads strips', async () =>
        expectModel(
          await read(vtk({ points, faces: [[0, 1, 3, 2]] }, { ...form, section: 'TRIANGLE_STRIPS' })),
          {
            points,
            faces: [
              [0, 1, 3],
              [3, 1, 2],
            ],
          },
        ));

      it('reads every flat cell of an unstructured grid, and notes those of no known type', async () => {
        const cells = [
          [0],
          [0, 1],
          [1, 0, 4],
          [0, 1, 2, 3],
          [0, 1, 3, 2],
          [0, 1, 2, 3],
          [2, 1, 4],
          [3, 2, 4, 0, 0, 0],
          [0, 1, 2, 4],
        ];
        const mesh = await read(
          vtk({ points, faces: cells }, { ...form, types: [1, 3, 5, 9, 8, 7, 6, 22, 41] }),
        );
        expectModel(mesh, { points, faces: [faces[1], faces[0], faces[0], faces[0], faces[2], faces[3]] });
        expect(mesh.notes).toEqual([expect.stringMatching(/skipped: 1/)]);
      });

      it('says what to do if no cell is of a known type', () =>
        expectRefusal(
          read(vtk({ points, faces: [[0, 1, 2, 4]] }, { ...form, types: [41] })),
          /Extract Surface/,
          'unsupported-file',
        ));

      it('refuses a bad index', () =>
        expectRefusal(read(vtk({ points, faces: [[0, 1, 5]] }, form)), /face 0: vertex index 5/));
    },
  );

  it('needs no line end after binary data, and takes any title', async () => {
    const cells = (list) => pack('Int32', counted(list), false);
    const header = '# vtk DataFile Version 3.0\nDataset of mine\nBINARY\nDATASET POLYDATA\nPOINTS 5 float\n';
    expectModel(
      await read([
        header,
        pack('Float32', points, false),
        'LINES 1 3\n',
        cells([[0, 1]]),
        'POLYGONS 5 21\n',
        cells(faces),
      ]),
    );
  });

  it('reads a structured grid that is one point thick', async () => {
    const sheet = [0, 1, 3, 2].map((corner) => points[corner]);
    const text = `# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 1 2\nPOINTS 4 float ${rows(sheet)}`;
    expectModel(await read(text), { points: sheet, faces: [[0, 1, 3, 2]] });
  });

  it.each([
    ['POINTS 5', 'POINTS 5000000000', /claims 15000000000 numbers/],
    ['POLYGONS 5', 'POLYGONS 900000000', /claims 900000000 cells/],
    ['POINTS 5', 'POINTS 6', /"POLYGONS" is not a finite number/],
    ['POLYGONS 5', 'POLYGONS 4', /line 16: more numbers follow/],
  ])('refuses %s changed to %s', (from, to, message) =>
    expectRefusal(read(TEXT_FILES['a.vtk'].replace(from, to)), message),
  );
});

describe('GIFTI', () => {
  it.each(
    ['ASCII', 'Base64Binary', 'GZipBase64Binary'].flatMap((encoding) =>
      ['LittleEndian', 'BigEndian'].flatMap((endian) =>
        ['RowMajorOrder', 'ColumnMajorOrder'].map((order) => ({ encoding, endian, order })),
      ),
    ),
  )('%j', async (form) => expectModel(await read(gifti(PYRAMID, form))));

  it('takes text with a line per point as rows, as NiBabel does', async () =>
    expectModel(await read(gifti(PYRAMID).replaceAll('RowMajor', 'ColumnMajor'))));

  it('takes real gzip, and base 64 in lines', async () => {
    const text = gifti(PYRAMID, { encoding: 'GZipBase64Binary', wrap: gzip });
    expectModel(await read(text.replace(/(?<=<Data>\n.{10})/g, '\r\n  ')));
  });

  it('takes external data from its own folder only', async () => {
    const external = (path) =>
      gifti(PYRAMID).replace(
        /Encoding="ASCII"(?![^]*Encoding)/,
        `Encoding="ExternalFileBinary" ExternalFileName="${path}" ExternalFileOffset="3"`,
      );
    expectModel(await read(external('a.dat'), 'a.gii', { 'a.dat': ['abc', pack('Float32', points)] }));
    await expectRefusal(read(external('../a.dat')), /outside its own folder/, 'unsupported-file');
  });

  it('refuses what is not a whole surface', async () => {
    await expectRefusal(
      read(gifti(PYRAMID).replace('POINTSET', 'SHAPE')),
      /no coordinates.*\.surf\.gii/,
      'unsupported-file',
    );
    await expectRefusal(
      read(gifti(PYRAMID).replace('Dim0="5"', 'Dim0="5000000"')),
      /claims 15000000 numbers/,
    );
    await expectRefusal(read(gifti(PYRAMID).slice(0, -30)), /cut off/);
  });
});

describe('FreeSurfer', () => {
  it.each(['one line end\n', '\n\n'])('takes the stamp %j and a trailer', async (stamp) =>
    expectModel(await read([freeSurfer(PYRAMID, stamp), 'valid = 1  # volume info valid\n'])),
  );

  it.each([false, true])('reads quads, with floats: %s', async (hasFloats) =>
    expectModel(
      await read(
        freeSurferQuads(
          {
            points,
            faces: [
              [0, 1, 2, 3],
              [1, 2, 3, 4],
            ],
          },
          hasFloats,
        ),
      ),
      {
        points,
        faces: [
          [0, 1, 3],
          [2, 3, 1],
          [1, 2, 3],
          [1, 3, 4],
        ],
      },
    ),
  );

  it('tells values per vertex from a surface', () =>
    expectRefusal(
      read([255, 255, 255, pack('Int32', [2, 6, 1], false), pack('Float32', [1, 2], false)]),
      /values per vertex/,
      'unsupported-file',
    ));

  it('refuses a cut-off file', () =>
    expectRefusal(read(freeSurfer(PYRAMID).subarray(0, -1)), /claims 5 vertices and 6 faces/));
});

describe('MAT', () => {
  describe.each(
    [false, true].flatMap((compress) => [false, true].map((littleEndian) => ({ compress, littleEndian }))),
  )('%j', (form) => {
    it("reads TOSCA's struct", async () => expectModel(await read(tosca(PYRAMID, form))));

    it.each(
      Object.entries({
        'V and F among other things': { name: 'pyramid', t: [[1, 2, 3]], V, F },
        'VERT and TRIV, transposed': { VERT: transposed(V), TRIV: transposed(F) },
        'structs in a cell in a struct': {
          data: { note: 'x', shapes: { cell: ['y', { vertices: V, faces: F }] } },
        },
        'indices from 0': { v: V, f: fans(faces) },
        'quads padded with NaN': {
          Vertices: V,
          Faces: fromOne(faces).map((face) => [...face, NaN].slice(0, 4)),
        },
      }),
    )('reads %s', async (_, variables) => expectModel(await read(mat(variables, form))));
  });

  it('says which of several meshes it read', async () =>
    expect((await read(mat({ M: { V, F }, N: { V, F } }))).notes).toEqual([
      expect.stringMatching(/2 meshes.*M\.F/),
    ]));

  it('refuses what it cannot use', async () => {
    await expectRefusal(read(mat({ a: V, b: { c: F } })), /\("a", "b\.c"\).*V and F/, 'unsupported-file');
    await expectRefusal(read(mat({ V, F: F.with(2, [1, 2, 6]) })), /face 2: vertex index 6 .*1 to 5/);
    await expectRefusal(read(mat({ V, F: F.with(2, [1, 2, 2.5]) })), /face 2: vertex index 2.5/);
    await expectRefusal(read(mat({ X: [[1, 2]], Y: [[1, 2]], Z: [[1]], F })), /differ in length/);
    const deep = Array.from({ length: LIMITS.nesting }).reduce((inner) => ({ cell: [inner] }), V);
    await expectRefusal(read(mat({ deep })), /levels of nesting/, 'limit-exceeded');
  });
});

describe('.vert and .tri', () => {
  const [vert, tri] = [rows(V), rows(F)];

  it.each([
    ['folder/a.vert', vert, { 'a.tri': tri }],
    ['a.tri', tri, { 'a.vert': vert }],
    ['A.VERT', vert, { 'A.TRI': tri }],
    ['a.vert.gz', gzip(vert), { 'a.tri.gz': gzip(tri) }],
    ['commas.vert', vert.replaceAll(' ', ','), { 'commas.tri': `\ufeff${tri.replaceAll(' ', ', ')}` }],
    [
      'semicolons.vert',
      vert.replaceAll(' ', ';').replaceAll('.', ','),
      { 'semicolons.tri': tri.replaceAll(' ', ';') },
    ],
    ['matlab.vert', vert, { 'matlab.tri': tri.replace(/\d/g, '   $&.0000000e+00') }],
    ['zero.vert', vert, { 'zero.tri': rows(fans(faces)) }],
  ])('%s', async (name, content, siblings) => expectModel(await read(content, name, siblings)));

  it('names the half at fault', async () => {
    await expectRefusal(read(vert, 'a.vert'), /^a\.vert: it needs the file "a\.tri"/, 'unreadable-file');
    await expectRefusal(
      read(vert, 'a.vert', { 'a.tri': `${tri}1 2 6\n` }),
      /^a\.vert: a\.tri: line 7: vertex index 6/,
    );
  });
});
