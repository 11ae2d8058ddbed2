import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { segmentSolids } from '../../src/index.js';
import { cube, grid, soup, sphere, torus } from '../support/shapes.js';
import { box, build, drum, OBJECTS } from './objects.js';
import { cut, surveySolid } from './support.js';

/** Labels each triangle by where its centre lies. */
function labelled({ positions, triangles }, labelAt) {
  const centre = (face, axis) =>
    [0, 1, 2].reduce((sum, i) => sum + positions[3 * triangles[3 * face + i] + axis] / 3, 0);
  const labels = Array.from({ length: triangles.length / 3 }, (_, face) =>
    labelAt(...[0, 1, 2].map((axis) => centre(face, axis))),
  );
  const names = [...new Set(labels)].sort();
  const faceLabels = Int32Array.from(labels, (label) => names.indexOf(label));
  return { faceLabels, segments: names.map((_, id) => ({ id })), options: { weld: true } };
}

async function expectSolids(mesh, segmentation, whole = mesh) {
  const surveys = (await segmentSolids(mesh, segmentation)).map(surveySolid);
  expect(surveys.map(({ isClosed }) => isClosed)).not.toContain(false);
  expect(surveys.reduce((sum, { volume }) => sum + volume, 0) / surveySolid(whole).volume).toBeCloseTo(1, 9);
  return surveys;
}

/** The area of the caps, of which each is in two solids. */
const capArea = (mesh, surveys) =>
  (surveys.reduce((sum, { area }) => sum + area, 0) - surveySolid(mesh).area) / 2;

describe('solids', () => {
  it('of a mug are closed and face outwards, also from loose triangles that face inwards', async () => {
    const { mesh } = build(OBJECTS.mug, 40);
    const inverted = soup({ ...mesh, triangles: mesh.triangles.toReversed() });
    const surveys = await expectSolids(inverted, await cut(inverted), mesh);
    expect(surveys.map(({ volume }) => volume > 0)).toEqual([true, true]);
  });

  it('share the caps where three segments meet', async () => {
    const mesh = sphere(4);
    const thirds = labelled(mesh, (x, y) => Math.floor((1.5 * (Math.atan2(y, x) + Math.PI)) / Math.PI) % 3);
    for (const { volume } of await expectSolids(mesh, thirds)) expect(volume).toBeGreaterThan(0.9);
  });

  it('get a ring where a wall is cut', async () => {
    const { mesh } = build(
      [(x, y, z) => Math.max(drum(-0.8, 0.8, 0.8)(x, y, z), -drum(-0.6, 2, 0.6)(x, y, z))],
      32,
    );
    const surveys = await expectSolids(
      mesh,
      labelled(mesh, (_, y) => y > 0.03),
    );
    expect(capArea(mesh, surveys) / (Math.PI * (0.8 ** 2 - 0.6 ** 2))).toBeCloseTo(1, 1);
  });

  it('get a cap that keeps within a rim shaped like a U', async () => {
    const { mesh } = build(
      [box([0, 0, -0.6], [0.75, 0.5, 0.15]), ...[-0.6, 0.6].map((x) => box([x, 0, 0], [0.15, 0.5, 0.75]))],
      40,
    );
    const surveys = await expectSolids(
      mesh,
      labelled(mesh, (_, y) => y > 0.025),
    );
    expect(capArea(mesh, surveys) / (1.5 * 1.5 - 0.9 * 1.2)).toBeCloseTo(1, 1);
  });

  it('close the holes of the object too', async () => {
    const { positions, triangles } = cube(1);
    const open = { positions, triangles: triangles.subarray(6) };
    await expectSolids(open, await cut(open), cube(1));
  });

  it('are closed and add up for any cells of a surface', async () => {
    const coordinate = fc.double({ min: -1, max: 1, noNaN: true });
    const sites = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 2, maxLength: 9 });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(sphere(2), torus(24, 8), cube(5)), sites, async (mesh, points) => {
        const nearest = (x, y, z) => {
          const distances = points.map(([a, b, c]) => Math.hypot(x - a, y - b, z - c));
          return distances.indexOf(Math.min(...distances));
        };
        await expectSolids(mesh, labelled(mesh, nearest));
      }),
      { seed: 3, numRuns: 60 },
    );
  });

  it('say so if they enclose nothing', async () => {
    const [solid] = await segmentSolids(grid(3), await cut(grid(3)));
    expect(solid.notes).toEqual([expect.stringContaining('encloses no material')]);
  });

  it("refuse another mesh's segments", async () => {
    await expect(segmentSolids(cube(2), await cut(cube(1)))).rejects.toThrow('does not label');
  });
});
