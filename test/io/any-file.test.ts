import { deflateSync, gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { platform } from '../../src/platform/node.js';
import { isMeshFileName, LIMITS, readMesh } from '../../src/index.js';
import { Inflater } from '../../src/io/inflate.js';
import { ALL_BINARY_FILES, ALL_TEXT_FILES } from './container-writers.js';
import { expectModel, expectRefusal, expectShape, read } from './reading.js';
import { bytesOf, gzip, off, pack, PYRAMID } from './writers.js';

describe.each(Object.entries({ ...ALL_TEXT_FILES, ...ALL_BINARY_FILES }))('%s', (name, content) => {
  it('is read by its name, by a wrong one and by none', async () => {
    for (const given of [name, name.toUpperCase(), 'wrong.ply', 'wrong.mat', 'wrong.txt', undefined]) {
      (name.endsWith('.stl') ? expectShape : expectModel)(await read(content, given));
    }
  });

  it('is read when gzipped, once or twice', async () => {
    expectShape(await read(gzip(content), `${name}.gz`));
    expectShape(await read(gzip(gzip(content))));
  });

  it('is read from any view, which it neither changes nor keeps', async () => {
    const bytes = bytesOf(content);
    for (const offset of [0, 1, 4]) {
      const view = Buffer.from(bytesOf(Array(offset).fill(7), bytes, 7).buffer, offset, bytes.length);
      const mesh = await readMesh(view);
      expect(view.equals(bytes)).toBe(true);
      view.fill(0);
      expectShape(mesh);
      expect(mesh.positions.buffer.byteLength).toBe(mesh.positions.byteLength);
    }
    expectShape(await readMesh(bytes.buffer));
  });
});

describe('what is not a mesh', () => {
  it.each([
    ['', /^a\.off: line 1: the file is empty/, 'malformed-file'],
    [' \n# nothing\n', /empty/, 'malformed-file'],
    [
      'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n',
      /Git LFS pointer.*git lfs pull/,
      'unsupported-file',
    ],
    ['<!DOCTYPE html>\n<html></html>', /web page/, 'unsupported-file'],
    ['PK\x03\x04 archive', /ZIP/, 'unsupported-file'],
    ['<?xml version="1.0"?>\n<VTKFile type="ImageData">', /VTK XML/, 'unsupported-file'],
    ['{"name": "a package"}', /not glTF/, 'unsupported-file'],
    ['MATLAB 7.3 MAT-file'.padEnd(600), /v7\.3.*'-v7'/, 'unsupported-file'],
    ['OFF\n3 0 0\n0 0 0\n1 0 0\n0 1 0\n', /3 points but no faces/, 'invalid-mesh'],
    ['v 0 0 0\nv 1 0 0\n', /2 points but no faces/, 'invalid-mesh'],
  ])('%j', (content, message, code) => expectRefusal(read(content, 'a.off'), message, code));

  it('lists the formats when it knows none', () =>
    expectRefusal(read('Dear reader,', 'a.txt'), /none of OFF, OBJ/, 'unknown-format'));

  it('refuses a path in place of bytes', () => expectRefusal(readMesh('a.off'), /bytes/, 'invalid-option'));

  it('keeps control characters of names and content out of the message', () =>
    expectRefusal(
      read('v 0 \x7f\u009b[2J\u202e 0', 'a\n\x1b[31m.obj'),
      /^a\ufffd\ufffd\[31m\.obj: line 1: "\ufffd\ufffd\[2J\ufffd"/,
    ));
});

describe.each(['zlib', 'fflate'])('gzip through %s', (inflater) => {
  const choose = () => inflater === 'fflate' && vi.spyOn(platform, 'inflate').mockReturnValue(undefined);
  const text = off(PYRAMID);
  afterEach(() => vi.restoreAllMocks());

  it('joins several members', async () => {
    choose();
    expectModel(await read([gzip(text.slice(0, 30)), gzip(text.slice(30))]));
  });

  it('says when it is cut off', () => {
    choose();
    return expectRefusal(read(gzip(text).subarray(0, 40), 'a.off.gz'), /^a\.off\.gz: gzip: .*cut off/);
  });

  it('refuses at once a size past the limit', () => {
    choose();
    const bomb = gzipSync(new Uint8Array(5e6));
    bomb.set(pack('Uint32', LIMITS.unpackedBytes + 1), bomb.length - 4);
    return expectRefusal(read(bomb), /1,000,000,000 unpacked bytes/, 'limit-exceeded');
  });

  it('counts all streams of a file against the limit', async () => {
    choose();
    const bounded = new Inflater(1500);
    const packed = gzip(new Uint8Array(1000));
    expect(await bounded.inflate(packed, 'gzip')).toHaveLength(1000);
    await expectRefusal(
      bounded.inflate(deflateSync(new Uint8Array(1000)), 'zlib'),
      /unpacked bytes/,
      'limit-exceeded',
    );
  });
});

describe('limits', () => {
  it('refuses a file that is too long', () =>
    expectRefusal(read(new Uint8Array(LIMITS.fileBytes + 1)), /bytes in a file/, 'limit-exceeded'));

  it('refuses too many vertices from the header alone', () => {
    const bytes = new Uint8Array(5 * LIMITS.vertices);
    bytes.set(bytesOf(`OFF\n${LIMITS.vertices + 1} 1 0\n`));
    return expectRefusal(read(bytes), /20,000,000 vertices/, 'limit-exceeded');
  });
});

it('picks mesh files out of a folder by name', () => {
  const meshes = [
    'a.OFF',
    'x/a.ply.gz',
    'a.Stl',
    'a.glb',
    'a.vert',
    'a.surf.gii',
    'surf\\lh.pial',
    'rh.sphere.reg',
    'lh.white.asc',
    'a.mat',
    'a.vtp',
    'a.vtu.gz',
    'a.3MF',
    'a.npz',
  ];
  const others = [
    'a.bin',
    'a.tri',
    'a.mtl',
    'a.gz',
    'a.func.gii',
    'lh.thickness',
    'key.asc',
    'x/._a.obj',
    'a.obj/readme',
    'off',
  ];
  expect([...meshes, ...others].filter(isMeshFileName)).toEqual(meshes);
});
