// Whole solves, and the ways in which a device fails, on a device of the caller's own with default limits.
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { platform } from '#platform';
import { createBackend, detect } from '../../src/index.js';
import { solveSpectrum } from '../../src/operators/spectrum.js';
import { starfish } from '../shape/support.js';
import { eigenvalueError, orthogonalityError } from '../eigen/measures.js';
import { laplacianOf, torus } from '../support/shapes.js';
import { openBackend, TINY_LIMITS } from './support.js';

const failure = (code, message) => ({ name: 'MeshMserError', code, message: expect.stringMatching(message) });

/** Keep the result whole: it holds Dawn's instance. */
async function ownDevice() {
  const { gpu } = await platform.openGpu(true);
  const device = await (await gpu.requestAdapter()).requestDevice();
  const uncaptured = [];
  device.addEventListener('uncapturederror', ({ error }) => uncaptured.push(error.message));
  return { gpu, device, uncaptured };
}

async function solve(backend, laplacian, k, task) {
  const { eigenvalues, basis, report } = await solveSpectrum(backend, laplacian, { k }, task);
  expect(report.redoneInF64).toBe(false);
  const vectors = await basis.read().finally(() => basis.dispose());
  return { eigenvalues, vectors, work: report.work };
}

export function deviceSuite() {
  const small = laplacianOf(starfish(3));
  const other = laplacianOf(torus(40, 13));

  describe("a device of the caller's own", () => {
    let own, backend;
    beforeAll(async () => {
      own = await ownDevice();
      backend = await createBackend({ device: own.device, threads: 1 });
    });
    afterEach(() => {
      vi.restoreAllMocks();
      expect(own.uncaptured).toEqual([]);
    });
    afterAll(() => {
      backend.dispose();
      own.device.destroy();
    });

    it("gives the CPU's result under tiny limits", async () => {
      const laplacian = laplacianOf(starfish(4));
      const cpu = await createBackend({ backend: 'cpu', precision: 'f64', threads: 1 });
      const tiny = await openBackend({ device: own.device, limits: TINY_LIMITS });
      const created = vi.spyOn(own.device, 'createBuffer');
      const spectrum = await solveSpectrum(tiny, laplacian, { k: 30 });
      expect(spectrum.report.redoneInF64).toBe(false);
      expect(
        eigenvalueError(spectrum.eigenvalues, (await solve(cpu, laplacian, 30)).eigenvalues),
      ).toBeLessThan(1e-5);
      expect(await orthogonalityError(spectrum, laplacian)).toBeLessThan(1e-5);
      expect(Math.max(...created.mock.calls.map(([{ size }]) => size))).toBeLessThanOrEqual(
        TINY_LIMITS.maxBufferSize,
      );
      tiny.dispose();
      cpu.dispose();
    });

    it('gives the same bits to solves in flight together as to each alone', async () => {
      const jobs = [small, other, small].map((laplacian, i) => () => solve(backend, laplacian, 8 + 3 * i));
      const together = await Promise.all(jobs.map((job) => job()));
      for (const [i, job] of jobs.entries()) {
        const { eigenvalues, vectors } = await job();
        expect(together[i]).toMatchObject({ eigenvalues, vectors });
      }
    });

    it('reuses its pipelines and buffers, and counts what the device was sent', async () => {
      await solve(backend, small, 12);
      const spies = ['createBuffer', 'createComputePipelineAsync', 'createBindGroup'].map((name) =>
        vi.spyOn(own.device, name),
      );
      const before = { ...backend.work };
      const { work } = await solve(backend, small, 12);
      const [buffers, pipelines, bindGroups] = spies.map((spy) => spy.mock.calls.length);
      expect([buffers, pipelines]).toEqual([0, 0]);
      expect(bindGroups).toBeLessThan(work.dispatches / 10);
      for (const counter of ['dispatches', 'criticalPath', 'workgroups', 'flops', 'bytesUploaded'])
        expect(work[counter], counter).toBe(backend.work[counter] - before[counter]);
      expect(work.busyLaneSteps).toBeLessThan(work.laneSteps);
      expect(work.readBacks).toBeLessThanOrEqual(12);
      for (const counter of ['submits', 'readBacks', 'bytesUploaded', 'bytesRead', 'bytesMoved', 'flops']) {
        expect(work[counter], counter).toBeGreaterThan(0);
      }
    });

    it('fails only the job that runs out of memory', async () => {
      const popErrorScope = own.device.popErrorScope.bind(own.device);
      vi.spyOn(own.device, 'popErrorScope').mockImplementationOnce(async () => {
        await popErrorScope();
        return { message: 'no room' };
      });
      const refused = backend.loadEigenbasis(70001, 4, new Float32Array(4 * 70001));
      const beside = solve(backend, small, 8);
      await expect(refused).rejects.toMatchObject(failure('out-of-memory', /ran out of memory; lower k/));
      expect((await beside).eigenvalues).toEqual((await solve(backend, small, 8)).eigenvalues);
    });

    it('names the limit that cannot be worked round', async () => {
      const tiny = await openBackend({ device: own.device, limits: TINY_LIMITS });
      await expect(tiny.loadEigenbasis(2 ** 15, 1, new Float32Array(2 ** 15))).rejects.toMatchObject(
        failure('limit-exceeded', /at most 0.25 MiB at once, and a block of vectors needs 0.5 MiB/),
      );
      tiny.dispose();
    });

    it('goes on after an abort', async () => {
      const controller = new AbortController();
      const onProgress = ({ stage, fraction }) =>
        stage === 'eigensolve' && fraction > 0.3 && controller.abort();
      await expect(solve(backend, small, 8, { signal: controller.signal, onProgress })).rejects.toThrow(
        /abort/i,
      );
      expect((await solve(backend, small, 8)).eigenvalues).toHaveLength(8);
    });

    it('refuses what has been disposed of, and leaves the device alive', async () => {
      const second = await createBackend({ device: own.device, threads: 1 });
      const load = (on) => on.loadEigenbasis(1, 2, Float32Array.of(3, 4));
      const [first, last] = [await load(second), await load(second)];
      first.dispose();
      await expect(first.read()).rejects.toMatchObject(failure('disposed', /spectrum/));
      const reading = last.read();
      second.dispose();
      await expect(reading).rejects.toMatchObject(failure('disposed', /back end/));
      expect(await (await load(backend)).read()).toEqual(Float32Array.of(3, 4));
    });
  });

  describe('a lost device', () => {
    it('gives one clear error, and a new back end then works and times its passes', async () => {
      const own = await ownDevice();
      const backend = await createBackend({ device: own.device, threads: 1 });
      const onProgress = ({ stage, fraction }) =>
        stage === 'eigensolve' && fraction > 0.3 && own.device.destroy();
      const lost = failure(
        'device-lost',
        /^The GPU device was lost \(.+\); run again, or use the cpu back end\.$/,
      );
      await expect(detect(starfish(3), { backend, onProgress })).rejects.toMatchObject(lost);
      await expect(detect(starfish(3), { backend })).rejects.toMatchObject(lost);
      backend.dispose();
      expect(own.uncaptured).toEqual([]);

      const fresh = await createBackend({ backend: 'gpu', threads: 1 });
      const { eigenvalues, work } = await solve(fresh, small, 8).finally(() => fresh.dispose());
      expect(eigenvalues).toHaveLength(8);
      expect(work.deviceMilliseconds).toBeGreaterThan(0);
    });
  });

  describe('no usable GPU', () => {
    afterEach(() => vi.restoreAllMocks());
    const offering = (adapter) => ({ gpu: { requestAdapter: async () => adapter } });
    const busy = {
      info: {},
      limits: {},
      features: new Set(),
      requestDevice: () => Promise.reject(new Error('busy')),
    };

    it.each([
      [{ missing: 'there is no such API' }, /not available: there is no such API\.$/],
      [offering(null), /no adapter was found/],
      [offering(busy), /refused to open a device \(busy\)/],
    ])('is an error under gpu and a note under auto: %#', async (access, message) => {
      vi.spyOn(platform, 'openGpu').mockResolvedValue(access);
      await expect(createBackend({ backend: 'gpu' })).rejects.toMatchObject(
        failure('gpu-unavailable', message),
      );
      const backend = await createBackend({ threads: 1 });
      expect(backend).toMatchObject({ kind: 'cpu', note: expect.stringMatching(message) });
      backend.dispose();
    });

    it('passes over a software adapter under auto', async () => {
      vi.spyOn(platform, 'openGpu').mockResolvedValue(
        offering({ info: { vendor: 'any', isFallbackAdapter: true } }),
      );
      const backend = await createBackend({ threads: 1 });
      expect(backend).toMatchObject({ kind: 'cpu', note: expect.stringMatching(/any, is software/) });
      backend.dispose();
    });
  });
}
