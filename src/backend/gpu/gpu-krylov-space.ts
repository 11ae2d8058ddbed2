import type { KrylovOperator, KrylovSpace } from '../types.js';
import type { GpuContext } from './gpu-context.js';
import { gpuEigenbasis } from './gpu-eigenbasis.js';
import { KrylovBasis } from './krylov-basis.js';
import { createOrthonormalizer } from './orthonormalizer.js';
import { createPacer } from './pacer.js';
import { workgroupsFor, type Kernel } from './pipeline-cache.js';
import { extractEigenfunctions, restartBasis } from './ritz-vectors.js';
import { createShiftInvert, type ScheduleCache } from './shift-invert.js';
import { TILE_BYTES } from './tiles.js';
import { buildInWorkspace, type Workspace } from './workspace.js';

/** Runs actions in the order given, though some must wait for memory. After a failure, all later ones fail with it. */
function inOrder(workspace: Workspace) {
  let last: Promise<unknown> = Promise.resolve();
  return <Result>(action: () => Result | Promise<Result>): Promise<Result> => {
    const result = last.then(() => {
      workspace.throwIfUnusable();
      return action();
    });
    last = result;
    // Nobody awaits a step that was only queued: the next read reports its failure.
    result.catch(() => undefined);
    return result;
  };
}

function randomize(
  { queue }: GpuContext,
  kernel: Kernel,
  basis: KrylovBasis,
  block: number,
  seed: number,
): void {
  const planes = basis.blockPlanes;
  for (const { buffer, firstRow, planeTiles } of basis.chunks) {
    queue.dispatch(kernel, {
      workgroups: workgroupsFor(planeTiles * planes),
      parameters: { planeTiles, firstRow, firstPlane: basis.planeOf(block), planes, seed },
      buffers: { basis: buffer },
      flops: planeTiles * planes * 16,
      bytes: planeTiles * planes * TILE_BYTES,
    });
  }
}

export function createGpuKrylovSpace(
  context: GpuContext,
  schedules: ScheduleCache,
  operator: KrylovOperator,
  blockWidth: number,
  capacity: number,
): Promise<KrylovSpace> {
  return buildInWorkspace(context, async (workspace) => {
    const basis = new KrylovBasis(workspace, operator, blockWidth, capacity);
    const [randomizer, { solve, weigh }, orthonormalizer] = await Promise.all([
      context.pipelines.get('randomize'),
      createShiftInvert(workspace, basis, operator, schedules),
      createOrthonormalizer(workspace, basis, 2 * capacity, (block): number => weigh(block)),
    ]);
    await workspace.ready();
    const next = inOrder(workspace);
    const pace = createPacer(context);

    return {
      randomize: (block, seed) => void next(() => randomize(context, randomizer, basis, block, seed)),
      applyOperator(from, to) {
        void next(() => {
          // A step starts here. The device can work on the last one while this one is recorded.
          context.queue.submit();
          solve(weigh(from), to);
        });
      },
      orthonormalize: (block, first, record) => void next(() => orthonormalizer.run(block, first, record)),
      keepPace: () => next(pace),
      readRecords: (count) => next(() => orthonormalizer.readRecords(count)),
      restart(mix, rows, columns) {
        const values = new Float32Array(mix);
        void next(() => restartBasis(workspace, basis, { values, rows, columns }));
      },
      finish(mix, rows, columns) {
        const values = new Float32Array(mix);
        return next(async () =>
          gpuEigenbasis(
            await extractEigenfunctions(workspace, basis, { values, rows, columns }, operator.vertexOfRow),
          ),
        );
      },
      dispose: () => workspace.release(),
    };
  });
}
