import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../src/index.js';
import { holdsMesh } from '../../src/io/read-mesh.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { findPython } from '../support/python.js';
import { describeUnless } from '../support/shared.js';
import { binaryMni, meshXml, mni, modelXml, npy, npz, threeMf, vtkXml, zip } from './container-writers.js';
import { expectModel, expectRefusal, read, signedVolume } from './reading.js';
import { bytesOf, fans, fromOne, gifti, gzip, pack, PYRAMID, rows, transposed } from './writers.js';

const { points, faces } = PYRAMID;
const [V, F] = [points, fans(faces)];
const textOf = (bytes) => new TextDecoder().decode(bytes);

describe('VTK XML', () => {
  const forms = ['binary', 'base64', 'raw'].flatMap((format) =>
    ['', 'ZLib', 'LZ4', 'LZMA'].map((compressor) => ({ format, compressor })),
  );
  it.each(forms)('%j', async (form) => {
    expectModel(await read(vtkXml([PYRAMID], form)));
    const grid = { ...PYRAMID, types: [9, 5, 5, 7, 5] };
    expectModel(await read(vtkXml([grid], { ...form, header: 'UInt64', littleEndian: false })));
    expectModel(await read(vtkXml([grid], { ...form, isJoint: true })));
  });

  it('joins pieces, and reads strips', async () => {
    const mesh = await read(vtkXml([PYRAMID, { points, faces: [[0, 1, 3, 2]], section: 'Strips' }]));
    expectModel(mesh, { points: [...points, ...points], faces: [...faces, [5, 6, 8], [8, 6, 7]] });
  });

  it("finds the numbers before or after an array's information keys", async () => {
    const [text, key] = [textOf(vtkXml([PYRAMID])), '<InformationKey><Value>9</Value></InformationKey>'];
    expectModel(await read(text.replaceAll('"ascii">', `$&${key}`)));
    expectModel(await read(text.replaceAll('</DataArray>', `${key}$&`)));
  });

  it('reads a structured grid', async () => {
    const sheet = [0, 1, 3, 2].map((corner) => points[corner]);
    const text = `<VTKFile type="StructuredGrid"><StructuredGrid><Piece Extent="3 4 0 0 1 2"><Points><DataArray>${rows(sheet)}</DataArray></Points></Piece></StructuredGrid></VTKFile>`;
    expectModel(await read(text), { points: sheet, faces: [[0, 1, 3, 2]] });
  });

  it.each([
    ['NumberOfPoints="5"', 'NumberOfPoints="5000"', /claims 15000 numbers/, 'malformed-file'],
    ['NumberOfPoints="5"', 'NumberOfPoints="30000000"', /20,000,000 vertices/, 'limit-exceeded'],
    ['"connectivity"', '"other"', /polys\/connectivity is missing/, 'malformed-file'],
    ['4 7 10', '4 3 10', /do not rise/, 'malformed-file'],
    ['</VTKFile>', '', /cut off/, 'malformed-file'],
    ['"PolyData"', '"ImageData"', /"ImageData" is not a surface/, 'unsupported-file'],
    ['"PolyData"', '"PUnstructuredGrid"', /only lists other files/, 'unsupported-file'],
    ['<Points>', '<a>'.repeat(LIMITS.nesting), /levels of nesting/, 'limit-exceeded'],
  ])('refuses %s changed', (from, to, message, code) =>
    expectRefusal(read(textOf(vtkXml([PYRAMID])).replace(from, to)), message, code),
  );

  it.each(['ZLib', 'LZ4', 'LZMA'])(
    'holds %s blocks to their size, and that to the limit',
    async (compressor) => {
      const bytes = Buffer.from(vtkXml([PYRAMID], { format: 'raw', compressor }));
      const blockSize = bytes.indexOf(pack('Uint32', [3, 40, 0])) + 4;
      for (const size of [39, 41]) {
        bytes.writeUInt32LE(size, blockSize);
        await expectRefusal(read(bytes), /compressed data is damaged/);
      }
      bytes.writeUInt32LE(LIMITS.unpackedBytes + 1, blockSize);
      await expectRefusal(read(bytes), /unpacked bytes/, 'limit-exceeded');
    },
  );
});

describe('3MF', () => {
  const pyramid = `<object id="1">${meshXml(PYRAMID)}</object>`;
  const group = (id, ...components) =>
    `<object id="${id}"><components>${components.map((text) => `<component ${text}/>`).join('')}</components></object>`;

  it("applies a component's transform, then the item's", async () => {
    const turned = group(2, 'objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 0 0"', 'objectid="1"');
    const mesh = await read(
      threeMf(modelXml(pyramid + turned, '<item objectid="2" transform="2 0 0 0 1 0 0 0 1 0 0 7"/>')),
    );
    expectModel(mesh, {
      points: [...V.map(([x, y, z]) => [2 * (10 - y), x, z + 7]), ...V.map(([x, y, z]) => [2 * x, y, z + 7])],
      faces: [...F, ...F.map((face) => face.map((corner) => corner + 5))],
    });
  });

  it('keeps a mirrored copy right side out', async () => {
    const mesh = await read(
      threeMf(modelXml(pyramid, '<item objectid="1" transform="-1 0 0 0 1 0 0 0 1 0 0 0"/>')),
    );
    expect(signedVolume(mesh)).toBeCloseTo(2.5 ** 2 * 1.25);
  });

  it("finds objects in other model files, and takes them to the build's unit", async () => {
    const root = modelXml(group(1, 'p:path="/3D/a.model" objectid="1"'));
    const mesh = await read(threeMf(root, { '3D/a.model': modelXml(pyramid, '', 'centimeter') }));
    expectModel(mesh, { points: V.map((point) => point.map((value) => 10 * value)), faces });
  });

  it('leaves out supports, and objects that are not built', async () => {
    const others = `<object id="2" type="support">${meshXml(PYRAMID)}</object><object id="3">${meshXml(PYRAMID)}</object>`;
    const mesh = await read(threeMf(modelXml(pyramid + others, '<item objectid="1"/><item objectid="2"/>')));
    expectModel(mesh);
    expect(mesh.notes).toEqual([expect.stringMatching(/supports/)]);
  });

  it.each(
    Object.entries({
      'single quotes': (text) => text.replaceAll('"', "'"),
      'spaces around =': (text) => text.replaceAll('="', ' =\n" '),
      'attributes in another order': (text) => text.replace(/(x="[^"]*") (y="[^"]*")/g, '$2 p1="0" $1'),
      'closing tags': (text) => text.replace(/<(\w+)([^<>]*)\/>/g, '<$1$2></$1>'),
      'a namespace prefix': (text) => text.replace(/<(\/?)(?=\w)/g, '<$1m:'),
      comments: (text) => text.replace('<vertices>', '$&<!-- <vertex x="1"/> -->'),
      'decimal commas': (text) => text.replaceAll('.', ','),
      'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
      'no build': (text) => text.replace('<item objectid="1"/>', ''),
    }),
  )('takes %s', async (_, change) => expectModel(await read(threeMf(change(modelXml(pyramid))))));

  it.each([
    [pyramid.replace('v3="4"', 'v3="5"'), /root\.model": line 11: vertex index 5/, 'malformed-file'],
    [pyramid.replace(' z="0"', ''), /line 3: a vertex has no z/, 'malformed-file'],
    [pyramid.replace('</mesh>', '<b:beamlattice/>$&'), /beamlattice/, 'unsupported-file'],
    [group(1, 'objectid="9"'), /object "9": .*does not exist/, 'malformed-file'],
    [group(1, 'objectid="1"'), /contains itself/, 'malformed-file'],
    [group(1, 'objectid="1" transform="1 0 0"'), /twelve numbers/, 'malformed-file'],
  ])('refuses bad objects: %#', (objects, message, code) =>
    expectRefusal(read(threeMf(modelXml(objects))), message, code),
  );

  it('refuses components that are too deep, or stand for too much', async () => {
    const chain = (length, copies) => {
      const links = Array.from({ length }, (_, at) =>
        group(at + 2, ...Array(copies).fill(`objectid="${at + 1}"`)),
      );
      return read(threeMf(modelXml(pyramid + links.join(''), `<item objectid="${length + 1}"/>`)));
    };
    expect(meshArea(await chain(3, 2))).toBeCloseTo(8 * meshArea(await chain(200, 1)));
    await expectRefusal(chain(LIMITS.nesting, 1), /levels of nesting/, 'limit-exceeded');
    await expectRefusal(chain(60, 2), /20,000,000 vertices/, 'limit-exceeded');
  });
});

describe('ZIP', () => {
  const changed = (offset, value) => {
    const bytes = Buffer.from(npz({ V, F }));
    bytes.writeUInt32LE(value, bytes.indexOf('PK\x01\x02') + offset);
    return read(bytes);
  };

  it('refuses a size past the limit', () =>
    expectRefusal(changed(24, LIMITS.unpackedBytes + 1), /unpacked bytes/, 'limit-exceeded'));
  it('verifies checksums', () => expectRefusal(changed(16, 1), /damaged/));
  it('says when it is cut off', () => expectRefusal(read(npz({ V, F }).subarray(0, -30)), /cut off/));

  it.each([
    ['a.usdc', /USDZ.*Blender/],
    ['a.obj', /ZIP archive; unpack/],
  ])('names an archive of %s', (name, message) =>
    expectRefusal(read(zip({ [name]: 'v' })), message, 'unsupported-file'),
  );
});

describe('MNI', () => {
  it.each([0, 1, 2])('reads text with colouring %i', async (colouring) =>
    expectModel(await read(mni(PYRAMID, colouring), 'a.obj')),
  );
  it('reads big-endian bytes', async () => expectModel(await read(binaryMni(PYRAMID, false), 'a.obj')));
  it('refuses a cut-off file', () => expectRefusal(read(mni(PYRAMID).slice(0, -6)), /cut off/));
});

describe('NPZ', () => {
  it.each(
    Object.entries({
      'other types': { vertices: npy(V, '>f4'), faces: npy(F, '|u1') },
      'Fortran order': { V: npy(V, '<f4', true), F: npy(F, '<i8', true) },
      'transposed arrays': { VERT: transposed(V), TRIV: npy(transposed(F), '>i2', true) },
      'arrays without names': { arr_0: npy(F, '<u8'), arr_1: V },
      'other arrays, of any kind': { notes: bytesOf('not an array'), 'mesh/v': V, 'mesh/f': F },
      'indices that can only count from 1': { V, F: fromOne(F) },
    }),
  )('reads %s', async (_, arrays) => expectModel(await read(npz(arrays))));

  it('counts from 0 where it can', async () =>
    expectModel(await read(npz({ V: [[9, 9, 9], ...V], F: fromOne(F) })), {
      points: [[9, 9, 9], ...V],
      faces: fromOne(F),
    }));

  it('names the arrays when they are no mesh', () =>
    expectRefusal(read(npz({ evals: V, mass: F })), /"evals", "mass".*savez/, 'unsupported-file'));
});

const python = findPython();
describeUnless(!python && 'there is no Python with NumPy', 'what NumPy writes', () => {
  it('is read in every common type and order', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'npz-'));
    const script = `
import numpy as np
V, F = np.array(${JSON.stringify(V)}), np.array(${JSON.stringify(F)})
for at, (v, f) in enumerate([('f2', 'i1'), ('f4', 'u2'), ('>f4', '>i4'), ('f8', 'i8'), ('f8', 'u8'), ('f8', 'f8')]):
    np.savez(f'a{at}', V=V.astype(v), F=F.astype(f, order='F'), label='a pyramid', p=np.array([{}]))
    np.savez_compressed(f'b{at}', V.astype(v, order='F'), F.astype(f))
np.savez('c', verts=V[None], faces=F[None])
np.savez('d', x=V[:, 0], y=V[:, 1], z=V[:, 2], tri=F.T)`;
    expect(spawnSync(python, ['-c', script], { cwd: folder }).status).toBe(0);
    const files = readdirSync(folder).map((name) => readFileSync(join(folder, name)));
    rmSync(folder, { recursive: true });
    expect(files).toHaveLength(14);
    for (const file of files) expectModel(await read(file));
  });
});

it('tells GIFTI and NPZ files that hold no mesh, and passes damaged ones on', async () => {
  const values = gifti(PYRAMID).replace('POINTSET', 'SHAPE');
  const files = [
    ['a.gii', gifti(PYRAMID), true],
    ['a.gii.gz', gzip(values), false],
    ['a.gii', values.slice(0, -20), true],
    ['a.npz', npz({ V, F }), true],
    ['a.NPZ', npz({ V, mass: F }), false],
    ['a.npz', 'PK', true],
    ['a.off', '', true],
  ];
  for (const [name, content, expected] of files)
    expect(await holdsMesh(bytesOf(content), name)).toBe(expected);
});
