// Writes models as VTK XML, 3MF, MNI and NPZ.
import { zipSync, zlibSync } from 'fflate';
import {
  base64,
  BINARY_FILES,
  bytesOf,
  fans,
  pack,
  PYRAMID,
  rows,
  TEXT_FILES,
  transposed,
} from './writers.js';

const endsOf = (lists) => lists.reduce((ends, list) => [...ends, (ends.at(-1) ?? 0) + list.length], []);

/** An LZ4 block that repeats nothing but runs of one byte. */
export function lz4(bytes) {
  const length = (value) =>
    value < 15 ? [] : [Array(Math.floor((value - 15) / 255)).fill(255), (value - 15) % 255];
  const out = [];
  let start = 0;
  for (let at = 1; at < bytes.length; at++) {
    let run = 0;
    while (at + run < bytes.length - 5 && bytes[at + run] === bytes[at - 1]) run++;
    if (run < 4) continue;
    const token = 16 * Math.min(15, at - start) + Math.min(15, run - 4);
    out.push(token, length(at - start), bytes.subarray(start, at), 1, 0, length(run - 4));
    start = at += run;
  }
  const rest = bytes.subarray(start);
  return bytesOf(out, 16 * Math.min(15, rest.length), length(rest.length), rest);
}

const crc32 = (bytes) => zipSync({ a: bytes }, { level: 0 }).subarray(14, 18);

/** An XZ stream of one stored LZMA2 chunk, of fewer than 100 bytes. */
export function xz(bytes) {
  const padded = (part) => bytesOf(part, new Uint8Array(-part.length & 3));
  const checked = (part) => bytesOf(part, crc32(part));
  const flags = bytesOf(0, 1);
  const header = checked(bytesOf(2, 0, 0x21, 1, 0, 0, 0, 0));
  const block = bytesOf(header, 1, pack('Uint16', bytes.length - 1, false), bytes, 0);
  const index = checked(padded(bytesOf(0, 1, block.length + 4, bytes.length)));
  const footer = bytesOf(pack('Uint32', index.length / 4 - 1), flags);
  return bytesOf(
    0xfd,
    '7zXZ',
    0,
    checked(flags),
    padded(block),
    crc32(bytes),
    index,
    crc32(footer),
    footer,
    'YZ',
  );
}

const COMPRESSORS = { ZLib: zlibSync, LZ4: lz4, LZMA: xz };

/** A piece with `types` is an unstructured grid, and its `extra` holds more arrays of whole numbers. */
export function vtkXml(
  pieces,
  { format = 'ascii', compressor = '', header = 'UInt32', littleEndian = true, isJoint = false } = {},
) {
  const appended = [];
  const packed = (type, values) =>
    pack(type.replace(/U?Int64/, 'BigInt64').replace('UInt', 'Uint'), values, littleEndian);
  const array = (name, type, list) => {
    const start = `<DataArray type="${type}" Name="${name}" NumberOfComponents="${name === 'Points' ? 3 : 1}"`;
    if (format === 'ascii') return `${start} format="ascii">\n${rows(list)}</DataArray>\n`;
    const data = packed(type, list);
    let parts = [packed(header, data.length), data];
    if (compressor) {
      const blocks = Array.from({ length: Math.ceil(data.length / 40) }, (_, at) =>
        COMPRESSORS[compressor](data.subarray(40 * at, 40 * at + 40)),
      );
      const sizes = blocks.map(({ length }) => length);
      parts = [packed(header, [blocks.length, 40, data.length % 40, sizes]), bytesOf(blocks)];
    }
    const encoded = isJoint ? base64(bytesOf(parts)) : parts.map(base64).join('');
    if (format === 'binary') return `${start} format="binary">\n${encoded}\n</DataArray>\n`;
    const offset = bytesOf(appended).length;
    appended.push(format === 'raw' ? parts : encoded);
    return `${start} format="appended" offset="${offset}"/>\n`;
  };
  const piece = ({ points, faces, types, extra = {}, section = types ? 'Cells' : 'Polys' }) =>
    `<Piece NumberOfPoints="${points.length}" NumberOf${section}="${faces.length}">\n` +
    `<PointData>${array('offsets', 'Int32', [[7]])}</PointData>\n<Points>${array('Points', 'Float64', points)}</Points>\n` +
    `<${section}>${array('connectivity', 'Int64', faces)}${array('offsets', 'Int32', [endsOf(faces)])}` +
    (types ? array('types', 'UInt8', [types]) : '') +
    Object.entries(extra)
      .map(([name, values]) => array(name, 'Int64', [values]))
      .join('') +
    `</${section}>\n</Piece>\n`;
  const kind = pieces[0].types ? 'UnstructuredGrid' : 'PolyData';
  return bytesOf(
    `<?xml version="1.0"?>\n<VTKFile type="${kind}" byte_order="${littleEndian ? 'Little' : 'Big'}Endian" header_type="${header}"`,
    compressor ? ` compressor="vtk${compressor}DataCompressor"` : '',
    `>\n<${kind}>\n${pieces.map(piece).join('')}</${kind}>\n`,
    appended.length > 0 ? [`<AppendedData encoding="${format}">\n _`, appended, '\n</AppendedData>\n'] : [],
    '</VTKFile>\n',
  );
}

export const zip = (files, level = 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, bytesOf(content)])), {
    level,
    mtime: 1e12,
  });

export const meshXml = ({ points, faces }) =>
  `<mesh><vertices>\n${points.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>\n`).join('')}</vertices>` +
  `<triangles>\n${fans(faces)
    .map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>\n`)
    .join('')}</triangles></mesh>`;

export const modelXml = (objects, build = '<item objectid="1"/>', unit = 'millimeter') =>
  `<?xml version="1.0"?>\n<model unit="${unit}"><resources>${objects}</resources><build>${build}</build></model>`;

export const threeMf = (model, others = {}, level = 6) =>
  zip(
    {
      ...others,
      '_rels/.rels':
        '<Relationships><Relationship Target="/3D/My%20Root.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
      '3D/my root.model': model,
    },
    level,
  );

export const mni = ({ points, faces }, colouring = 0) =>
  `P 0.3 0.3 0.4 10 1 ${points.length}\n${rows(points)}\n${rows(points.map(() => [0, 0, 1]))}\n${faces.length}\n` +
  `${colouring} ${rows([[0], faces, points][colouring].map(() => [1, 1, 1, 1]))}\n${rows([endsOf(faces)])}\n${rows(faces)}`;

export const binaryMni = ({ points, faces }, littleEndian = true) =>
  bytesOf(
    'p',
    pack('Float32', [0.3, 0.3, 0.4, 10, 1], littleEndian),
    pack('Int32', points.length, littleEndian),
    pack('Float32', [points, points], littleEndian),
    pack('Int32', [faces.length, 0, -1, endsOf(faces), faces], littleEndian),
  );

const DTYPES = {
  f4: 'Float32',
  f8: 'Float64',
  u1: 'Uint8',
  i2: 'Int16',
  i4: 'Int32',
  u8: 'BigUint64',
  i8: 'BigInt64',
};

export function npy(list, dtype = '<f8', isFortran = false) {
  const header = `{'descr': '${dtype}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${list.length}, ${list[0].length}), }\n`;
  const data = pack(DTYPES[dtype.slice(1)], isFortran ? transposed(list) : list, dtype[0] !== '>');
  return bytesOf(0x93, 'NUMPY', 1, 0, pack('Uint16', header.length), header, data);
}

export const npz = (arrays, level = 6) =>
  zip(
    Object.fromEntries(
      Object.entries(arrays).map(([name, list]) => [`${name}.npy`, Array.isArray(list) ? npy(list) : list]),
    ),
    level,
  );

const asGrid = { ...PYRAMID, types: [9, 5, 5, 5, 5] };
const pyramidModel = modelXml(`<object id="1">${meshXml(PYRAMID)}</object>`);

/** The pyramid in every format. */
export const ALL_TEXT_FILES = {
  ...TEXT_FILES,
  'a.vtp': new TextDecoder().decode(vtkXml([PYRAMID])),
  'mni.obj': mni(PYRAMID),
};

export const ALL_BINARY_FILES = {
  ...BINARY_FILES,
  'b.vtp': vtkXml([PYRAMID], { format: 'base64', compressor: 'ZLib' }),
  'b.vtu': vtkXml([asGrid], { format: 'raw', header: 'UInt64' }),
  'c.vtu': vtkXml([asGrid], { format: 'raw', compressor: 'LZ4' }),
  'a.3mf': threeMf(pyramidModel),
  'b.3mf': threeMf(pyramidModel, {}, 0),
  'binary-mni.obj': binaryMni(PYRAMID),
  'a.npz': npz({ V: PYRAMID.points, F: fans(PYRAMID.faces) }),
  'b.npz': npz({ V: PYRAMID.points, F: fans(PYRAMID.faces) }, 0),
};
