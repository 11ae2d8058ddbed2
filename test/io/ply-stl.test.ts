import { describe, expect, it } from 'vitest';
import { expectModel, expectRefusal, expectShape, read } from './reading.js';
import { binaryPly, binaryStl, bytesOf, counted, pack, ply, PYRAMID, rows, stl } from './writers.js';

const { points, faces } = PYRAMID;

describe('PLY', () => {
  /** Each element is [its header lines, its records]; each record is a list of [DataView type, values]. */
  function write(format, elements, lineEnd = '\n') {
    const header = [
      'ply',
      `format ${format} 1.0`,
      'comment end_header',
      'obj_info 1',
      ...elements.flatMap(([lines]) => lines),
      'end_header',
      '',
    ];
    const records = elements.flatMap(([, list]) => list);
    if (format === 'ascii')
      return header.join(lineEnd) + rows(records.map((record) => record.flatMap(([, values]) => values)));
    return [
      header.join(lineEnd),
      records.flat().map(([type, values]) => pack(type, values, format.includes('little'))),
    ];
  }
  const vertexElement = [
    [
      'element vertex 5',
      'property uchar red',
      'property double z',
      'property list uchar short near',
      'property float32 x',
      'property float y',
      'property float quality',
    ],
    points.map(([x, y, z]) => [
      ['Uint8', 10],
      ['Float64', z],
      ['Uint8', 2],
      ['Int16', [1, 2]],
      ['Float32', [x, y, NaN]],
    ]),
  ];
  const faceElement = [
    [
      'element face 5',
      'property list uchar float texcoord',
      'property list int ushort vertex_index',
      'property char flag',
    ],
    faces.map((face) => [
      ['Uint8', 1],
      ['Float32', 0.5],
      ['Int32', face.length],
      ['Uint16', face],
      ['Int8', -1],
    ]),
  ];
  const edgeElement = [
    ['element edge 1', 'property int from', 'property int to', 'element nothing 99999999999'],
    [[['Int32', [0, 1]]]],
  ];

  describe.each(['ascii', 'binary_little_endian', 'binary_big_endian'])('%s', (format) => {
    it.each(['\n', '\r\n', '\r'])(
      'takes elements and properties in any order, with %j in the header',
      async (lineEnd) => {
        expectModel(await read(write(format, [vertexElement, edgeElement, faceElement], lineEnd)));
        expectModel(await read(write(format, [edgeElement, faceElement, vertexElement], lineEnd)));
      },
    );

    it('turns strips into triangles that face one way', async () => {
      const strips = [
        ['element tristrips 1', 'property list int int vertex_indices'],
        [[['Int32', [9, 0, 1, 3, 2, 4, -1, 1, 0, 4]]]],
      ];
      expectModel(await read(write(format, [vertexElement, strips])), {
        points,
        faces: [
          [0, 1, 3],
          [3, 1, 2],
          [3, 2, 4],
          [1, 0, 4],
        ],
      });
    });

    it('refuses a header that claims too much', () =>
      expectRefusal(
        read(write(format, [vertexElement, [faceElement[0].with(0, 'element face 3000000000'), []]])),
        /claims 3000000000 of "face"/,
      ));
  });

  it('takes text with no regard for lines', async () =>
    expectModel(
      await read(ply(PYRAMID).replace(/(?<=end_header\n)[^]*/, [points, counted(faces)].flat(2).join(' '))),
    ));

  it.each([
    [binaryPly({ points, faces: [[0, 1, 5]] }), /byte \d+: vertex index 5 is out of range/],
    [binaryPly({ points: points.with(3, [0, NaN, 0]), faces }), /vertex 3: a coordinate is NaN/],
    [binaryPly(PYRAMID).subarray(0, -3), /cut off/],
    [ply(PYRAMID).replace('3 1 0 4', '3 1 0 7'), /line 16: vertex index 7/],
    [ply(PYRAMID).replace('float y', 'real y'), /line 5: "real" is not a type/],
    [ply(PYRAMID).slice(0, 60), /no "end_header"/],
  ])('refuses %#', (content, message) => expectRefusal(read(content), message));

  it('names a point cloud', () =>
    expectRefusal(read(write('ascii', [vertexElement])), /5 points but no faces/, 'invalid-mesh'));
});

describe('STL', () => {
  const text = stl(PYRAMID);

  it.each(
    Object.entries({
      'a binary title that starts with "solid"': binaryStl(PYRAMID, { title: 'solid facet normal endsolid' }),
      'a binary title like another format': binaryStl(PYRAMID, { title: 'OFF 1 2 3' }),
      'bytes after the facets': bytesOf(binaryStl(PYRAMID, { title: 'solid' }), 'end\n'),
      'fifty zeros after the facets': bytesOf(binaryStl(PYRAMID), new Uint8Array(50)),
      'keywords in the name': text.replaceAll('model', 'vertex facet end'),
      'no name': text.replaceAll(' model', ''),
      'everything on one line': text.replaceAll('\n', ' '),
      'normals that are not numbers': text.replaceAll('normal 0 0 0', 'normal nan -1.#IND00 inf'),
      '"end loop" and "end facet"': text.replace(/end(?=loop|facet|solid)/g, 'end '),
      'two solids': text.replace('endfacet\n', 'endfacet\nendsolid\nsolid second\n'),
    }),
  )('with %s', async (_, content) => expectShape(await read(content)));

  it.each([0, 4])('reads every facet when the header counts %i', async (count) => {
    const mesh = await read(binaryStl(PYRAMID, { count }), 'a.stl');
    expectShape(mesh);
    expect(mesh.notes).toEqual([`The header counts ${count} triangles; all 6 in the file were read.`]);
  });

  it('notes a missing "endsolid"', async () =>
    expect((await read(text.replace('endsolid model\n', ''))).notes).toEqual([
      expect.stringContaining('cut off'),
    ]));

  it.each([
    [binaryStl(PYRAMID, { count: 2 ** 32 - 1 }), /byte 80: the file claims 4294967295 triangles/],
    [binaryStl(PYRAMID, { title: 'solid' }).subarray(0, 200), /claims 6 triangles.*cut off/],
    [text.slice(0, text.lastIndexOf(' endloop')), /cut off/],
    [text.slice(0, text.lastIndexOf('outer')), /cut off/],
    [text.replace('  vertex 2.5 0 0\n', ''), /line 6: a facet has only 2/],
  ])('refuses %#', (content, message) => expectRefusal(read(content, 'a.stl'), message));
});
