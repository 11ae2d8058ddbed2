import { expect, it } from 'vitest';
import { exportResult, inspect, readMesh, sampleMesh } from '../../src/index.js';

it("repairs and exports a sample on a page's main thread", async () => {
  const mesh = sampleMesh('animal-0');
  expect(inspect(mesh)).toMatchObject({ components: 1, repairs: { notes: [], boundaryEdges: 0 } });
  expect((await readMesh(await exportResult('glb', { mesh }))).triangles).toEqual(mesh.triangles);
  expect((await exportResult('npz', { mesh })).length).toBeGreaterThan(mesh.positions.byteLength);
});
