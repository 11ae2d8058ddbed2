import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runBatch } from '../../src/batch/index.js';
import { MeshMserError } from '../../src/support/errors.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const ticks = async (count) => {
  for (let tick = 0; tick < count; tick++) await null;
};

async function collect(batch) {
  const outcomes = [];
  for await (const outcome of batch) outcomes.push(outcome);
  return outcomes;
}

function workerFactory() {
  const made = [];
  const createWorker = () => {
    const worker = { id: made.length, jobs: 0, disposals: 0, disposedWhileBusy: false };
    made.push(worker);
    return Object.assign(worker, {
      dispose() {
        worker.disposals++;
        worker.disposedWhileBusy ||= worker.jobs > 0;
      },
    });
  };
  return { made, createWorker };
}

afterEach(() => vi.useRealTimers());

describe('runBatch', () => {
  it('keeps its order and its bounds, whatever the jobs do, with every timer stopped', async () => {
    vi.useFakeTimers();
    const job = fc.record({
      ticks: fc.nat(60),
      bytes: fc.nat(150),
      fate: fc.constantFrom('done', 'done', 'failed', 'skipped', 'lost once'),
    });
    const sizes = [fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 3 })];
    const property = fc.asyncProperty(
      fc.array(job, { maxLength: 40 }),
      ...sizes,
      async (jobs, workers, jobsPerWorker) => {
        const { made, createWorker } = workerFactory();
        const holding = new Map();
        const lost = new Set();
        const breaches = [];
        const run = async (item, worker, { index, reserve }) => {
          worker.jobs++;
          await reserve(item.bytes);
          holding.set(index, item.bytes);
          const held = [...holding.values()].reduce((sum, bytes) => sum + bytes);
          if (holding.size > 1 && held > 100) breaches.push('memory');
          if (worker.jobs > jobsPerWorker || holding.size > workers * jobsPerWorker)
            breaches.push('concurrency');
          await ticks(item.ticks);
          holding.delete(index);
          worker.jobs--;
          if (item.fate === 'failed') throw new Error('bad file');
          if (item.fate !== 'lost once' || lost.has(index)) return index;
          lost.add(index);
          throw new MeshMserError('device-lost', 'lost');
        };
        const findResult = async (item, index) => (item.fate === 'skipped' ? index : undefined);
        const outcomes = await collect(
          runBatch(jobs, { createWorker, run, findResult, workers, jobsPerWorker, memoryBudget: 100 }),
        );

        expect(breaches).toEqual([]);
        expect(outcomes.map(({ status }) => status)).toEqual(
          jobs.map(({ fate }) => fate.replace('lost once', 'done')),
        );
        outcomes.forEach((outcome, index) => expect(outcome.result ?? outcome.index).toBe(index));
        for (const worker of made) expect(worker).toMatchObject({ disposals: 1, disposedWhileBusy: false });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('reuses its workers, and makes none for skipped items', async () => {
    const { made, createWorker } = workerFactory();
    await collect(
      runBatch(range(9), { createWorker, run: async () => 0, findResult: async () => 1, workers: 2 }),
    );
    expect(made).toHaveLength(0);
    await collect(runBatch(range(9), { createWorker, run: async () => 0, workers: 2 }));
    expect(made).toHaveLength(2);
  });

  it('replaces a lost device once for all the jobs that were on it', async () => {
    const { made, createWorker } = workerFactory();
    const run = async (item, worker) => {
      await ticks(5);
      if (worker.id === 0) throw new MeshMserError('device-lost', 'lost');
      return worker.id;
    };
    const outcomes = await collect(runBatch(range(5), { createWorker, run, jobsPerWorker: 3 }));
    expect(outcomes.map(({ result }) => result)).toEqual([1, 1, 1, 1, 1]);
    expect(made).toHaveLength(2);
  });

  it('gives up on the mesh that loses every device, and on that alone', async () => {
    const run = async (item) => {
      await ticks(item === 0 ? 5 : 20);
      if (item === 0) throw new MeshMserError('device-lost', 'lost');
    };
    const outcomes = await collect(runBatch(range(3), { ...workerFactory(), run }));
    expect(outcomes.map(({ status }) => status)).toEqual(['failed', 'done', 'done']);
    expect(outcomes[0].error.code).toBe('device-lost');
  });

  it('ends a worker that outgrew its share of the memory', async () => {
    const { made, createWorker } = workerFactory();
    const run = (bytes, worker, { reserve }) =>
      reserve(bytes).then(() => made.filter((w) => w.disposals).length);
    const outcomes = await collect(
      runBatch([80, 80, 10], { createWorker, run, workers: 2, memoryBudget: 100 }),
    );
    expect(outcomes[1].result).toBe(1);
  });

  it('fails as a whole when no worker can be made', async () => {
    const createWorker = () => Promise.reject(new MeshMserError('gpu-unavailable', 'no GPU'));
    await expect(collect(runBatch(range(3), { createWorker, run: async () => 0 }))).rejects.toThrow('no GPU');
  });

  it('runs only so far ahead of a slow reader', async () => {
    let started = 0;
    const batch = runBatch(range(1000), { ...workerFactory(), run: async () => started++ });
    const iterator = batch[Symbol.asyncIterator]();
    await iterator.next();
    await ticks(50_000);
    expect(started).toBe(33);
    await iterator.return();
  });

  it('starts nothing while paused', async () => {
    const started = [];
    const run = async (item) => {
      started.push(item);
      if (item === 1) batch.pause();
    };
    const batch = runBatch(range(5), { ...workerFactory(), run });
    const outcomes = collect(batch);
    await ticks(1000);
    expect(started).toEqual([0, 1]);
    batch.resume();
    expect(await outcomes).toHaveLength(5);
  });

  it('cancels the jobs under way, and waits for them', async () => {
    const { made, createWorker } = workerFactory();
    const controller = new AbortController();
    const stopped = [];
    const run = async (item, worker, { signal }) => {
      await new Promise((resolve) => signal.addEventListener('abort', resolve));
      await ticks(100);
      stopped.push(item);
      signal.throwIfAborted();
    };
    const outcomes = collect(
      runBatch(range(9), { createWorker, run, workers: 2, signal: controller.signal }),
    );
    await ticks(100);
    controller.abort(new Error('enough'));
    await expect(outcomes).rejects.toThrow('enough');
    expect(stopped).toEqual([0, 1]);
    expect(made.map(({ disposals }) => disposals)).toEqual([1, 1]);
  });

  it('leaves skipped items and pauses out of its throughput', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    const reports = [];
    const onProgress = (progress) => {
      reports.push(progress);
      vi.advanceTimersByTime(60_000);
    };
    const run = async () => void vi.advanceTimersByTime(500);
    const findResult = async (item) => (item < 4 ? 'stored' : undefined);
    await collect(runBatch(range(10), { ...workerFactory(), run, findResult, onProgress }));
    expect(reports[3]).toMatchObject({ skipped: 4, throughput: null, secondsLeft: null });
    expect(reports[5]).toEqual({ total: 10, done: 2, skipped: 4, failed: 0, throughput: 2, secondsLeft: 2 });
  });

  it('refuses a count of workers that would never finish', () => {
    expect(() => runBatch([1], { ...workerFactory(), run: async () => 0, workers: 0 })).toThrow(/at least 1/);
  });
});
