import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lab, rgb } from 'd3';
import fc from 'fast-check';
import Papa from 'papaparse';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  detectionJson,
  EXPORT_FORMATS,
  exportResult,
  parseDetection,
  readMesh,
  regionColor,
  regionMesh,
  writeMesh,
} from '../../src/index.js';
import { toCsv } from '../../src/support/csv.js';
import { cube, grid, mapPositions, meshOf } from '../support/shapes.js';
import { analysedAnimal, text } from './support.js';

const stored = (suffix) => readFileSync(join(import.meta.dirname, `../stored/v1/square${suffix}`));

let content;
beforeAll(async () => {
  content = await analysedAnimal();
});

describe('exportResult', () => {
  it.each(Object.keys(EXPORT_FORMATS))(
    'writes %s with its version, and the same bytes every time',
    async (format) => {
      const before = structuredClone(content);
      const bytes = await exportResult(format, content);
      expect(text(bytes)).toContain('formatVersion');
      expect(Buffer.from(await exportResult(format, content)).equals(bytes)).toBe(true);
      expect(content).toEqual(before);
    },
  );

  it.each(['ply', 'vtk', 'mat'])('writes %s that readMesh opens as the same mesh', async (format) => {
    expect(await readMesh(await exportResult(format, content))).toMatchObject(content.mesh);
  });

  it.each([
    ['toString', () => content, /no export format "toString"/],
    ['csv', () => ({ mesh: cube() }), /Pass a detection/],
    ['ply', () => ({ ...content, mesh: cube() }), /detection.labels has \d+ values where this mesh needs 8/],
    ['npz', () => ({ mesh: cube(), fields: { short: [1] } }), /fields.short has 1 values/],
    [
      'vtk',
      () => ({ ...content, fields: { 'two\nlines': content.fields.height } }),
      /cannot be named "two\\nlines"/,
    ],
    ['mat', () => ({ ...content, fields: { mass: content.fields.height } }), /cannot be named "mass"/],
  ])('names what is wrong: %s', async (format, build, message) => {
    await expect(exportResult(format, build())).rejects.toThrow(message);
  });
});

describe('detections as JSON', () => {
  it('read back as they were, with added fields', () => {
    const { detection } = content;
    const endless = {
      ...detection,
      regions: detection.regions.map((region) => ({ ...region, score: Infinity })),
    };
    expect(parseDetection(detectionJson(detection, { file: 'a\nb' }))).toEqual({
      ...detection,
      file: 'a\nb',
    });
    expect(parseDetection(detectionJson(endless))).toEqual(endless);
  });

  it.each([
    [(json) => json.slice(0, -9), /damaged/],
    [() => 'null', /not a detection/],
    [(json) => json.replace('"vertices":[', '"vertices":[99999,'), /damaged/],
    [(json) => json.replace('"parent":null', '"parent":0'), /damaged/],
    [(json) => json.replace('"formatVersion":1', '"formatVersion":2'), /format version 2/],
  ])('are refused when spoilt: %#', (spoil, message) => {
    expect(() => parseDetection(spoil(detectionJson(content.detection)))).toThrow(message);
  });
});

describe('files of version 1', () => {
  it('still open', async () => {
    expect(parseDetection(text(stored('.regions.json')))).toMatchObject({
      regions: [{ vertices: Uint32Array.of(0, 1, 3) }],
    });
    for (const suffix of ['.regions.ply', '.regions.glb', '.regions.vtk', '.regions.mat']) {
      expect(await readMesh(stored(suffix))).toMatchObject(grid(1));
    }
  });

  // The GLB names the version of the library that wrote it.
  it.each(Object.keys(EXPORT_FORMATS).filter((format) => format !== 'glb'))(
    'are still written alike: %s',
    async (format) => {
      const detection = parseDetection(text(stored('.regions.json')));
      expect(Buffer.from(await exportResult(format, { mesh: grid(1), detection }))).toEqual(
        stored(EXPORT_FORMATS[format]),
      );
    },
  );
});

describe('meshes', () => {
  it.each(['obj', 'ply', 'off'])('keep every digit as %s', async (format) => {
    const mesh = mapPositions(cube(2), ([x, y, z]) => [1e9 + x / 3, 1e-9 * y, -Math.PI * z + 1]);
    expect(await readMesh(writeMesh(mesh, format))).toMatchObject(mesh);
  });

  it('are cut out of a region, or around one that holds no triangle', () => {
    expect(regionMesh(grid(1), { vertices: [0, 2, 3] })).toEqual(
      meshOf([0, 0, 0, 0, 1, 0, 1, 1, 0], [0, 2, 1]),
    );
    expect(regionMesh(grid(1), { vertices: [1] })).toEqual(meshOf([0, 0, 0, 1, 0, 0, 1, 1, 0], [0, 1, 2]));
    expect(() => regionMesh(grid(1), { vertices: [4] })).toThrow(/same mesh/);
    expect(() => writeMesh(grid(1), 'fbx')).toThrow(/Choose from obj/);
  });
});

it('gives 33 regions and the rest a colour each, of which no two are alike', () => {
  const colors = Array.from({ length: 34 }, (_, index) => lab(rgb(...regionColor(index - 1))));
  const distances = colors.flatMap((one, index) =>
    colors.slice(index + 1).map(({ l, a, b }) => Math.hypot(l - one.l, a - one.a, b - one.b)),
  );
  expect(Math.min(...distances)).toBeGreaterThan(19);
});

describe('toCsv', () => {
  it('takes rows or records, and defuses formulas but not numbers', () => {
    expect(toCsv([['=1+1', -2, null, ' @x', 'a"b']])).toBe(`'=1+1,-2,,' @x,"a""b"\n`);
    expect(toCsv([{ a: 1 }, { a: true, b: 'x;y' }])).toBe('a,b\n1,\ntrue,"x;y"\n');
  });

  it('keeps any text in its cell', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a,";=-\n\r\t é') });
    const property = fc.property(fc.array(cell, { minLength: 2 }), (cells) => {
      const [read] = Papa.parse(toCsv([cells]), { delimiter: ',', newline: '\n' }).data;
      expect(read.map((value) => value.replace(/^'/, ''))).toEqual(cells);
      expect(read.filter((value) => /^\s*[=-]/.test(value))).toEqual([]);
    });
    fc.assert(property, { seed: 1 });
  });
});
