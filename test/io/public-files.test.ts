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
    ['skinned.glb', 25836.155],
    ['instances.glb', 110],
    ['tetrahedra.vtk', 22],
    ['label-column.mat', 22],
    ['fieldtrip.mat', 4.0372257],
    ['unused-nan.obj', 22],
    ['figure.vtp', 4.0372257],
    ['figure.3mf', 4.0372257],
    ['mni.obj', 22],
  ])('%s has the area %d', async (file, area) =>
    expect(meshArea(await readPath(sharedPath('cases', file), file)) / area).toBeCloseTo(1, 6),
  );

  it.each(['mz3', 'byu'])('a brick in %s is refused by that name', (format) =>
    expect(readPath(sharedPath('cases', `brick.${format}`))).rejects.toThrow(format.toUpperCase()),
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
