import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { expandInputs } from '../../src/cli/inputs.js';
import { readWeightFile } from '../../src/cli/value-files.js';
import { EXPORT_FORMATS, exportResult } from '../../src/index.js';
import { cube } from '../support/shapes.js';
import { folderWith } from './support/command.js';

const within = (folder, paths) => paths.map((path) => relative(folder, path));

describe('a folder walk', () => {
  it('passes over files of values and over results, but not over a damaged file', async () => {
    const gifti = (...intents) =>
      `<GIFTI>${intents.map((name) => `<DataArray Intent="NIFTI_INTENT_${name}"></DataArray>`).join('')}</GIFTI>`;
    const npz = await exportResult('npz', { mesh: cube() });
    const results = [...Object.values(EXPORT_FORMATS), '.spectrum.npz', '.region-0.stl'];
    const root = folderWith({
      'cube.npz': npz,
      'cut.gii': '<GIFTI>',
      'white.gii': gifti('POINTSET', 'TRIANGLE'),
      'thick.gii': gifti('SHAPE'),
      'empty.npz': zipSync({ 'notes.txt': Uint8Array.of(1) }),
      ...Object.fromEntries(results.map((suffix) => [`cube${suffix}`, npz])),
    });
    for (const word of [root, join(root, '*')]) {
      expect(within(root, await expandInputs([word]))).toEqual(['cube.npz', 'cut.gii', 'white.gii']);
    }
  });

  it('visits each real folder once, by its own path if it has one', async () => {
    const root = folderWith({ 'in/e/mesh.off': '', 'outside/far.off': '' });
    const names = [...'abcde'];
    for (const name of names) {
      mkdirSync(join(root, 'in', name), { recursive: true });
      for (const other of [...names, '../outside'])
        symlinkSync(`../${other}`, join(root, 'in', name, `to-${other.at(-1)}${other.length}`));
    }
    expect(within(root, await expandInputs([join(root, 'in')]))).toEqual([
      'in/a/to-e10/far.off',
      'in/e/mesh.off',
    ]);
    expect(within(root, await expandInputs([join(root, 'in/**/mesh.off')]))).toEqual(['in/e/mesh.off']);
  });
});

describe('a list', () => {
  const root = folderWith({ 'Bär 1.off': '', 'b.off': '', 'odd;': '' });
  const [a, b, odd] = ['Bär 1.off', 'b.off', 'odd;'].map((name) => join(root, name));
  const listed = (content) => {
    writeFileSync(join(root, 'list.txt'), content);
    return expandInputs([], join(root, 'list.txt'));
  };

  it.each([
    ['UTF-16', Buffer.from(`\ufeff${a}\r\n${b}\r\n`, 'utf16le')],
    ['Latin-1', Buffer.from(`${a}\n${b}`, 'latin1')],
    ['CR', `${a}\r${b}\r`],
    ['NUL', `${a}\0${b}\0`],
    ['quotes', `"${a}"\n'${b}'`],
    ['spare spaces and separators', `  ${a}\t\n \n;;\n"${b}",,`],
    ['a heading and comments', `File name\n${a}\n# later\n${b}`],
    ['backslashes', `${a}\n${b}`.replaceAll('/', '\\')],
  ])('may have %s', async (_, content) => expect(await listed(content)).toEqual([a, b]));

  it('keeps a name that exists as it stands, and one that does not exist', async () => {
    expect(await listed(`${odd}\n"gone.off"\nsample:human-0 `)).toEqual([odd, 'gone.off', 'sample:human-0']);
  });
});

describe('a weight file', () => {
  const root = folderWith({
    'v.csv': '"0,5";\r"1,5";\r',
    'e.csv': '0;1;0,5\n2;1;inf',
    'named.csv': 'value,to,from\n7,1,0',
    'xyz.txt': '0.5 1 2\n1 2 3',
  });

  it('gives vertices or edges', async () => {
    expect(await readWeightFile(join(root, 'v.csv'))).toEqual({ vertices: Float64Array.of(0.5, 1.5) });
    const { edges } = await readWeightFile(join(root, 'e.csv'));
    expect([edges(1, 0), edges(1, 2)]).toEqual([0.5, Infinity]);
    expect((await readWeightFile(join(root, 'named.csv'))).edges(0, 1)).toBe(7);
    await expect(readWeightFile(join(root, 'xyz.txt'))).rejects.toThrow(/xyz.txt: it holds 3 columns/);
  });
});
