import { mkdirSync, readdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportResult, LIMITS, readMesh, sampleMesh, writeMesh } from '../../src/index.js';
import { folderCache, readMeshFile, writeAtomically } from '../../src/node/index.js';
import { folderWith } from '../cli/support/command.js';

const PAIR = { 'a/t.vert': '0 0 0\n1 0 0\n0 1 0\n', 'a/t.tri': '1 2 3\n' };

describe('readMeshFile', () => {
  it('reads side files, and tells which', async () => {
    const folder = folderWith(PAIR);
    const sideFiles = [];
    const mesh = await readMeshFile(join(folder, 'a/t.vert'), { onSideFile: (path) => sideFiles.push(path) });
    expect([...mesh.triangles]).toEqual([0, 1, 2]);
    expect(sideFiles).toEqual([join(folder, 'a/t.tri')]);
  });

  it.each(['ply', 'stl', 'off', 'glb'])(
    'gives a whole mesh from a %s file whose bytes it has freed',
    async (format) => {
      const mesh = sampleMesh('human-0');
      const bytes = format === 'glb' ? await exportResult(format, { mesh }) : writeMesh(mesh, format);
      const { positions, triangles } = await readMeshFile(
        join(folderWith({ [`a.${format}`]: bytes }), `a.${format}`),
      );
      const expected = await readMesh(bytes);
      expect(triangles).toHaveLength(mesh.triangles.length);
      expect(Buffer.from(positions.buffer).equals(Buffer.from(expected.positions.buffer))).toBe(true);
    },
  );

  it("follows a side file's link only to where the mesh itself lies", async () => {
    const folder = folderWith({ ...PAIR, 'stray/t.vert': PAIR['a/t.vert'] });
    mkdirSync(join(folder, 'links'));
    for (const link of ['links/t.vert', 'links/t.tri', 'stray/t.tri'])
      symlinkSync(`../a/${link.split('/')[1]}`, join(folder, link));
    expect((await readMeshFile(join(folder, 'links/t.vert'))).triangles).toHaveLength(3);
    await expect(readMeshFile(join(folder, 'stray/t.vert'))).rejects.toThrow("outside the mesh's folder");
  });

  it('names the file and the cause, with a stable code', async () => {
    const folder = folderWith({ 'huge.off': '' });
    truncateSync(join(folder, 'huge.off'), LIMITS.fileBytes + 1);
    const failure = (name) =>
      readMeshFile(join(folder, name)).catch(({ code, message }) => `${code} ${message}`);
    expect(await failure('gone.off')).toMatch(/^unreadable-file .*gone.off: no such file/);
    expect(await failure('.')).toMatch(/^unreadable-file .*: this is a folder/);
    expect(await failure('huge.off')).toMatch(/^limit-exceeded .*huge.off: /);
  });
});

describe('writeAtomically', () => {
  it('makes the folder, replaces the file, and leaves nothing else', async () => {
    const folder = join(folderWith(), 'new/deep');
    await writeAtomically(join(folder, 'x.txt'), 'first');
    await writeAtomically(join(folder, 'x.txt'), Buffer.from('second'));
    expect(readdirSync(folder)).toEqual(['x.txt']);
    expect(readFileSync(join(folder, 'x.txt'), 'utf8')).toBe('second');
  });

  it('cleans up after a failure', async () => {
    const folder = folderWith({ 'taken/x': '' });
    await expect(writeAtomically(join(folder, 'taken'), 'text')).rejects.toMatchObject({
      code: 'write-failed',
    });
    expect(readdirSync(folder)).toEqual(['taken']);
  });
});

it('folderCache returns what was set, and keeps every key in its folder', async () => {
  const folder = folderWith();
  const cache = folderCache(join(folder, 'cache'));
  expect(await cache.get('../key')).toBeUndefined();
  await cache.set('../key', Uint8Array.of(1, 2, 3));
  expect([...(await cache.get('../key'))]).toEqual([1, 2, 3]);
  expect(readdirSync(folder)).toEqual(['cache']);
});
