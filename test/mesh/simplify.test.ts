import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { surfaceOf } from '../../src/mesh/edges.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { simplifySurface } from '../../src/mesh/simplify.js';
import { cube, dumbbell, grid, mapPositions, merge, soup, sphere, torus, tube } from '../support/shapes.js';
import { dirtyMeshes } from './arbitrary-meshes.js';

const surface = ({ positions, triangles }) => surfaceOf(positions, triangles);
const pointAt = ({ positions }, vertex) => positions.subarray(3 * vertex, 3 * vertex + 3);

/** A block of cubes with all their inner walls: no edge is a manifold one. */
function honeycomb(n) {
  const cell = (index) => [index % n, Math.floor(index / n) % n, Math.floor(index / n / n)];
  const cubes = Array.from({ length: n ** 3 }, (_, index) =>
    mapPositions(cube(), (point) => point.map((x, axis) => x + cell(index)[axis])),
  );
  return repairMesh(soup(merge(...cubes))).parts[0];
}

describe('simplifySurface', () => {
  it.each([
    ['a sphere', sphere(4), 500],
    ['a sphere by one vertex', sphere(3), 641],
    ['a tiny sphere far away', mapPositions(sphere(4), (point) => point.map((x) => 1e-3 * x + 1e6)), 500],
    ['a torus', torus(), 200],
    ['a flat sheet', grid(40), 300],
    ['a cube', cube(16), 300],
    ['a long tube', tube(50), 400],
    ['a dumbbell whose neck vanishes', dumbbell(0.001), 100],
  ])('leaves one clean piece of %s', async (_, mesh, maxVertices) => {
    const { surface: coarse, coarseOfVertex } = await simplifySurface(surface(mesh), maxVertices);
    const count = coarse.positions.length / 3;
    expect(count).toBeLessThanOrEqual(maxVertices);
    expect(count).toBeGreaterThanOrEqual(0.95 * maxVertices);
    expect(repairMesh(coarse, { weld: false }).parts[0].triangles).toBe(coarse.triangles);
    expect(meshArea(coarse) / meshArea(mesh)).toBeGreaterThan(0.8);
    expect(coarseOfVertex).toHaveLength(mesh.positions.length / 3);
    expect(new Set(coarseOfVertex).size).toBe(count);
  });

  it('reduces a mesh that is nowhere a manifold', async () => {
    const { surface: coarse } = await simplifySurface(honeycomb(7), 150);
    expect(coarse.positions.length / 3).toBeLessThanOrEqual(150);
    expect(coarse.positions.length / 3).toBeGreaterThan(140);
    expect(repairMesh(coarse, { weld: false }).parts[0].triangles).toBe(coarse.triangles);
  });

  it('maps along the surface, not across a narrow gap', async () => {
    const folded = mapPositions(grid(60, 30), ([x, y]) => [Math.abs(x - 0.5), y, 0.002 * (x - 0.5)]);
    const { surface: coarse, coarseOfVertex } = await simplifySurface(surface(folded), 300);
    coarseOfVertex.forEach((target, vertex) => {
      const [from, to] = [pointAt(folded, vertex), pointAt(coarse, target)];
      expect(Math.hypot(from[1] - to[1], (from[2] - to[2]) / 0.002)).toBeLessThan(0.15);
    });
  });

  it('leaves a small surface alone', async () => {
    const fine = surface(sphere(0));
    expect(await simplifySurface(fine, 12)).toEqual({
      surface: fine,
      coarseOfVertex: Uint32Array.from(Array(12).keys()),
    });
  });

  it('leaves a valid surface of any repaired mesh, however few vertices it may keep', async () => {
    const property = fc.asyncProperty(
      dirtyMeshes,
      fc.integer({ min: 3, max: 8 }),
      async (mesh, maxVertices) => {
        const { surface: coarse, coarseOfVertex } = await simplifySurface(
          repairMesh(mesh).parts[0],
          maxVertices,
        );
        expect(coarse.positions.length / 3).toBeLessThanOrEqual(maxVertices);
        expect(new Set(coarseOfVertex).size).toBe(coarse.positions.length / 3);
        expect(repairMesh(coarse, { weld: false }).parts[0].triangles).toBe(coarse.triangles);
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 300 });
  });
});
