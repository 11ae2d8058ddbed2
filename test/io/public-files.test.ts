import { existsSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { readMesh } from '../../src/index.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { describeShared, sharedPath } from '../support/shared.js';

const readPath = (path, name) =>
  readMesh(readFileSync(path), { name, readSibling: (sibling) => readFile(join(dirname(path), sibling)) });

describeShared('public files', () => {
  const table = sharedPath('formats', 'expected.tsv');
  const lines = existsSync(table) ? readFileSync(table, 'utf8').trim().split('\n').slice(1) : [];

  it.each(lines.map((line) => line.split('\t').slice(0, 4)))(
    '%s, by any name',
    async (file, vertices, triangles, area) => {
      for (const name of [file, undefined, 'wrong.obj', 'wrong.stl']) {
        const mesh = await readPath(sharedPath('formats', file), name);
        expect([mesh.positions.length / 3, mesh.triangles.length / 3]).toEqual([
          Number(vertices),
          Number(triangles),
        ]);
        expect(Math.abs(meshArea(mesh) - Number(area))).toBeLessThanOrEqual(1e-5 * Number(area));
      }
    },
  );

  it.each([
    ['shrec10/0002.null.0.off', 25_290, 50_528],
    ['tosca/cat0.mat', 27_894, 55_712],
    ['large/igea.ply', 134_345, 268_686],
    ['large/dragon_vrip_res2.ply.gz', 100_250, 202_520],
    ['open/CesiumMan.glb', 3273, 4672],
    ['open/makehuman_base.obj', 19_158, 36_972],
  ])('%s has the counts that it states', async (file, vertices, triangles) => {
    const mesh = await readPath(sharedPath('data', file), file);
    expect([mesh.positions.length / 3, mesh.triangles.length / 3]).toEqual([vertices, triangles]);
  });
});
