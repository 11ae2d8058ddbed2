import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { surfaceOf } from '../../src/mesh/edges.js';
import { orientOutwards, outwardSigns, vertexNormals } from '../../src/mesh/orientation.js';
import { seededRandom } from '../../src/support/random.js';
import { grid, mapPositions, merge, meshOf, sphere, torus } from '../support/shapes.js';

const facesOf = ({ triangles }) =>
  Array.from({ length: triangles.length / 3 }, (_, face) => [...triangles.subarray(3 * face, 3 * face + 3)]);
const turned = ([a, b, c]) => [a, c, b];
const surfaceWith = (mesh, faces) => surfaceOf(mesh.positions, Uint32Array.from(faces.flat()));

describe('orientOutwards', () => {
  it('restores flipped triangles, whatever the holes, the components and the place', () => {
    const far = mapPositions(torus(24, 12), ([x, y, z]) => [x + 1e6, y, z]);
    const mesh = merge(sphere(2), far);
    const property = fc.property(fc.integer(), fc.double({ min: 0, max: 1, noNaN: true }), (seed, share) => {
      const random = seededRandom(seed);
      const faces = facesOf(mesh).filter((_, face) => face % 17 !== 0);
      const stored = faces.map((face) => (random() < share ? turned(face) : face));
      expect(orientOutwards(surfaceWith(mesh, stored))).toMatchObject({
        triangles: Uint32Array.from(faces.flat()),
      });
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('keeps each corner opposite its edge', () => {
    const mesh = sphere(1);
    const { triangles, edges, triangleEdges } = orientOutwards(surfaceWith(mesh, facesOf(mesh).map(turned)));
    triangles.forEach((vertex, corner) =>
      expect(edges.subarray(2 * triangleEdges[corner], 2 * triangleEdges[corner] + 2)).not.toContain(vertex),
    );
  });

  it('gives a dent that a ring of non-manifold edges cuts off the side of its surroundings', () => {
    const ball = sphere(3);
    const isInDent = (face) => face.every((vertex) => ball.positions[3 * vertex + 2] > 0.7);
    const dented = mapPositions(ball, ([x, y, z]) => [x, y, z > 0.7 ? 1.4 - z : z]);
    const faces = facesOf(ball);
    const sides = faces.filter(isInDent).flatMap((face) => face.map((from, i) => [from, face[(i + 1) % 3]]));
    const rim = sides.filter(([a, b]) => !sides.some(([c, d]) => a === d && b === c));
    // A small fin on each edge of the rim.
    const tips = rim.map(([a]) => [...dented.positions.subarray(3 * a, 3 * a + 3)].map((x) => 1.05 * x));
    const fins = rim.map(([a, b], fin) => [a, b, ball.positions.length / 3 + fin]);
    const mesh = meshOf([[...dented.positions], ...tips], []);
    const stored = faces.map((face) => (isInDent(face) ? turned(face) : face));
    const signs = outwardSigns(surfaceWith(mesh, [...stored, ...fins]));
    expect([...signs.subarray(0, faces.length)]).toEqual(faces.map((face) => (isInDent(face) ? -1 : 1)));
  });

  it('leaves a flat sheet on the side that most of it was stored with', () => {
    const sheet = grid(4);
    const stored = facesOf(sheet).map((face, index) => (index < 3 ? face : turned(face)));
    const normals = vertexNormals(orientOutwards(surfaceWith(sheet, stored)));
    expect([...normals.filter((_, at) => at % 3 === 2)]).toEqual(Array(25).fill(-1));
  });
});
