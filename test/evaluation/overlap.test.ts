import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mirrorMap, overlapMeasure, transformMesh } from '../../src/evaluation/index.js';
import { vertexAreas } from '../../src/mesh/geometry.js';
import { mapPositions, meshOf, soup, sphere, subdivide } from '../support/shapes.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const verticesOf = (mesh) => range(mesh.positions.length / 3);
const cap = (mesh, height, axis = 2, sign = 1) => ({
  vertices: verticesOf(mesh).filter((vertex) => sign * mesh.positions[3 * vertex + axis] > height),
});
const areaOf = (mesh, vertices) => {
  const areas = vertexAreas(mesh);
  return vertices.reduce((sum, vertex) => sum + areas[vertex], 0);
};

describe('overlap', () => {
  const ball = sphere(4);

  it('is intersection over union by area on the null shape, whatever the other shape is like', () => {
    // The corners of this square have areas 1/3, 1/6, 1/3 and 1/6.
    const square = meshOf([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], [0, 1, 2, 0, 2, 3]);
    const warped = mapPositions(square, ([x, y, z]) => [x * (1 + 9 * y), y, z]);
    const overlapsOf = overlapMeasure(square, warped, { nullVertices: [0, 1, 2, 3] });
    const [row] = overlapsOf([{ vertices: [0, 1] }, { vertices: [3] }], [{ vertices: [1, 2] }]);
    expect(row[0]).toBeCloseTo(1 / 5, 12);
    expect(row[1]).toBe(0);
  });

  it('agrees with set arithmetic under any renumbering', () => {
    const small = sphere(1);
    const all = verticesOf(small);
    const subset = fc.subarray(all, { minLength: 1 });
    const permutation = fc.shuffledSubarray(all, { minLength: all.length });
    const holds = (a, b, labels) => {
      const image = b.map((vertex) => labels[vertex]);
      const shared = areaOf(
        small,
        a.filter((vertex) => image.includes(vertex)),
      );
      const [[overlap]] = overlapMeasure(small, small, { nullVertices: labels })(
        [{ vertices: a }],
        [{ vertices: b }],
      );
      expect(overlap).toBeCloseTo(shared / areaOf(small, [...new Set([...a, ...image])]), 12);
    };
    fc.assert(fc.property(subset, subset, permutation, holds), { seed: 1, numRuns: 50 });
  });

  it('takes the better of the direct and the mirrored map, for each pair of regions', () => {
    const nullVertices = verticesOf(ball);
    const overlapsUnder = (truth) =>
      overlapMeasure(ball, ball, truth)([cap(ball, 0.5, 0), cap(ball, 0.5, 0, -1)], [cap(ball, 0.5, 0)])[0];
    expect(overlapsUnder({ nullVertices })[1]).toBe(0);
    for (const overlap of overlapsUnder({ nullVertices, mirroredNullVertices: mirrorMap(ball) })) {
      expect(overlap).toBeCloseTo(1, 12);
    }
  });

  it('counts a null vertex once, however many vertices map to it', () => {
    const coarse = sphere(2);
    const fine = subdivide(coarse);
    const nullVertices = verticesOf(fine).map((vertex) =>
      nearestVertex(coarse, fine.positions.subarray(3 * vertex)),
    );
    const [inner, outer] = [cap(coarse, 0.6), cap(coarse, 0.1)];
    const region = {
      vertices: verticesOf(fine).filter((vertex) => inner.vertices.includes(nullVertices[vertex])),
    };
    const [row] = overlapMeasure(coarse, fine, { nullVertices })([inner, outer], [region]);
    expect(row[0]).toBeCloseTo(1, 12);
    expect(row[1]).toBeCloseTo(areaOf(coarse, inner.vertices) / areaOf(coarse, outer.vertices), 12);
  });

  it('is not lowered by down-sampling', async () => {
    const { mesh, sourceVertices } = await transformMesh(ball, { transformation: 'sampling', strength: 5 });
    const overlapsOf = overlapMeasure(ball, mesh, { nullVertices: sourceVertices });
    const [row] = overlapsOf([cap(ball, 0.5), cap(ball, 0)], [cap(mesh, 0.5)]);
    expect(row[0]).toBeCloseTo(1, 12);
    // By Archimedes, this cap is half of the hemisphere.
    expect(Math.abs(row[1] - 0.5)).toBeLessThan(0.05);
  });

  it('is not lowered by loose triangles', async () => {
    const loose = soup(sphere(3));
    const { mesh, sourceVertices } = await transformMesh(loose, { transformation: 'sampling', strength: 3 });
    const [[overlap]] = overlapMeasure(loose, mesh, { nullVertices: sourceVertices })(
      [cap(loose, 0.4)],
      [cap(mesh, 0.4)],
    );
    expect(overlap).toBeCloseTo(1, 12);
  });

  it('is not lowered by sparse correspondences with repeated rows', () => {
    const rows = range(400).map((row) => (37 * (row % 300)) % verticesOf(ball).length);
    const overlapsOf = overlapMeasure(ball, ball, { vertices: rows, nullVertices: rows });
    const [row] = overlapsOf([cap(ball, 0.5), cap(ball, 0)], [cap(ball, 0.5)]);
    expect(row[0]).toBeCloseTo(1, 12);
    expect(Math.abs(row[1] - 0.5)).toBeLessThan(0.05);
  });

  it('is lowered by exactly the area that holes removed', async () => {
    const { mesh, sourceVertices } = await transformMesh(ball, { transformation: 'holes', strength: 5 });
    const overlapsOf = overlapMeasure(ball, mesh, { nullVertices: sourceVertices });
    const [[overlap]] = overlapsOf([cap(ball, -2)], [cap(mesh, -2)]);
    expect(overlap).toBeLessThan(0.97);
    expect(overlap).toBeCloseTo(areaOf(ball, [...sourceVertices]) / areaOf(ball, verticesOf(ball)), 12);
  });

  it.each([
    [{ nullVertices: [0, 1] }, /has 2 rows for the null shape, not 2562/],
    [{ vertices: [0], nullVertices: [2562] }, /vertex 2562 of the null shape/],
    [{ vertices: [-1], nullVertices: [0] }, /vertex -1 of the transformed shape/],
    [{ vertices: [0], nullVertices: [0], mirroredNullVertices: [0.5] }, /vertex 0.5/],
    [{ vertices: [], nullVertices: [] }, /is empty/],
  ])('refuses the ground truth %j', (truth, message) => {
    expect(() => overlapMeasure(ball, ball, truth)).toThrow(message);
  });
});

function nearestVertex(mesh, [x, y, z]) {
  const distances = verticesOf(mesh).map((vertex) => {
    const [a, b, c] = mesh.positions.subarray(3 * vertex);
    return Math.hypot(a - x, b - y, c - z);
  });
  return distances.indexOf(Math.min(...distances));
}
