import { beforeAll, describe, expect, it } from 'vitest';
import { measureEdges } from '../../src/mesh/edge-lengths.js';
import { nextCorner, surfaceOf } from '../../src/mesh/edges.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { sampleMesh, sampleMirror, SAMPLES } from '../../src/samples/index.js';
import { laplacianOf } from '../support/shapes.js';

const edgeLengths = ({ positions, triangles }) => measureEdges(surfaceOf(positions, triangles)).lengths;

function smallestAngle(mesh) {
  const surface = surfaceOf(mesh.positions, mesh.triangles);
  const lengths = edgeLengths(mesh);
  return surface.triangleEdges.reduce((least, _, corner) => {
    const [a, b, c] = [corner, nextCorner(corner), nextCorner(nextCorner(corner))].map(
      (at) => lengths[surface.triangleEdges[at]],
    );
    return Math.min(least, (Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180) / Math.PI);
  }, 60);
}

/** The number of separate pieces that a condition on position cuts out. */
function piecesWhere({ positions, triangles }, isKept) {
  const kept = triangles.filter((_, corner) => {
    const first = triangles[corner - (corner % 3)];
    return isKept(...positions.subarray(3 * first, 3 * first + 3));
  });
  return repairMesh({ positions, triangles: kept }).components;
}

describe.each(['human', 'animal'])('the %s', (kind) => {
  let poses;
  beforeAll(() => {
    poses = SAMPLES.filter((name) => name.startsWith(kind)).map(sampleMesh);
  }, 60_000);

  it('is one clean, closed surface of genus 0 that faces outwards', () => {
    const { positions, triangles } = poses[0];
    expect(repairMesh(poses[0])).toMatchObject({
      components: 1,
      repairs: { notes: [], boundaryEdges: 0, nonManifoldEdges: 0 },
    });
    expect(positions.length / 3 - triangles.length / 6).toBe(2);
    expect(positions.length / 3).toBeGreaterThan(7000);
    expect(positions.length / 3).toBeLessThan(14_000);
    expect(
      new Set(Array.from(triangles, (vertex, corner) => `${vertex} ${triangles[nextCorner(corner)]}`)).size,
    ).toBe(triangles.length);
    const volume = triangles.reduce((sum, _, corner) => {
      const [a, b, c] = [corner, nextCorner(corner), nextCorner(nextCorner(corner))].map(
        (at) => 3 * triangles[at],
      );
      return (
        sum + (positions[a] * (positions[b + 1] * positions[c + 2] - positions[b + 2] * positions[c + 1])) / 6
      );
    }, 0);
    expect(volume).toBeGreaterThan(0.01);
  });

  it('has well-shaped triangles', () => {
    expect(smallestAngle(poses[0])).toBeGreaterThan(25);
    for (const mesh of poses) expect(smallestAngle(mesh)).toBeGreaterThan(10);
  });

  it('is exactly symmetric at rest', () => {
    const { positions } = poses[0];
    const mirror = sampleMirror(`${kind}-0`);
    const reflected = positions.map(
      (_, at) => (at % 3 === 0 ? -1 : 1) * positions[3 * mirror[Math.floor(at / 3)] + (at % 3)] + 0,
    );
    expect(reflected).toEqual(positions);
    const { mass } = laplacianOf(poses[0]);
    expect(mass.every((area, vertex) => Math.abs(area - mass[mirror[vertex]]) < 1e-15)).toBe(true);
  });

  it('has six different, nearly isometric poses on the same triangles', () => {
    expect(poses).toHaveLength(6);
    const rest = edgeLengths(poses[0]);
    for (const mesh of poses.slice(1)) {
      expect(mesh.triangles).toEqual(poses[0].triangles);
      expect(mesh.positions.some((x, at) => Math.abs(x - poses[0].positions[at]) > 0.1)).toBe(true);
      expect(Math.abs(meshArea(mesh) / meshArea(poses[0]) - 1)).toBeLessThan(0.03);
      const strain = edgeLengths(mesh).reduce(
        (sum, length, edge) => sum + Math.abs(length / rest[edge] - 1),
        0,
      );
      expect(strain / rest.length).toBeLessThan(0.07);
    }
  });

  it('is the same every time', () => {
    expect(sampleMesh(`${kind}-1`)).toEqual(poses[1]);
  });

  it('has its limbs apart', () => {
    const [mesh] = poses;
    if (kind === 'human') {
      const beyondKnuckles = (x, y) =>
        Math.abs(x) > 0.6 &&
        Math.hypot(Math.abs(x) - 0.657, y - 1.04) > 0.105 &&
        (Math.abs(x) > 0.68 || y < 1);
      expect(piecesWhere(mesh, beyondKnuckles)).toBe(10);
    } else {
      expect(piecesWhere(mesh, (_, y) => y < 0.25)).toBe(4);
      expect(piecesWhere(mesh, (_, y, z) => y > 0.8 || z < -0.4)).toBe(3);
    }
  });
});

it('names the samples when asked for another', () => {
  expect(() => sampleMesh('human-6')).toThrow(/no sample "human-6". Choose from human-0/);
});
