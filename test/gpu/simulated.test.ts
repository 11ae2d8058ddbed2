import { expect, it, onTestFinished } from 'vitest';
import { installSimulatedGpu, recordTape } from '../../bench/support/simulated-gpu.js';
import { createBackend, detect } from '../../src/index.js';
import { starfish } from '../shape/support.js';
import { torus } from '../support/shapes.js';

it('replays on a simulated GPU what the CPU recorded, and nothing else', async () => {
  const meshes = [starfish(3), starfish(4), torus(12, 9)];
  onTestFinished(installSimulatedGpu(await recordTape(meshes, { threads: 1 })));
  const owner = await createBackend({ threads: 1 });
  const backend = await createBackend({ backend: 'gpu', shared: owner.share(), threads: 1 });
  onTestFinished(() => [backend, owner].forEach((each) => each.dispose()));

  expect(backend.adapter).toEqual({ name: 'simulated discrete GPU', software: false });
  expect(await owner.measure()).toBeGreaterThan(0);
  const replayed = await Promise.all(meshes.map((mesh) => detect(mesh, { backend })));
  for (const [index, mesh] of meshes.entries()) {
    const { labels } = await detect(mesh, { backend: 'cpu', threads: 1 });
    expect(replayed[index]).toMatchObject({ backend: 'gpu', labels });
  }
  await expect(detect(torus(40, 13), { backend })).rejects.toThrow(/no recording/);
});
