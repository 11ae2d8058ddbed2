import { expect, it, onTestFinished } from 'vitest';
import { installSimulatedGpu, recordTape } from '../../bench/support/simulated-gpu.js';
import { analyze, createBackend, detect } from '../../src/index.js';
import { readMeshFile } from '../../src/node/index.js';
import { starfish } from '../shape/support.js';
import { torus } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';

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

describeShared('the work that a GPU is sent', () => {
  async function workOn(path, copies) {
    const mesh = await readMeshFile(sharedPath('data', path));
    onTestFinished(
      installSimulatedGpu(await recordTape([mesh], { k: 24, threads: 1 }, async () => undefined)),
    );
    const backend = await createBackend({ backend: 'gpu', threads: 1 });
    onTestFinished(() => backend.dispose());
    await Promise.all(Array.from({ length: copies }, () => analyze(mesh, { backend, k: 24 })));
    return backend.work;
  }

  it('has a short critical path on a large mesh', async () => {
    const { criticalPath, dispatches } = await workOn('tosca/michael1.mat', 1);
    expect(criticalPath).toBeLessThanOrEqual(15_000);
    expect(dispatches).toBeLessThanOrEqual(500);
  });

  it('takes few dispatches a mesh when small ones come together', async () => {
    expect((await workOn('open/human_man.obj', 32)).dispatches / 32).toBeLessThanOrEqual(40);
  });
});
