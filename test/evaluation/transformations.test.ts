import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  classOfPoses,
  TRANSFORMATIONS,
  transformMesh,
  withTransformations,
} from '../../src/evaluation/index.js';
import { inspect, sampleMesh } from '../../src/index.js';
import { edgeDegrees, surfaceOf } from '../../src/mesh/edges.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { mapPositions, soup, sphere, torus } from '../support/shapes.js';

const STRENGTHS = [1, 2, 3, 4, 5];
const human = sampleMesh('human-1');
const vertexCount = (mesh) => mesh.positions.length / 3;
const atEachStrength = (transformation, mesh = human) =>
  Promise.all(STRENGTHS.map((strength) => transformMesh(mesh, { transformation, strength })));

function topologyOf(mesh) {
  const surface = surfaceOf(mesh.positions, mesh.triangles);
  const halfEdges = new Set(
    Array.from(mesh.triangles, (from, at) => `${from} ${mesh.triangles[at - (at % 3) + ((at + 1) % 3)]}`),
  );
  return {
    euler: vertexCount(mesh) - surface.edges.length / 2 + mesh.triangles.length / 3,
    closed: edgeDegrees(surface).every((degree) => degree === 2),
    oriented: halfEdges.size === mesh.triangles.length,
    components: inspect(mesh).components,
  };
}

/** How far each vertex lies from the one that the ground truth names. */
const displacements = (input, { mesh, sourceVertices }) =>
  Array.from(sourceVertices, (source, vertex) =>
    Math.hypot(
      ...[0, 1, 2].map((axis) => mesh.positions[3 * vertex + axis] - input.positions[3 * source + axis]),
    ),
  );

describe('transformations', () => {
  it('topology adds one handle per unit of strength, and leaves a closed, oriented surface', async () => {
    (await atEachStrength('topology')).forEach(({ mesh }, at) =>
      expect(topologyOf(mesh)).toEqual({
        euler: 2 - 2 * (at + 1),
        closed: true,
        oriented: true,
        components: 1,
      }),
    );
  });

  it.each([
    ['holes', 0.02, 0.02],
    ['microholes', 0.005, 0.002],
  ])('%s remove their share of the area and sever nothing', async (transformation, share, excess) => {
    (await atEachStrength(transformation)).forEach(({ mesh }, at) => {
      const missing = 1 - meshArea(mesh) / meshArea(human);
      expect(missing).toBeGreaterThanOrEqual(share * (at + 1));
      expect(missing).toBeLessThan(share * (at + 1) + excess);
      expect(topologyOf(mesh)).toMatchObject({ closed: false, components: 1 });
    });
  });

  it('sampling keeps from 60% down to 8% of the vertices', async () => {
    const kept = (await atEachStrength('sampling')).map(({ mesh }) => vertexCount(mesh) / vertexCount(human));
    [0.6, 0.4, 0.25, 0.15, 0.08].forEach((share, at) =>
      expect(Math.abs(kept[at] - share)).toBeLessThan(0.01),
    );
  });

  it('scale runs from a half to double', async () => {
    const factors = (await atEachStrength('scale')).map(({ mesh }) =>
      Math.sqrt(meshArea(mesh) / meshArea(human)),
    );
    [0.5, 0.875, 1.25, 1.625, 2].forEach((factor, at) => expect(factors[at]).toBeCloseTo(factor, 10));
  });

  it('local scale swells some places more with each strength, and leaves others', async () => {
    const results = await atEachStrength('localscale');
    const areas = [human, ...results.map(({ mesh }) => mesh)].map(meshArea);
    for (const at of STRENGTHS) expect(areas[at]).toBeGreaterThan(1.005 * areas[at - 1]);
    expect(displacements(human, results[4]).filter((length) => length === 0).length).toBeGreaterThan(
      vertexCount(human) / 4,
    );
  });

  it('noise has a deviation of 6% of the mean edge per unit of strength', async () => {
    const ball = sphere(4);
    const meanEdge = 0.0755;
    (await atEachStrength('noise', ball)).forEach((result, at) => {
      const variance =
        displacements(ball, result).reduce((sum, length) => sum + length ** 2, 0) / ball.positions.length;
      expect(Math.sqrt(variance) / meanEdge / (at + 1)).toBeCloseTo(0.06, 2);
    });
  });

  it('shot noise moves 1% of the vertices at most, along their normals', async () => {
    const ball = sphere(4);
    const result = await transformMesh(ball, { transformation: 'shotnoise', strength: 5 });
    const moved = displacements(ball, result).flatMap((length, vertex) =>
      length > 0 ? [{ length, vertex }] : [],
    );
    expect(moved.length / vertexCount(ball)).toBeCloseTo(0.01, 2);
    for (const { length, vertex } of moved) {
      const radius = Math.hypot(...result.mesh.positions.subarray(3 * vertex, 3 * vertex + 3));
      expect(Math.abs(radius - 1) / length).toBeCloseTo(1, 2);
    }
  });

  it.each(['isometry', 'topology', 'holes', 'microholes', 'sampling'])(
    '%s leaves each vertex where its ground truth says',
    async (transformation) => {
      const result = await transformMesh(human, { transformation, strength: 4 });
      expect(result.sourceVertices).toHaveLength(vertexCount(result.mesh));
      expect(Math.max(...displacements(human, result))).toBe(0);
    },
  );

  it('are the same for one seed and in any unit, and leave their input alone', async () => {
    const ring = torus();
    const before = structuredClone(ring);
    const large = mapPositions(ring, (point) => point.map((coordinate) => coordinate * 1024));
    const choices = fc.record({
      transformation: fc.constantFrom(...TRANSFORMATIONS),
      strength: fc.constantFrom(...STRENGTHS),
      seed: fc.nat(),
    });
    const holds = async (options) => {
      const [first, second] = [await transformMesh(ring, options), await transformMesh(large, options)];
      expect(second.mesh.triangles).toEqual(first.mesh.triangles);
      expect(second.mesh.positions).toEqual(first.mesh.positions.map((coordinate) => coordinate * 1024));
    };
    await fc.assert(fc.asyncProperty(choices, holds), { seed: 1, numRuns: 40 });
    expect(ring).toEqual(before);
  });

  it.each(['topology', 'holes', 'microholes', 'localscale', 'noise', 'shotnoise'])(
    '%s differs from seed to seed',
    async (transformation) => {
      const under = (seed) => transformMesh(torus(), { transformation, strength: 2, seed });
      expect((await under(1)).mesh).not.toEqual((await under(2)).mesh);
    },
  );

  it.each(TRANSFORMATIONS)('%s keeps loose triangles one surface', async (transformation) => {
    const { mesh } = await transformMesh(soup(torus()), { transformation, strength: 3 });
    expect(inspect(mesh).components).toBe(1);
  });

  it('refuse what they cannot do', async () => {
    await expect(transformMesh(human, { transformation: 'melt', strength: 1 })).rejects.toThrow(
      /one of isometry, topology/,
    );
    await expect(transformMesh(human, { transformation: 'noise', strength: 6 })).rejects.toThrow(
      /from 1 to 5/,
    );
    const triangle = { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], triangles: [0, 1, 2] };
    await expect(transformMesh(triangle, { transformation: 'holes', strength: 1 })).rejects.toThrow(
      /no patch/,
    );
  });
});

describe('withTransformations', () => {
  const ring = torus();
  const poses = [1, 2, 3].map((factor) => ({
    name: `ring${factor}`,
    read: () => mapPositions(ring, ([x, y, z]) => [x * factor, y, z]),
  }));

  it('keeps the poses as isometries, and simulates the other eight at five strengths', () => {
    const { shapes } = withTransformations(classOfPoses('ring', poses));
    expect(shapes.filter((shape) => !shape.simulated).map(({ name }) => name)).toEqual(['ring2', 'ring3']);
    expect(shapes.filter((shape) => shape.simulated)).toHaveLength(40);
  });

  it('carries dense and sparse ground truth through to the null shape', async () => {
    const last = vertexCount(ring) - 1;
    const reversed = {
      positions: mapPositions(ring, (_, vertex) => [
        ...ring.positions.subarray(3 * (last - vertex)).slice(0, 3),
      ]).positions,
      triangles: ring.triangles.map((vertex) => last - vertex),
    };
    const labels = Array.from({ length: last + 1 }, (_, vertex) => last - vertex);
    const rows = labels.filter((vertex) => vertex % 3 === 0);
    for (const given of [
      { nullVertices: labels },
      { vertices: rows, nullVertices: rows.map((vertex) => last - vertex) },
    ]) {
      const pose = {
        name: 'pose',
        transformation: 'isometry',
        strength: 1,
        read: async () => ({ mesh: reversed, truth: given }),
      };
      const shapeClass = { ...classOfPoses('ring', poses), shapes: [pose] };
      const { mesh, truth } = await withTransformations(shapeClass, {
        transformation: ['sampling'],
      }).shapes[0].read();
      expect(truth.nullVertices.length).toBeGreaterThan(100);
      truth.nullVertices.forEach((nullVertex, row) => {
        const vertex = truth.vertices?.[row] ?? row;
        expect(mesh.positions.slice(3 * vertex, 3 * vertex + 3)).toEqual(
          ring.positions.slice(3 * nullVertex, 3 * nullVertex + 3),
        );
      });
    }
  });
});
