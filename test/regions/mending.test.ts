import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DAMAGE } from '../../bench/detector/damage.js';
import { overlapMeasure, transformMesh } from '../../src/evaluation/index.js';
import { analyze, branchOf, detect, sampleMesh } from '../../src/index.js';
import { surfaceOf, surveyEdges } from '../../src/mesh/edges.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { extractTriangles } from '../../src/mesh/indices.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { mendSurface } from '../../src/regions/mending/mend-surface.js';
import { seededRandom } from '../../src/support/random.js';
import { sharedBackend } from '../shape/support.js';
import { dirtyMeshes } from '../mesh/arbitrary-meshes.js';
import { grid, mapPositions, merge, sphere, torus } from '../support/shapes.js';

const mend = (mesh) => mendSurface(surfaceOf(mesh.positions, mesh.triangles), meshArea(mesh));
const eulerOf = ({ positions, edges, triangles }) =>
  positions.length / 3 - edges.length / 2 + triangles.length / 3;
const isClosedSphere = (surface) =>
  eulerOf(surface) === 2 && surveyEdges(surface).degrees.every((count) => count === 2);
const without = ({ positions, triangles }, isGone) =>
  extractTriangles(
    positions,
    triangles.filter((_, at) => !triangles.subarray(at - (at % 3), at - (at % 3) + 3).some(isGone)),
  ).mesh;

describe('mending', () => {
  const ball = sphere(4);

  it.each([
    ['a sphere', ball],
    ['an open square', grid(10)],
    ['half a sphere', without(ball, (vertex) => ball.positions[3 * vertex] > 0)],
    ['a stout ring', torus()],
    ['a thin ring, which is all handle', torus(200, 8, 0.02)],
  ])('leaves %s as it is', (_, mesh) => expect(mend(mesh)).toBeUndefined());

  it('closes a hole with a patch that bulges as the surface did', () => {
    const { surface, sources } = mend(without(ball, (vertex) => ball.positions[3 * vertex] > 0.97));
    expect(isClosedSphere(surface)).toBe(true);
    const added = surface.positions.subarray(3 * sources.length);
    // The rim's own plane lies at 0.96.
    expect([...added]).toEqual([expect.closeTo(1, 2), expect.closeTo(0, 1), expect.closeTo(0, 1)]);
  });

  it('parts a pinched vertex, unless it alone holds the surface together', () => {
    const joined = (mesh, from, to) =>
      extractTriangles(
        mesh.positions,
        mesh.triangles.map((vertex) => (vertex === from ? to : vertex)),
      ).mesh;
    expect(isClosedSphere(mend(joined(ball, 0, 3)).surface)).toBe(true);
    const pair = merge(
      ball,
      mapPositions(ball, ([x, y, z]) => [x + 2, y, z]),
    );
    expect(mend(joined(pair, ball.positions.length / 3, 0))).toBeUndefined();
  });

  it('gives one connected surface with finite positions, whatever the mesh', () => {
    const staysWhole = (mesh) => {
      for (const part of repairMesh(mesh).parts) {
        // So large an area makes every rim a hole and every handle thin.
        const mended = mendSurface(part, 1e3 * meshArea(part));
        if (!mended) continue;
        expect(mended.surface.positions.every(Number.isFinite)).toBe(true);
        const { components, repairs } = repairMesh(mended.surface, { weld: false });
        expect([components, repairs.unusedVertices]).toEqual([1, 0]);
      }
    };
    fc.assert(fc.property(dirtyMeshes, staysWhole), { seed: 1, numRuns: 200 });
  });
});

describe('the default rule, on a damaged body', () => {
  const shared = sharedBackend();
  const whole = sampleMesh('human-0');
  const damaged = (kind) =>
    DAMAGE[kind]?.(whole, 3, seededRandom(1)) ?? transformMesh(whole, { transformation: kind, strength: 3 });

  it.each([...Object.keys(DAMAGE), 'topology'])('recovers four regions in five under %s', async (kind) => {
    const { mesh, sourceVertices } = await damaged(kind);
    expect(isClosedSphere(mend(mesh).surface)).toBe(true);
    const [before, after] = [await detect(whole, shared), await detect(mesh, shared)];
    const table = overlapMeasure(whole, mesh, { nullVertices: sourceVertices })(
      before.regions,
      after.regions,
    );
    const lost = before.regions.filter((_, region) => !table.some((row) => row[region] > 0.75));
    expect(lost.length / before.regions.length).toBeLessThan(0.2);
  });

  it('leaves the spectrum and the areas those of the mesh as it is, and solves for its own once', async () => {
    const { mesh } = await damaged('light holes');
    const shape = await analyze(mesh, shared);
    const before = await shape.spectrum();
    const [{ regions }] = [await shape.detect(), await shape.detect({ maxRegions: 3 })];
    expect([shape.eigenvalues, shape.report.solves]).toEqual([before.eigenvalues, 2]);
    const tree = await shape.tree();
    shape.dispose();
    for (const region of regions) {
      const { nodes, position } = branchOf(tree, region);
      expect(tree.area[nodes[position]] / region.area).toBeCloseTo(1, 12);
    }
    for (const { vertices, area } of regions)
      expect(area / vertices.reduce((sum, vertex) => sum + before.mass[vertex], 0)).toBeCloseTo(1, 12);
  });

  it('solves only once where the regions are all that is asked for', async () => {
    const shape = await analyze((await damaged('light holes')).mesh, { ...shared, convergence: 'weighted' });
    await shape.detect();
    shape.dispose();
    expect(shape.report.solves).toBe(1);
  });
});
