// How fast a device is, before anything is staked on it. The shader is one that every solve needs anyway.
import { noWork } from '../work.js';
import type { GpuContext } from './gpu-context.js';
import { workgroupsFor } from './pipeline-cache.js';
import { TILE_BYTES, TILE_FLOPS } from './tiles.js';
import { withWorkspace } from './workspace.js';

const [PLANE_TILES, PLANES, BLOCK_PLANES] = [4096, 16, 2];
/** The first only warms the driver up. */
const REPEATS = [1, 4, 32, 128];
const ENOUGH_MILLISECONDS = 8;

/** GFLOP/s of a tall dense product, by the device's clock where it has one. */
export function measureRate(context: GpuContext): Promise<number> {
  return withWorkspace(context, async (workspace) => {
    const kernel = await context.pipelines.get('project', { PLANES: BLOCK_PLANES });
    const planeTiles = Math.min(PLANE_TILES, Math.floor(context.bindingBytes / TILE_BYTES / (2 * PLANES)));
    const bytes = (1 + PLANES + BLOCK_PLANES) * planeTiles * TILE_BYTES;
    const tall = workspace.allocate('a block of vectors', bytes);
    const small = workspace.store('a projection', new Uint8Array((1 + PLANES) * BLOCK_PLANES * TILE_BYTES));
    await workspace.ready();
    let best = 0;
    for (let size = 0, slowRuns = 0; size < REPEATS.length && slowRuns < 2;) {
      const repeats = REPEATS[size];
      const [account, start] = [noWork(), performance.now()];
      for (let done = 0; done < repeats; done++) {
        context.queue.dispatch(kernel, {
          workgroups: workgroupsFor(planeTiles),
          parameters: { planeTiles, firstPlane: 1, planes: PLANES, nullPlanes: 0 },
          buffers: { tall, small },
          flops: planeTiles * PLANES * BLOCK_PLANES * TILE_FLOPS,
          bytes,
          steps: PLANES + 1,
          invocations: planeTiles,
          account,
        });
      }
      await workspace.read([{ buffer: small, floats: 1, receive: () => undefined }]);
      const milliseconds = account.deviceMilliseconds || performance.now() - start;
      if (size > 0) best = Math.max(best, account.flops / milliseconds / 1e6);
      // By the wall clock, a slow run may only have waited for a core, so it gets a second chance.
      if (size > 0 && milliseconds > ENOUGH_MILLISECONDS) slowRuns++;
      else size++;
    }
    return best;
  });
}
