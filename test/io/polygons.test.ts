import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LIMITS } from '../../src/index.js';
import { meshArea, triangleArea } from '../../src/mesh/geometry.js';
import { expectRefusal, read } from './reading.js';
import { obj } from './writers.js';

/** Three of the planes, from both sides, and one that slants. Each keeps lengths. */
const PLANES = [
  ([u, v]) => [u, v, 5],
  ([u, v]) => [v, u, 5],
  ([u, v]) => [v, 1e6, u],
  ([u, v]) => [0, v, u],
  ([u, v]) => [0.6 * u, v, 0.8 * u],
];

const readOutline = (outline, plane = PLANES[0]) =>
  read(obj({ points: outline.map(plane), faces: [[...outline.keys()]] }));

const shoelace = (outline) =>
  outline.reduce((sum, [x, y], at) => sum + outline.at(at - 1)[0] * y - outline.at(at - 1)[1] * x, 0) / 2;

function expectTiling(mesh, outline) {
  expect(mesh.triangles).toHaveLength(3 * (outline.length - 2));
  expect(meshArea(mesh)).toBeCloseTo(Math.abs(shoelace(outline)), 6);
  const sides = new Set(
    [...mesh.triangles].map((from, at) => `${from} ${mesh.triangles[at % 3 === 2 ? at - 2 : at + 1]}`),
  );
  expect(
    [...outline.keys()].filter((corner) => !sides.has(`${corner} ${(corner + 1) % outline.length}`)),
  ).toEqual([]);
}

it('tiles any star, in any plane, and keeps its sides and their direction', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 30 }),
      fc.constantFrom(...PLANES),
      async (radii, plane) => {
        const outline = radii.map((radius, at) =>
          [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * at) / radii.length)),
        );
        expectTiling(await readOutline(outline, plane), outline);
      },
    ),
    { seed: 2, numRuns: 200 },
  ));

it('uses corners on straight sides, with no flat triangle, from any first corner', async () => {
  const corners = [
    [0, 0],
    [1, 0],
    [2, 0],
    [3, 0],
    [3, 1],
    [2, 1],
    [1, 1],
    [1, 2],
    [1, 3],
    [0, 3],
    [0, 2],
    [0, 1],
  ];
  for (const first of corners.keys()) {
    const outline = [...corners.slice(first), ...corners.slice(0, first)];
    const mesh = await readOutline(outline);
    expectTiling(mesh, outline);
    for (let triangle = 0; triangle < outline.length - 2; triangle++)
      expect(triangleArea(mesh, triangle)).toBeGreaterThan(0);
  }
});

it('leaves open a hole that a bridge reaches', async () => {
  const mesh = await readOutline([
    [0, 0],
    [4, 0],
    [4, 4],
    [0, 4],
    [0, 0],
    [1, 1],
    [1, 3],
    [3, 3],
    [3, 1],
    [1, 1],
  ]);
  expect([mesh.triangles.length / 3, meshArea(mesh)]).toEqual([8, 12]);
});

it('gives n − 2 triangles for any outline at all', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(3), fc.nat(3)), { minLength: 3, maxLength: 12 }),
      async (outline) => {
        const { triangles } = await readOutline(outline);
        expect(triangles).toHaveLength(3 * (outline.length - 2));
        expect(Math.max(...triangles)).toBeLessThan(outline.length);
      },
    ),
    { seed: 3, numRuns: 300 },
  ));

it('refuses a concave polygon past the limit', () => {
  const saw = Array.from({ length: LIMITS.polygonCorners + 1 }, (_, at) => [at, 1 + (at % 2)]);
  return expectRefusal(readOutline([...saw, [0, 0]]), /corners in a concave polygon/, 'limit-exceeded');
});
