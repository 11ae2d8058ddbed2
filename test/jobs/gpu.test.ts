import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createBackend } from '../../src/index.js';
import { JobWorker } from '../../src/jobs/job-worker.js';
import { folderWith, linesOf, run } from '../cli/support/command.js';
import { figure, poses, withoutTimes } from '../cli/support/meshes.js';

it('a batch on the GPU gives the same bits on any number of cores, and alone', async () => {
  const cwd = folderWith(poses(5));
  const spectra = async (line) =>
    linesOf(
      withoutTimes((await run(`spectrum ${line} -k 6 --backend gpu --json`.split(' '), { cwd })).stdout),
    );
  const onThree = await spectra('in --threads 3');
  expect(onThree).toEqual(Array(5).fill(expect.stringContaining('"backend":"gpu"')));
  expect(await spectra('in --threads 1')).toEqual(onThree);
  expect(await spectra('in/pose4.off')).toEqual([onThree[4]]);
});

it('a mesh that a busy GPU does not give back is finished by its core', async () => {
  const owner = await createBackend({ backend: 'gpu', threads: 1 });
  // It introduces the device, and then passes nothing on.
  const [real, { port1, port2 }] = [owner.share(), new MessageChannel()];
  real.onmessage = ({ data }) => port1.postMessage(data);
  const client = { fileOf: () => ({}), readMesh: async () => figure() };
  const worker = new JobWorker({ job: 'detect', flags: {} }, client, {});
  await worker.open({ backend: 'cpu', threads: 1 });
  await worker.open({ backend: 'auto', shared: port2, threads: 1 });
  const control = { reserve: async () => ({ on: 'gpu', patience: 1 }) };
  const detect = () => worker.run({ file: 'figure' }, control, async ({ result }) => result);
  for (const { backend, regions } of await Promise.all([detect(), detect()]))
    expect([backend, regions.length > 0]).toEqual(['cpu', true]);
  worker.dispose();
  owner.dispose();
});

it('compare times a batch on the CPU, the GPU and both', async () => {
  const cwd = folderWith(poses(1));
  const line =
    'compare in -k 6 --runs 1 --contenders gpu,cpu-f32 --threads 2 --batch-seconds 0.2 --out out --json';
  const [{ batches }] = (await run(line.split(' '), { cwd })).json;
  const [cpu, gpu, both] = batches;
  expect(cpu).toMatchObject({ contender: 'cpu', adapter: null, cores: 2, meshesOnGpu: 0 });
  expect(gpu).toMatchObject({ contender: 'gpu', adapter: expect.any(String), meshesOnGpu: gpu.meshes });
  expect(both).toMatchObject({ contender: 'both', adapter: gpu.adapter, software: gpu.software });
  for (const { meshes, meshesPerSecond } of batches)
    expect(Math.min(meshes - 1, meshesPerSecond)).toBeGreaterThan(0);
  expect(linesOf(readFileSync(join(cwd, 'out/comparison.batches.csv'), 'utf8'))).toHaveLength(4);
});
