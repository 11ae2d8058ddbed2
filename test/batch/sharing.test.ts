// How the cores and a GPU share a batch. Time is the test's own, and the GPU's speed is what the test says.
import { setImmediate as tick } from 'node:timers/promises';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { GpuShare } from '../../src/batch/gpu-share.js';
import { Queue } from '../../src/batch/run-batch.js';
import { Workforce } from '../../src/batch/workforce.js';
import { Turns } from '../../src/jobs/turns.js';
import { MeshMserError } from '../../src/support/errors.js';

const gpu = vi.hoisted(() => ({ speed: 0, opened: 0, disposed: 0 }));
vi.mock('../../src/index.js', () => ({
  async createBackend() {
    gpu.opened++;
    const share = () => new MessageChannel().port1;
    return { kind: 'gpu', share, measure: async () => gpu.speed, dispose: () => gpu.disposed++ };
  },
}));
beforeEach(() => Object.assign(gpu, { speed: 1000, opened: 0, disposed: 0 }));

/** The memory of a mesh of 10,000 vertices. */
const BYTES = 15e6;

/** Gives each mesh's worker and back end, or its error. A mesh on the GPU takes twenty turns of the event loop. */
async function runOn(backend, count, { cores = 4, fault = () => {} } = {}) {
  let hired = 0;
  const start = () => ({
    id: hired++,
    jobs: new Set(),
    turns: new Turns(),
    open: async () => null,
    dispose() {},
  });
  const workforce = new Workforce({ cores, memory: Infinity, start }, count, { backend });
  const { workers, jobsPerWorker, createWorker, admits } = workforce;
  let [onGpu, mostOnGpu] = [0, 0];
  const run = (mesh, worker, job) =>
    workforce.assign(worker, job, async ({ reserve }) => {
      const endTurn = await worker.turns.take();
      const { on, threads } = await reserve(BYTES);
      if (on === 'gpu') endTurn();
      mostOnGpu = Math.max(mostOnGpu, (onGpu += on === 'gpu'));
      worker.jobs.add(mesh);
      try {
        for (let turn = 0; turn < (on === 'gpu' ? 20 : 1); turn++) await tick();
        fault(mesh, worker);
        return { on, threads, worker: worker.id };
      } finally {
        onGpu -= on === 'gpu';
        worker.jobs.delete(mesh);
        endTurn();
      }
    });
  const results = [];
  const meshes = Array.from({ length: count }, (_, mesh) => mesh);
  for await (const { result, error } of new Queue(meshes, {
    workers,
    jobsPerWorker,
    createWorker,
    admits,
    run,
  }))
    results.push(result ?? error);
  workforce.dispose();
  expect(gpu.disposed).toBe(gpu.opened);
  return { results, mostOnGpu, kinds: [...new Set(results.map(({ on }) => on))].sort() };
}

describe('under gpu', () => {
  it('every core feeds the one device, with many meshes in flight', async () => {
    const { results, kinds, mostOnGpu } = await runOn('gpu', 100);
    expect([kinds, mostOnGpu, gpu.opened]).toEqual([['gpu'], 32, 1]);
    expect(new Set(results.map(({ worker }) => worker)).size).toBe(4);
  });

  it('a lost device is replaced once for all workers', async () => {
    function fault(_, { id }) {
      if (id < 4) throw new MeshMserError('device-lost', 'lost');
    }
    expect([(await runOn('gpu', 50, { fault })).kinds, gpu.opened]).toEqual([['gpu'], 2]);
  });

  it('a mesh that kills its worker fails alone', async () => {
    function fault(_, worker) {
      worker.isDead ||= worker.jobs.has(5);
      if (worker.isDead) throw new MeshMserError('out-of-memory', 'died');
    }
    const { results } = await runOn('gpu', 50, { fault });
    expect(results.flatMap((result, mesh) => (result instanceof Error ? mesh : []))).toEqual([5]);
  });
});

describe('under auto', () => {
  it('the cores take what the GPU has no room for', async () => {
    const { kinds, mostOnGpu } = await runOn('auto', 500);
    expect([kinds, mostOnGpu]).toEqual([['cpu', 'gpu'], 32]);
  });

  it('a device that is slower than the cores gets nothing', async () => {
    gpu.speed = 14;
    expect([(await runOn('auto', 500)).kinds, gpu.opened]).toEqual([['cpu'], 1]);
  });

  it('a short batch opens no device, and a small mesh starts no threads', async () => {
    expect((await runOn('auto', 10)).kinds).toEqual(['cpu']);
    expect((await runOn('auto', 1)).results).toMatchObject([{ on: 'auto', threads: 1 }]);
    expect(gpu.opened).toBe(0);
  });

  /** The share of `count` meshes that run beside the GPU, if one then takes `shared(mesh)` ms, and 25 ms without. */
  function shareOf(shared, count = 20_000) {
    let [now, onGpu] = [0, 0];
    const share = new GpuShare(4, 32, () => now);
    for (let mesh = 0; mesh < count; mesh++) {
      const { isOpen } = share;
      const end = share.begin(BYTES, isOpen, count - mesh);
      now += isOpen ? shared(mesh) : 25;
      onGpu += isOpen;
      end();
    }
    return onGpu / count;
  }

  it('the cores are not tried alone when too little is left to gain by it', () => {
    expect(shareOf(() => 20, 300)).toBe(1);
    expect(shareOf(() => 20, 600)).toBeLessThan(1);
  });

  it('the GPU works for as long as the batch is faster with it', () => {
    expect(shareOf(() => 12)).toBeGreaterThan(0.98);
    expect(shareOf(() => 40)).toBeLessThan(0.03);
    // Another program takes the GPU half way through, and a trial can be 128 epochs away.
    expect(shareOf((mesh) => (mesh < 10_000 ? 12 : 40))).toBeLessThan(0.55);
  });
});
