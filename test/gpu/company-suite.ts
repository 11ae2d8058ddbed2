// Solves in company: in the same dispatches, and from other threads' back ends.
import { afterEach, describe, expect, it, vi } from 'vitest';
import { analyze, createBackend } from '../../src/index.js';
import { starfish } from '../shape/support.js';
import { mapPositions, torus } from '../support/shapes.js';
import { suiteBackend } from './support.js';

const pose = (bend) => mapPositions(starfish(3), ([x, y, z]) => [x, y, z + 0.03 * bend * x * x]);

async function answers(mesh, backend, options = {}) {
  const shape = await analyze(mesh, { backend, k: 8, ...options });
  try {
    const { eigenvalues, eigenvectors } = await shape.spectrum();
    return {
      bits: { eigenvalues, eigenvectors, weights: options.mass ? null : await shape.weights() },
      work: shape.report.work,
    };
  } finally {
    shape.dispose();
  }
}

export function companySuite() {
  describe('solves in company', () => {
    const gpu = suiteBackend();
    const borrow = () => createBackend({ backend: 'gpu', shared: gpu.backend.share(), threads: 1 });
    afterEach(() => vi.restoreAllMocks());

    it('share their dispatches, whatever their meshes, and keep their bits', async () => {
      const meshes = [pose(0), torus(40, 13), pose(1), torus(60, 31), pose(2), pose(3)];
      const { signal } = new AbortController();
      const before = gpu.backend.work.dispatches;
      const together = await Promise.all(meshes.map((mesh) => answers(mesh, gpu.backend, { signal })));
      const dispatches = gpu.backend.work.dispatches - before;
      const alone = [];
      for (const mesh of meshes) alone.push(await answers(mesh, gpu.backend));
      expect(together.map(({ bits }) => bits)).toEqual(alone.map(({ bits }) => bits));
      const total = (runs, counter) => runs.reduce((sum, { work }) => sum + work[counter], 0);
      expect(dispatches).toBeLessThan(total(alone, 'dispatches') / 2);
      // Each also evaluated a weight, in two dispatches.
      expect(total(together, 'dispatches')).toBeCloseTo(dispatches - 2 * meshes.length);
      expect(total(together, 'flops')).toBe(total(alone, 'flops'));
    });

    it('go on when one of them is aborted', async () => {
      const controller = new AbortController();
      const onProgress = ({ stage, fraction }) =>
        stage === 'eigensolve' && fraction > 0.3 && controller.abort();
      const [aborted, other] = await Promise.allSettled([
        answers(pose(0), gpu.backend, { signal: controller.signal, onProgress }),
        answers(pose(1), gpu.backend, { signal: new AbortController().signal }),
      ]);
      expect(aborted.reason.name).toBe('AbortError');
      expect(other.value.bits).toEqual((await answers(pose(1), gpu.backend)).bits);
    });

    it('each try alone where there is no room for all', async () => {
      const { device } = gpu.backend.engine.context;
      const popErrorScope = device.popErrorScope.bind(device);
      vi.spyOn(device, 'popErrorScope').mockImplementationOnce(() =>
        popErrorScope().then(() => ({ message: 'no room' })),
      );
      // Of a size that the pool does not hold yet.
      const meshes = [torus(70, 40), torus(70, 41)];
      const together = await Promise.all(meshes.map((mesh) => answers(mesh, gpu.backend, { k: 12 })));
      expect(together.map(({ work }) => work.dispatches % 1)).toEqual([0, 0]);
    });

    it('give the same bits through ports', async () => {
      const borrowed = [await borrow(), await borrow()];
      const jobs = [[pose(0)], [torus(12, 9)], [pose(1), { mass: 'consistent' }], [pose(2), { k: 70 }]];
      const remote = await Promise.all(
        jobs.map(([mesh, options], i) => answers(mesh, borrowed[i % 2], options)),
      );
      for (const [i, [mesh, options]] of jobs.entries())
        expect(remote[i].bits).toEqual((await answers(mesh, gpu.backend, options)).bits);
      expect(remote[0].work.dispatches).toBeGreaterThan(0);
      expect(await borrowed[0].measure()).toBeGreaterThan(0);
      expect(borrowed[0]).toMatchObject({ kind: 'gpu', adapter: gpu.backend.adapter });
      for (const backend of borrowed) backend.dispose();
    });

    it('free what a closed port held, and pass errors on with their codes', async () => {
      const { taken } = gpu.backend.engine.context.pool;
      const backend = await borrow();
      await analyze(pose(0), { backend, k: 8 });
      expect(taken.size).toBeGreaterThan(0);
      await expect(
        backend.loadEigenbasis(1, 1, Float32Array.of(1)).then((basis) => (basis.dispose(), basis.read())),
      ).rejects.toMatchObject({ name: 'MeshMserError', code: 'disposed' });
      backend.dispose();
      await vi.waitFor(() => expect(taken.size).toBe(0));
    });

    it('fail, and do not hang, once the owner is disposed of', async () => {
      const owner = await createBackend({ backend: 'gpu', threads: 1 });
      const backend = await createBackend({ backend: 'gpu', shared: owner.share(), threads: 1 });
      const onProgress = ({ stage }) => stage === 'eigensolve' && setTimeout(() => owner.dispose());
      await expect(answers(pose(0), backend, { onProgress })).rejects.toMatchObject({ code: 'disposed' });
      backend.dispose();
    });
  });
}
