import draco from 'draco3dgltf';
import { describe, expect, it, vi } from 'vitest';
import { LIMITS, readMesh } from '../../src/index.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { torus } from '../support/shapes.js';
import { dracoGlb, meshoptGlb } from './compressed-gltf.js';
import { expectModel, expectRefusal, read } from './reading.js';
import { bytesOf, fans, glb, gltf, gltfParts, pack, PYRAMID } from './writers.js';

const { points, faces } = PYRAMID;

/** Reads the pyramid after `change(json, addView)`. */
function readChanged(change) {
  const parts = gltfParts(PYRAMID);
  change(parts.json, (bytes, byteStride = undefined) => {
    const bufferView =
      parts.json.bufferViews.push({
        buffer: 0,
        byteOffset: parts.binary.length,
        byteLength: bytes.length,
        byteStride,
      }) - 1;
    parts.binary = bytesOf(parts.binary, bytes);
    return bufferView;
  });
  return read(glb(parts), 'a.glb');
}

describe('accessors', () => {
  it('may be interleaved', async () =>
    expectModel(
      await readChanged((json, addView) => {
        const bufferView = addView(
          pack(
            'Float32',
            points.map((point) => [9, point, 9]),
          ),
          20,
        );
        Object.assign(json.accessors[0], { bufferView, byteOffset: 4 });
      }),
    ));

  it('may be quantized', async () => {
    const mesh = await readChanged((json, addView) => {
      const bufferView = addView(
        pack(
          'Int16',
          points.map((point) => [point.map((value) => 400 * value), 0]),
        ),
        8,
      );
      Object.assign(json.accessors[0], { bufferView, componentType: 5122, normalized: true });
      json.nodes[0].scale = Array(3).fill(32767 / 400);
    });
    points.flat().forEach((value, at) => expect(mesh.positions[at]).toBeCloseTo(value, 12));
  });

  it.each([0, undefined])('may be sparse, over the view %s', async (bufferView) => {
    const mesh = await readChanged((json, addView) => {
      const indices = { bufferView: addView(pack('Uint8', [1, 4, 0, 0])), componentType: 5121 };
      Object.assign(json.accessors[0], {
        bufferView,
        sparse: { count: 2, indices, values: { bufferView: addView(pack('Float32', [1, 2, 3, 4, 5, 6])) } },
      });
    });
    const base = bufferView === 0 ? points : points.map(() => [0, 0, 0]);
    expectModel(mesh, { points: base.with(1, [1, 2, 3]).with(4, [4, 5, 6]), faces });
  });

  it.each([
    [
      5,
      [
        [0, 1, 2],
        [1, 3, 2],
        [2, 3, 4],
      ],
    ],
    [
      6,
      [
        [0, 1, 2],
        [0, 2, 3],
        [0, 3, 4],
      ],
    ],
    [4, [[0, 1, 2]]],
  ])('need no indices in mode %i', async (mode, expected) =>
    expectModel(
      await readChanged((json) => (json.meshes[0].primitives = [{ attributes: { POSITION: 0 }, mode }])),
      { points, faces: expected },
    ),
  );
});

describe('the scene', () => {
  it('applies nested transforms, shear too, to each instance', async () => {
    const mesh = await readChanged((json) => {
      const shear = [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1];
      json.nodes.push(
        { matrix: shear, children: [2] },
        { mesh: 0, translation: [1, 0, 0], rotation: [0.5, 0.5, 0.5, 0.5], scale: [2, 1, 1] },
      );
      Object.assign(json, { scene: 1, scenes: [{ nodes: [0] }, { nodes: [0, 1] }] });
    });
    const moved = points.map(([x, y, z]) => [z + 1 + 2 * x, 2 * x, y + 7]);
    expectModel(mesh, {
      points: [...points, ...moved],
      faces: [...faces, ...faces.map((face) => face.map((index) => index + 5))],
    });
  });

  it('keeps mirrored faces turned outwards', async () => {
    const mesh = await readChanged((json) => (json.nodes[0].scale = [-1, 1, 1]));
    expect([...mesh.triangles]).toEqual(fans(faces).flatMap(([a, b, c]) => [a, c, b]));
  });

  it('may be missing, as may the nodes', async () => {
    expectModel(await readChanged((json) => delete json.scenes));
    expectModel(await readChanged((json) => Object.assign(json, { scenes: undefined, nodes: undefined })));
  });

  it('is read whatever is wrong with textures, extensions and unused buffers', async () =>
    expectModel(
      await readChanged((json) => {
        Object.assign(json, {
          images: [{ uri: 'missing.png' }],
          materials: [null],
          extensionsRequired: ['VENDOR_unknown'],
        });
        json.buffers.push({ uri: 'missing.bin', byteLength: 4 });
        Object.assign(json.meshes[0].primitives[0], { material: 7, attributes: { POSITION: 0, NORMAL: 99 } });
      }),
    ));

  const chain = (length, children) =>
    Array.from({ length }, (_, at) => (at + 1 < length ? { children: children(at + 1) } : { mesh: 0 }));

  it.each([
    [(json) => (json.nodes[0].children = [0]), /nodes\[0\]: the nodes do not form a tree/, 'malformed-file'],
    [(json) => (json.nodes = chain(40, (next) => [next, next])), /do not form a tree/, 'malformed-file'],
    [
      (json) => (json.nodes = chain(LIMITS.nesting + 1, (next) => [next])),
      /levels of nesting/,
      'limit-exceeded',
    ],
    [
      (json) => (json.accessors[0].count = 1e6),
      /accessors\[0\]: the file claims 1000000 values/,
      'malformed-file',
    ],
    [(json) => (json.accessors[0].count = 1e9), /20,000,000 vertices/, 'limit-exceeded'],
    [(json) => (json.accessors[0].count = 4), /meshes\[0\]: face 2: vertex index 4/, 'malformed-file'],
    [(json) => delete json.accessors[0].bufferView, /has no data/, 'unsupported-file'],
    [(json) => (json.asset.version = '1.0'), /convert it to glTF 2/, 'unsupported-file'],
  ])('is refused in case %#', (change, message, code) => expectRefusal(readChanged(change), message, code));
});

describe('buffers in other files', () => {
  const parts = gltfParts(PYRAMID);

  it.each([
    ['my%20data.bin', 'my data.bin'],
    ['100%.bin', '100%.bin'],
    ['a%20b.bin', 'a%20b.bin'],
    ['./x/../data\\a.bin', 'data/a.bin'],
  ])('finds %s', async (uri, path) =>
    expectModel(await read(gltf(parts, uri), 'a.gltf', { [path]: parts.binary })),
  );

  it.each([
    '../a.bin',
    'x/../../a.bin',
    '%2e%2e%2fa.bin',
    '..\\a.bin',
    '/a.bin',
    'C:\\a.bin',
    'file:///a.bin',
    'https://example.invalid/a.bin',
    '//example.invalid/a.bin',
    'a%00.bin',
  ])('never asks for %s', async (uri) => {
    const readSibling = vi.fn();
    await expectRefusal(
      readMesh(bytesOf(gltf(parts, uri)), { readSibling }),
      /outside its own folder/,
      'unsupported-file',
    );
    expect(readSibling).not.toHaveBeenCalled();
  });

  it('names the file that it needs', async () => {
    await expectRefusal(
      read(gltf(parts, 'a.bin')),
      /needs the file "a\.bin".*no such file/,
      'unreadable-file',
    );
    await expectRefusal(readMesh(bytesOf(gltf(parts, 'a.bin'))), /readSibling/, 'unreadable-file');
  });
});

describe('compression', () => {
  const mesh = torus(24, 8);

  it('by Draco', async () => {
    const decoded = await read(await dracoGlb(mesh, await draco.createEncoderModule()));
    expect([decoded.positions.length, decoded.triangles.length]).toEqual([
      mesh.positions.length,
      mesh.triangles.length,
    ]);
    expect(meshArea(decoded) / meshArea(mesh)).toBeCloseTo(1, 3);
  });

  it('by Draco, of quantized positions', async () => {
    const positions = Int16Array.from(mesh.positions, (value) => Math.round((32767 * value) / 2));
    const decoded = await read(await dracoGlb({ ...mesh, positions }, await draco.createEncoderModule()));
    expect(meshArea(decoded) / meshArea(mesh)).toBeCloseTo(1 / 4, 3);
  });

  it('by meshopt', async () => {
    const decoded = await read(await meshoptGlb(mesh));
    expect(decoded.positions).toEqual(mesh.positions.map(Math.fround));
    expect(meshArea(decoded) / meshArea(mesh)).toBeCloseTo(1, 6);
  });
});
