import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { meshArea } from '../../src/mesh/geometry.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { cube, grid, mapPositions, merge, meshOf, revolve, soup, sphere } from '../support/shapes.js';
import { dirtyMeshes } from './arbitrary-meshes.js';

const moved = (mesh, offset, factor = 1) =>
  mapPositions(mesh, (point) => point.map((x, axis) => factor * x + offset[axis]));
const plus = (mesh, positions, triangles) =>
  meshOf([[...mesh.positions], positions], [[...mesh.triangles], triangles]);
const sizes = ({ parts }) => parts.map(({ positions }) => positions.length / 3);
const findings = ({ repairs }) =>
  Object.fromEntries(Object.entries(repairs).filter(([, count]) => count > 0));
const pointAt = ({ positions }, vertex) =>
  [...positions.subarray(3 * vertex, 3 * vertex + 3)].map((x) => x + 0);

function expectVerticesInPlace(mesh, { parts, partOfVertex, vertexInPart }) {
  partOfVertex.forEach((part, vertex) => {
    if (part >= 0) expect(pointAt(parts[part], vertexInPart[vertex])).toEqual(pointAt(mesh, vertex));
  });
}

describe('a clean mesh', () => {
  it('is one part that shares its arrays', () => {
    const mesh = sphere(2);
    const repaired = repairMesh(mesh);
    expect(repaired.parts[0].positions).toBe(mesh.positions);
    expect(repaired.parts[0].triangles).toBe(mesh.triangles);
    expect(repaired.parts[0].edges.length / 2).toBe(480);
    expect(repaired).toMatchObject({ components: 1, repairs: { notes: [] } });
    expect(findings(repaired)).toEqual({});
    expectVerticesInPlace(mesh, repaired);
  });

  it('may have boundaries, non-manifold edges and flipped triangles', () => {
    const fin = plus(cube(), [5, 6, 7], [0, 1, 8]);
    fin.triangles.subarray(0, 3).reverse();
    const repaired = repairMesh(fin);
    expect(repaired.parts[0].triangles).toBe(fin.triangles);
    expect(findings(repaired)).toEqual({ boundaryEdges: 2, nonManifoldEdges: 1 });
  });

  it('may have a vertex of enormous valence', () => {
    const spindle = revolve(
      [
        [0, -1],
        [1, 0],
        [0, 1],
      ],
      100_000,
    );
    const poleFirst = { ...spindle, triangles: spindle.triangles.map((vertex) => (vertex + 2) % 100_002) };
    for (const mesh of [spindle, poleFirst]) expect(repairMesh(mesh).parts[0].edges.length / 2).toBe(300_000);
  });
});

describe('welding', () => {
  it('closes loose triangles, and gives every copy its place', () => {
    const mesh = soup(sphere(1));
    const repaired = repairMesh(mesh);
    expect(sizes(repaired)).toEqual([42]);
    expect(findings(repaired)).toEqual({ weldedVertices: 240 - 42 });
    expect(new Set(repaired.partOfVertex)).toEqual(new Set([0]));
    expectVerticesInPlace(mesh, repaired);
  });

  it('closes a seam, and can be switched off', () => {
    const mesh = merge(grid(2), moved(grid(2), [1, 0, 0]));
    expect(sizes(repairMesh(mesh))).toEqual([15]);
    expect(sizes(repairMesh(mesh, { weld: false }))).toEqual([9, 9]);
  });

  it('takes −0 for 0', () => {
    const mesh = mapPositions(soup(cube()), (point, vertex) =>
      point.map((x) => (x === 0 && vertex % 2 ? -0 : x)),
    );
    expect(sizes(repairMesh(mesh))).toEqual([8]);
  });

  it('leaves near positions apart under a tolerance of 0', () => {
    const mesh = merge(grid(2), moved(grid(2), [1 + 1e-12, 0, 0]));
    expect(repairMesh(mesh).components).toBe(1);
    expect(repairMesh(mesh, { weldTolerance: 0 }).components).toBe(2);
  });

  const contacts = { point: [1, 1, 1], edge: [1, 1, 0], face: [1, 0, 0] };
  it.each(Object.keys(contacts))('leaves closed surfaces apart that share a %s', (contact) => {
    const repaired = repairMesh(merge(cube(2), moved(cube(2), contacts[contact])));
    expect(sizes(repaired)).toEqual([26, 26]);
    expect(findings(repaired)).toEqual({});
  });

  it.each(['point', 'edge'])('leaves solids of loose triangles apart that share a %s', (contact) => {
    const mesh = soup(merge(cube(2), moved(cube(2), contacts[contact])));
    const repaired = repairMesh(mesh);
    expect(sizes(repaired)).toEqual([26, 26]);
    expect(findings(repaired)).toEqual({ weldedVertices: 288 - 52 });
    expect(new Set(repaired.partOfVertex.subarray(0, 144)).size).toBe(1);
    expectVerticesInPlace(mesh, repaired);
  });

  it('joins solids of loose triangles that share a face, with one wall between them', () => {
    const repaired = repairMesh(soup(merge(cube(), moved(cube(), contacts.face))));
    expect(sizes(repaired)).toEqual([12]);
    expect(repaired.repairs).toMatchObject({ duplicateTriangles: 2, nonManifoldEdges: 4 });
  });

  it('does not join an open sheet to a closed surface', () => {
    const mesh = merge(cube(2), moved(grid(2), [1, 0, 0]));
    expect(sizes(repairMesh(mesh))).toEqual([26, 9]);
    expect(sizes(repairMesh(soup(mesh)))).toEqual([26, 9]);
  });

  it('sees open edges through double-sided triangles', () => {
    const loose = soup(cube());
    const repaired = repairMesh(plus(loose, [], [...loose.triangles].reverse()));
    expect(findings(repaired)).toEqual({ weldedVertices: 28, duplicateTriangles: 12 });
  });
});

describe('faulty triangles', () => {
  it('are dropped and counted, whichever way they turn', () => {
    const [a, b, c] = cube().triangles;
    const repaired = repairMesh(plus(cube(), [], [a, a, b, c, c, c, b, c, a, c, b, a]));
    expect(repaired.parts[0].triangles).toEqual(cube().triangles);
    expect(repaired.repairs.notes).toEqual([
      'Dropped 2 triangles with a repeated corner.',
      'Dropped 2 duplicate triangles.',
    ]);
  });

  it('are also found after welding', () => {
    const [a, b, c] = cube().triangles;
    const repaired = repairMesh(soup(plus(cube(), [], [a, a, b, c, b, a])));
    expect(findings(repaired)).toEqual({ weldedVertices: 34, degenerateTriangles: 1, duplicateTriangles: 1 });
    expect(Math.min(...repaired.partOfVertex)).toBe(0);
  });

  it('stay if they only lack area, and are counted as mollified', () => {
    const repaired = repairMesh(plus(grid(1), [0.5, 0, 0], [0, 4, 1]));
    expect(repaired.parts[0].triangles).toHaveLength(9);
    expect(repaired.repairs.mollifiedTriangles).toBe(1);
  });
});

describe('parts', () => {
  it('leave out unused vertices, and follow the notes of the reader', () => {
    const mesh = { ...merge(meshOf([9, 9, 9], []), cube()), notes: ['Read somehow.'] };
    const repaired = repairMesh(mesh);
    expect([...repaired.partOfVertex]).toEqual([-1, 0, 0, 0, 0, 0, 0, 0, 0]);
    expect(repaired).toMatchObject({
      components: 1,
      repairs: { notes: ['Read somehow.', 'Left out 1 unused vertex.'] },
    });
    expectVerticesInPlace(mesh, repaired);
  });

  it('come largest first, without those under 1% or of no area', () => {
    const line = meshOf([7, 0, 0, 8, 0, 0, 9, 0, 0], [0, 1, 2]);
    const mesh = merge(moved(cube(1), [2, 0, 0], 0.11), line, moved(cube(3), [4, 0, 0], 0.09), cube(2));
    const repaired = repairMesh(mesh);
    expect(sizes(repaired)).toEqual([26, 8]);
    expect(repaired).toMatchObject({ components: 4, repairs: { smallParts: 2, mollifiedTriangles: 0 } });
    expectVerticesInPlace(mesh, repaired);
  });

  it('keep exactly 1%, and the largest if none reaches it', () => {
    const row = (count, last) =>
      merge(
        ...Array.from({ length: count }, (_, index) =>
          moved(cube(), [index, 0, 0], index === count - 1 ? last : 0.3),
        ),
      );
    expect(repairMesh(row(100, 0.3)).parts).toHaveLength(100);
    const repaired = repairMesh(row(200, 0.31));
    expect(repaired.repairs.smallParts).toBe(199);
    expect(repaired.partOfVertex.at(-1)).toBe(0);
  });

  it('hang together by a single shared vertex', () => {
    expect(sizes(repairMesh(plus(grid(1), [2, 1, 0, 1, 2, 0], [3, 4, 5])))).toEqual([6]);
  });
});

describe('any mesh', () => {
  it.each([
    ['only repeated corners', meshOf([0, 0, 0, 1, 0, 0], [0, 1, 1]), /zero area/],
    ['only collinear corners', meshOf([0, 0, 0, 1, 0, 0, 2, 0, 0], [0, 1, 2]), /zero area/],
    ['one position', moved(cube(), [1, 1, 1], 0), /zero area/],
    ['coordinates that overflow', moved(cube(), [0, 0, 0], 1e200), /too large or too small/],
    ['coordinates that underflow', moved(cube(), [0, 0, 0], 1e-90), /too large or too small/],
  ])('is refused if it has %s', (_, mesh, message) => {
    expect(() => repairMesh(mesh)).toThrow(message);
  });

  it('becomes parts that need no more repair, and is not written to', () => {
    const property = fc.property(dirtyMeshes, fc.boolean(), fc.boolean(), (indexed, loose, weld) => {
      const mesh = loose ? soup(indexed) : indexed;
      const before = structuredClone(mesh);
      const repaired = repairMesh(mesh, { weld });
      expect(mesh).toEqual(before);
      expectVerticesInPlace(mesh, repaired);
      for (const part of repaired.parts) {
        expect(meshArea(part)).toBeGreaterThan(0);
        const again = repairMesh(part, { weld: false });
        expect(again.parts[0].triangles).toBe(part.triangles);
        expect(again.parts[0].triangleEdges).toEqual(part.triangleEdges);
      }
      const { weldedVertices, unusedVertices, smallParts } = repaired.repairs;
      const accounted = sizes(repaired).reduce((sum, size) => sum + size, weldedVertices + unusedVertices);
      if (smallParts === 0) expect(accounted).toBe(mesh.positions.length / 3);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
