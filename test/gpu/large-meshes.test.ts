import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readMesh } from '../../src/index.js';
import { solveSpectrum } from '../../src/operators/spectrum.js';
import { eigenvalueError } from '../eigen/measures.js';
import { sharedLaplacian, useBackend } from '../eigen/support.js';
import { laplacianOf, subdivide, torus } from '../support/shapes.js';
import { describeShared, FULL, sharedPath } from '../support/shared.js';
import { relativeError, suiteBackend } from './support.js';

const DEFAULT_LIMITS = { maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 2 ** 27 };
const SLOW = { timeout: 3_600_000 };

describeShared("large meshes within WebGPU's default limits", () => {
  const gpu = suiteBackend({ limits: DEFAULT_LIMITS });
  const cpu = useBackend({ backend: 'cpu' });

  async function solveWithHeat(backend, laplacian, k) {
    const { eigenvalues, basis, report } = await solveSpectrum(backend, laplacian, { k });
    const table = eigenvalues.subarray(1).map((eigenvalue) => Math.exp(-0.1 * eigenvalue));
    const heat = await basis.evaluate({
      edges: laplacian.edges,
      term: 'product',
      table,
      sums: 1,
      finish: { kind: 'each' },
    });
    basis.dispose();
    return { eigenvalues, heat, report };
  }

  async function expectCpuResult(laplacian, k) {
    const actual = await solveWithHeat(gpu.backend, laplacian, k);
    const expected = await solveWithHeat(cpu(), laplacian, k);
    expect(eigenvalueError(actual.eigenvalues, expected.eigenvalues)).toBeLessThan(1e-5);
    expect(relativeError(actual.heat, expected.heat)).toBeLessThan(1e-4);
    expect(actual.report.redoneInF64).toBe(false);
    expect(actual.report.work.readBacks).toBeLessThanOrEqual(12);
    return actual.report;
  }

  it('takes at most 500 dispatches for 53,000 vertices at k = 24', async () => {
    const { work } = await expectCpuResult(await sharedLaplacian('data/tosca/michael1.mat'), 24);
    expect(work.dispatches).toBeLessThanOrEqual(500);
  });

  it.runIf(FULL)("gives the CPU's result with a basis larger than one binding", SLOW, async () => {
    const igea = await readMesh(readFileSync(sharedPath('data/large/igea.ply')), { name: 'igea.ply' });
    const laplacian = laplacianOf(subdivide(igea));
    const { steps } = await expectCpuResult(laplacian, 24);
    expect(4 * laplacian.mass.length * steps * gpu.backend.blockWidth(23)).toBeGreaterThan(2 ** 27);
  });

  it.runIf(FULL)("gives the CPU's result for a million vertices at k = 24", SLOW, () =>
    expectCpuResult(laplacianOf(torus(1700, 600)), 24),
  );
});
