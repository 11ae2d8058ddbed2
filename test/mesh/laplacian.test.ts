import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { meshArea, vertexAreas } from '../../src/mesh/geometry.js';
import { buildLaplacian } from '../../src/operators/laplacian.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { seededRandom } from '../../src/support/random.js';
import { grid, laplacianOf, mapPositions, meshOf, sphere, torus } from '../support/shapes.js';
import { dirtyMeshes } from './arbitrary-meshes.js';

const DELAUNAY = { laplacian: 'delaunay' };
const OPTIONS = ['barycentric', 'voronoi'].flatMap((mass) =>
  ['cotangent', 'delaunay'].map((laplacian) => ({ mass, laplacian })),
);

const weightsByEdge = ({ edges, weights }) =>
  Object.fromEntries(
    Array.from(weights, (weight, edge) => [`${edges[2 * edge]}-${edges[2 * edge + 1]}`, weight]),
  );
const near = (values, digits = 10) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, digits)]));
const energy = ({ edges, weights }, valueAt) =>
  weights.reduce(
    (sum, weight, edge) => sum + weight * (valueAt(edges[2 * edge]) - valueAt(edges[2 * edge + 1])) ** 2,
    0,
  );

function jittered(mesh, amount) {
  const random = seededRandom(1);
  return mapPositions(mesh, (point) => point.map((x) => x + amount * (random() - 0.5)));
}

describe('cotangent weights and areas', () => {
  it('are right on one triangle', () => {
    const triangle = meshOf([0, 0, 0, 2, 0, 0, 0, 1, 0], [0, 1, 2]);
    expect(weightsByEdge(laplacianOf(triangle))).toEqual(near({ '0-1': 1 / 4, '0-2': 1, '1-2': 0 }));
    expect({ ...laplacianOf(triangle).mass }).toEqual(near([1 / 3, 1 / 3, 1 / 3]));
  });

  it('give Voronoi cells to an acute triangle, and half to an obtuse corner', () => {
    const massWithApexAt = (y) => ({
      ...laplacianOf(meshOf([-1, 0, 0, 1, 0, 0, 0, y, 0], [0, 1, 2]), { mass: 'voronoi' }).mass,
    });
    expect(massWithApexAt(2)).toEqual(near([11 / 16, 11 / 16, 5 / 8]));
    expect(massWithApexAt(0.5)).toEqual(near([1 / 8, 1 / 8, 1 / 4]));
  });

  it('sum over all the triangles of an edge', () => {
    const book = meshOf([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1], [0, 1, 2, 0, 1, 3, 1, 0, 4]);
    for (const options of OPTIONS)
      expect(weightsByEdge(laplacianOf(book, options))['0-1']).toBeCloseTo(1.5, 12);
  });

  it('agree with the areas from positions', () => {
    const mesh = jittered(sphere(2), 0.2);
    expect({ ...laplacianOf(mesh).mass }).toEqual(near(vertexAreas(mesh), 13));
  });

  it.each(OPTIONS)('do not depend on units or place: %o', (options) => {
    const mesh = jittered(sphere(1), 0.4);
    const expected = laplacianOf(mesh, options);
    for (const [factor, offset] of [
      [1e-6, 0],
      [1e6, 0],
      [1, 1e7],
    ]) {
      const actual = laplacianOf(
        mapPositions(mesh, (point) => point.map((x) => factor * x + offset)),
        options,
      );
      expect(weightsByEdge(actual)).toEqual(near(weightsByEdge(expected), 6));
      expect({ ...actual.mass.map((area) => area / factor ** 2) }).toEqual(near(expected.mass, 6));
    }
  });
});

describe('mollification', () => {
  it('changes only the triangles that need it', () => {
    const clean = grid(3);
    const withNeedle = meshOf([[...clean.positions], [0, 0, 0]], [[...clean.triangles], [0, 16, 1]]);
    const { '0-1': base, ...others } = weightsByEdge(laplacianOf(clean));
    const weights = weightsByEdge(laplacianOf(withNeedle));
    expect(weights).toMatchObject(near(others, 14));
    expect(weights['0-1']).toBeCloseTo(base, 5);
    expect(weights['0-16']).toBeGreaterThan(1e5);
    expect(weights['0-16']).toBeLessThan(1e6);
  });

  it.each(OPTIONS)('gives every repaired mesh a finite, positive operator: %o', (options) => {
    const property = fc.property(dirtyMeshes, fc.boolean(), (mesh, weld) => {
      const [part] = repairMesh(mesh, { weld }).parts;
      const laplacian = buildLaplacian(part, options);
      expect(laplacian.weights.every(Number.isFinite)).toBe(true);
      expect(laplacian.mass.every((area) => area > 0)).toBe(true);
      expect(laplacian.mass.reduce((sum, area) => sum + area)).toBeCloseTo(laplacian.area, 10);
      expect(Math.abs(laplacian.area - meshArea(part))).toBeLessThan(0.01 * (part.triangles.length / 3));
      expect(energy(laplacian, Math.sin)).toBeGreaterThan(0);
      expect(Object.keys(weightsByEdge(laplacian))).toHaveLength(laplacian.weights.length);
      expect(
        laplacian.weights.every((_, edge) => laplacian.edges[2 * edge] < laplacian.edges[2 * edge + 1]),
      ).toBe(true);
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});

describe('the intrinsic Delaunay Laplacian', () => {
  it('flips the long diagonal of a kite', () => {
    const kite = [-2, 0, 0, 2, 0, 0, 0, 1, 0, 0, -1, 0];
    const expected = weightsByEdge(laplacianOf(meshOf(kite, [0, 3, 2, 1, 2, 3])));
    expect(weightsByEdge(laplacianOf(meshOf(kite, [0, 1, 2, 1, 0, 3]), DELAUNAY))).toEqual(near(expected));
  });

  it('keeps a sheared plane flat', () => {
    const mesh = mapPositions(grid(8), ([x, y]) => [x + 3.3 * y, y, 0]);
    expect(energy(laplacianOf(mesh, DELAUNAY), (vertex) => mesh.positions[3 * vertex])).toBeCloseTo(1, 10);
  });

  // Such rough surfaces get loops and several sides between two vertices.
  it.each([
    [jittered(sphere(2), 1)],
    [jittered(torus(12, 5), 2)],
    [mapPositions(jittered(sphere(0), 0.1), ([x, y, z]) => [x, y, 40 * z])],
  ])('has no negative weight on a closed surface, however its triangles turn: %#', (mesh) => {
    const laplacian = laplacianOf(mesh, DELAUNAY);
    expect(Math.min(...laplacianOf(mesh).weights)).toBeLessThan(-0.1);
    expect(Math.min(...laplacian.weights)).toBeGreaterThan(-1e-9);
    expect(laplacian.area / meshArea(mesh)).toBeCloseTo(1, 10);

    const triangles = mesh.triangles.slice();
    for (let corner = 0; corner < triangles.length; corner += 9)
      triangles.subarray(corner, corner + 3).reverse();
    expect(weightsByEdge(laplacianOf({ ...mesh, triangles }, DELAUNAY))).toEqual(
      near(weightsByEdge(laplacian), 8),
    );
  });
});
