import { expect, it } from 'vitest';
import { mirrorMap } from '../../src/evaluation/index.js';
import { sampleMesh } from '../../src/index.js';
import { vertexAreas } from '../../src/mesh/geometry.js';
import { readMeshFile } from '../../src/node/index.js';
import { sampleMirror } from '../../src/samples/index.js';
import { mapPositions } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';

it.each(['human-0', 'animal-0'])('finds the mirror map of %s, along any axis and anywhere', (name) => {
  const mesh = sampleMesh(name);
  const expected = sampleMirror(name);
  expect(mirrorMap(mesh)).toEqual(expected);
  expect(mirrorMap(mapPositions(mesh, ([x, y, z]) => [y * 1e-3 + 50, z * 1e-3, x * 1e-3 - 7]))).toEqual(
    expected,
  );
});

it('finds none on a bent pose', () => expect(mirrorMap(sampleMesh('human-2'))).toBeUndefined());

describeShared('mirror maps of real meshes', () => {
  it('puts each side of a nearly symmetric person on the other', async () => {
    const mesh = await readMeshFile(sharedPath('data/tosca/michael0.mat'));
    const map = mirrorMap(mesh);
    const areas = vertexAreas(mesh);
    const error = (vertex) => Math.abs(mesh.positions[3 * vertex] + mesh.positions[3 * map[vertex]]);
    // The figure spans 180 units from hand to hand.
    expect(areas.every((_, vertex) => error(vertex) < 5)).toBe(true);
  });
});
