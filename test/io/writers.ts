// Writes a model ({ points, faces }, as nested lists) in each format, with the choices that its specification leaves open.
import { gzipSync, zlibSync } from 'fflate';

/** A square pyramid: one quad and four triangles. */
export const PYRAMID = {
  points: [
    [0, 0, 0],
    [2.5, 0, 0],
    [2.5, 2.5, 0],
    [0, 2.5, 0],
    [1.25, 1.25, -3.75],
  ],
  faces: [
    [0, 1, 2, 3],
    [1, 0, 4],
    [2, 1, 4],
    [3, 2, 4],
    [0, 3, 4],
  ],
};

export const fans = (faces) =>
  faces.flatMap((face) => face.slice(2).map((corner, at) => [face[0], face[at + 1], corner]));

export const triangulated = ({ points, faces }) => ({ points, faces: fans(faces) });

export const rows = (list, prefix = '') => list.map((row) => `${prefix}${row.join(' ')}\n`).join('');

export const counted = (faces) => faces.map((face) => [face.length, ...face]);

export const fromOne = (faces) => faces.map((face) => face.map((index) => index + 1));

export const transposed = (list) => list[0].map((_, column) => list.map((row) => row[column]));

/** Joins text, bytes and lists of bytes, at any depth. */
export function bytesOf(...parts) {
  const pieces = parts
    .flat(Infinity)
    .map((part) =>
      typeof part === 'string' ? new TextEncoder().encode(part) : typeof part === 'number' ? [part] : part,
    );
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** `type` is as in DataView's setters: Float32, Uint8, BigInt64 and so on. */
export function pack(type, values, littleEndian = true) {
  const size = Number(/\d+/.exec(type)[0]) / 8;
  const flat = [values].flat(Infinity);
  const view = new DataView(new ArrayBuffer(size * flat.length));
  flat.forEach((value, at) =>
    view[`set${type}`](size * at, type.startsWith('Big') ? BigInt(value) : value, littleEndian),
  );
  return new Uint8Array(view.buffer);
}

export const base64 = (bytes) => btoa(String.fromCharCode(...bytes));

export const off = ({ points, faces }) =>
  `OFF\n${points.length} ${faces.length} 0\n${rows(points)}${rows(counted(faces))}`;

export const binaryOff = ({ points, faces }, littleEndian = false) =>
  bytesOf(
    'OFF BINARY\n',
    pack('Int32', [points.length, faces.length, 0], littleEndian),
    pack('Float32', points, littleEndian),
    faces.map((face) => [
      pack('Int32', [face.length, face, 3], littleEndian),
      pack('Float32', [1, 0, 0], littleEndian),
    ]),
  );

export const obj = ({ points, faces }) => rows(points, 'v ') + rows(fromOne(faces), 'f ');

const plyHeader = ({ points, faces }, format) =>
  `ply\nformat ${format} 1.0\nelement vertex ${points.length}\nproperty float x\nproperty float y\nproperty float z\n` +
  `element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header\n`;

export const ply = (model) => plyHeader(model, 'ascii') + rows(model.points) + rows(counted(model.faces));

export const binaryPly = (model, littleEndian = true) =>
  bytesOf(
    plyHeader(model, littleEndian ? 'binary_little_endian' : 'binary_big_endian'),
    pack('Float32', model.points, littleEndian),
    model.faces.map((face) => [face.length, pack('Int32', face, littleEndian)]),
  );

const facets = ({ points, faces }) => fans(faces).map((face) => face.map((index) => points[index]));

export const stl = (model) =>
  `solid model\n${facets(model)
    .map((corners) => `facet normal 0 0 0\n outer loop\n${rows(corners, '  vertex ')} endloop\nendfacet\n`)
    .join('')}endsolid model\n`;

export const binaryStl = (model, { title = '', count = facets(model).length } = {}) =>
  bytesOf(
    title.padEnd(80),
    pack('Uint32', count),
    facets(model).map((corners) => [pack('Float32', [0, 0, 1, corners]), 0, 0]),
  );

export function vtk(
  { points, faces },
  { binary = false, version = '4.2', section = 'POLYGONS', types = undefined, extra = '' } = {},
) {
  const data = (type, list) => (binary ? [pack(type, list, false), '\n'] : rows(list));
  const size = faces.flat().length;
  const offsets = faces.reduce((ends, face) => [...ends, ends.at(-1) + face.length], [0]);
  const keyword = types ? 'CELLS' : section;
  return bytesOf(
    `# vtk DataFile Version ${version}\nPOINTS 3 float make a title\n${binary ? 'BINARY' : 'ASCII'}\n`,
    `DATASET ${types ? 'UNSTRUCTURED_GRID' : 'POLYDATA'}\n${extra}POINTS ${points.length} double\n`,
    data('Float64', points),
    version === '5.1'
      ? [
          `${keyword} ${offsets.length} ${size}\nOFFSETS vtktypeint64\n`,
          data('BigInt64', [offsets]),
          'CONNECTIVITY vtktypeint32\n',
          data('Int32', faces),
        ]
      : [`${keyword} ${faces.length} ${size + faces.length}\n`, data('Int32', counted(faces))],
    types ? [`CELL_TYPES ${types.length}\n`, data('Int32', [types])] : [],
  );
}

export function gifti(
  { points, faces },
  { encoding = 'ASCII', endian = 'LittleEndian', order = 'RowMajorOrder', wrap = zlibSync } = {},
) {
  const array = (intent, type, list) => {
    const ordered = order === 'RowMajorOrder' ? list : transposed(list);
    const bytes = pack(type, ordered, endian === 'LittleEndian');
    const data =
      encoding === 'ASCII' ? rows(ordered) : base64(encoding.startsWith('GZip') ? wrap(bytes) : bytes);
    return (
      `<DataArray Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${type.toUpperCase()}" ArrayIndexingOrder="${order}"\n` +
      ` Dimensionality="2" Dim0="${list.length}" Dim1="3" Encoding="${encoding}" Endian="${endian}">\n` +
      `<MetaData><MD><Name><![CDATA[a > <Data>]]></Name></MD></MetaData>\n<Data>\n${data}</Data>\n</DataArray>\n`
    );
  };
  return `<?xml version="1.0"?>\n<!-- </GIFTI> -->\n<GIFTI Version="1.0">\n${array('TRIANGLE', 'Int32', fans(faces))}${array('POINTSET', 'Float32', points)}</GIFTI>\n`;
}

export const freeSurfer = ({ points, faces }, stamp = 'created by a test\n\n') =>
  bytesOf(
    [255, 255, 254],
    stamp,
    pack('Int32', [points.length, fans(faces).length], false),
    pack('Float32', points, false),
    pack('Int32', fans(faces), false),
  );

export function freeSurferQuads({ points, faces }, hasFloats) {
  const threeBytes = (values) => values.flat().map((value) => pack('Int32', value, false).subarray(1));
  const coordinates = hasFloats
    ? pack('Float32', points, false)
    : pack(
        'Int16',
        points.flat().map((value) => 100 * value),
        false,
      );
  return bytesOf(
    [255, 255, hasFloats ? 253 : 255],
    threeBytes([points.length, faces.length]),
    coordinates,
    threeBytes(faces),
  );
}

export const freeSurferText = ({ points, faces }) =>
  `#!ascii version of lh.white\n${points.length} ${fans(faces).length}\n${rows([...points, ...fans(faces)].map((row) => [...row, 0]))}`;

/** `variables` may hold matrices (lists of rows), text, structs (objects) and cells ({ cell: [...] }). */
export function mat(variables, { littleEndian = true, compress = false } = {}) {
  const words = (...values) => pack('Uint32', values, littleEndian);
  const element = (type, data) => {
    const isSmall = data.length > 0 && data.length <= 4;
    const tagged = bytesOf(isSmall ? words((data.length << 16) | type) : words(type, data.length), data);
    return bytesOf(tagged, new Uint8Array(-tagged.length & 7));
  };
  const matrix = (name, value) => {
    const whole = (arrayClass, shape, ...content) =>
      element(
        14,
        bytesOf(
          element(6, words(arrayClass, 0)),
          element(5, words(...shape)),
          element(1, bytesOf(name)),
          content,
        ),
      );
    if (typeof value === 'string') return whole(4, [1, value.length], element(16, bytesOf(value)));
    if (Array.isArray(value)) {
      const isSmallType = value.flat().every((number) => (number & 255) === number);
      const data = pack(isSmallType ? 'Uint8' : 'Float64', transposed(value), littleEndian);
      return whole(6, [value.length, value[0].length], element(isSmallType ? 2 : 9, data));
    }
    if (value.cell)
      return whole(
        1,
        [1, value.cell.length],
        value.cell.map((item) => matrix('', item)),
      );
    const names = bytesOf(Object.keys(value).map((field) => field.padEnd(32, '\0')));
    return whole(
      2,
      [1, 1],
      element(5, words(32)),
      element(1, names),
      Object.values(value).map((item) => matrix('', item)),
    );
  };
  const stored = Object.entries(variables).map(([name, value]) => {
    const plain = matrix(name, value);
    return compress ? [words(15, zlibSync(plain).length), zlibSync(plain)] : plain;
  });
  return bytesOf('MATLAB 5.0 MAT-file'.padEnd(124), pack('Uint16', [0x100, 0x4d49], littleEndian), stored);
}

export function tosca({ points, faces }, options = { compress: true }) {
  const [X, Y, Z] = transposed(points).map((axis) => axis.map((value) => [value]));
  return mat({ surface: { TRIV: fromOne(fans(faces)), X, Y, Z } }, options);
}

/** A glTF's JSON and its one buffer, for a test to change before `gltf` or `glb` stores them. */
export function gltfParts({ points, faces }) {
  const [positions, indices] = [pack('Float32', points), pack('Uint16', fans(faces))];
  const json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: points.length, type: 'VEC3' },
      { bufferView: 1, componentType: 5123, count: indices.length / 2, type: 'SCALAR' },
    ],
    bufferViews: [
      { buffer: 0, byteLength: positions.length },
      { buffer: 0, byteOffset: positions.length, byteLength: indices.length },
    ],
    buffers: [{ byteLength: positions.length + indices.length }],
  };
  return { json, binary: bytesOf(positions, indices) };
}

export const gltf = ({ json, binary }, uri = `data:application/octet-stream;base64,${base64(binary)}`) =>
  JSON.stringify({ ...json, buffers: [{ byteLength: binary.length, uri }] }, null, 1);

export function glb({ json, binary }) {
  const chunk = (type, data, filler) => [
    pack('Uint32', data.length + (-data.length & 3)),
    type,
    data,
    Array(-data.length & 3).fill(filler),
  ];
  const chunks = bytesOf(chunk('JSON', bytesOf(JSON.stringify(json)), 32), chunk('BIN\0', binary, 0));
  return bytesOf('glTF', pack('Uint32', [2, 12 + chunks.length]), chunks);
}

export const gzip = (content) => gzipSync(bytesOf(content), { mtime: 0 });

export const TEXT_FILES = {
  'a.off': off(PYRAMID),
  'a.obj': obj(PYRAMID),
  'a.ply': ply(PYRAMID),
  'a.stl': stl(PYRAMID),
  'a.vtk': new TextDecoder().decode(vtk(PYRAMID)),
  'a.gii': gifti(PYRAMID),
  'a.gltf': gltf(gltfParts(PYRAMID)),
  'lh.white.asc': freeSurferText(PYRAMID),
};

export const BINARY_FILES = {
  'b.off': binaryOff(PYRAMID),
  'b.ply': binaryPly(PYRAMID),
  'b.stl': binaryStl(PYRAMID),
  'b.vtk': vtk(PYRAMID, { binary: true }),
  'c.vtk': vtk(PYRAMID, { binary: true, version: '5.1', types: [9, 5, 5, 5, 5] }),
  'b.gii': gifti(PYRAMID, { encoding: 'GZipBase64Binary' }),
  'b.glb': glb(gltfParts(PYRAMID)),
  'b.mat': tosca(PYRAMID),
  'c.mat': tosca(PYRAMID, { compress: false }),
  'lh.white': freeSurfer(PYRAMID),
};
