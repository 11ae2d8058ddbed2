import type { KrylovSpace } from '../types.js';
import { Seat, type Cohorts } from './cohorts.js';
import type { GpuContext } from './gpu-context.js';
import { gpuEigenbasis } from './gpu-eigenbasis.js';
import { KrylovBasis } from './krylov-basis.js';
import type { OperatorPlan } from './operator-plan.js';
import { createOrthonormalizer } from './orthonormalizer.js';
import { workgroupsFor, type Kernel } from './pipeline-cache.js';
import { extractEigenfunctions, restartBasis } from './ritz-vectors.js';
import { createShiftInvert } from './shift-invert.js';
import { TILE_BYTES } from './tiles.js';

/** Runs actions in the order given, though some must wait for memory. After a failure, all later ones fail with it. */
function inOrder(seat: Seat) {
  let last: Promise<unknown> = Promise.resolve();
  return <Result>(action: () => Result | Promise<Result>): Promise<Result> => {
    const result = last.then(() => {
      seat.throwIfUnusable();
      return action();
    });
    last = result;
    // Nobody awaits a step that was only queued: the next read reports its failure.
    result.catch(() => undefined);
    return result;
  };
}

function randomize(seat: Seat, kernel: Kernel, basis: KrylovBasis, block: number, seed: number): void {
  const planes = basis.blockPlanes;
  for (const { buffer, firstRow, planeTiles } of basis.chunks) {
    seat.dispatch(kernel, {
      workgroups: workgroupsFor(planeTiles * planes),
      parameters: { planeTiles, firstRow, firstPlane: basis.planeOf(block), planes, seed },
      buffers: { basis: buffer },
      flops: planeTiles * planes * 16,
      bytes: planeTiles * planes * TILE_BYTES,
      steps: 1,
      invocations: planeTiles * planes,
    });
  }
}

export async function createGpuKrylovSpace(
  context: GpuContext,
  cohorts: Cohorts,
  plan: OperatorPlan,
  blockWidth: number,
  capacity: number,
): Promise<KrylovSpace> {
  context.throwIfFailed();
  const seat = new Seat(context, `${blockWidth} ${Boolean(plan.metric)}`);
  const basis = new KrylovBasis(seat, plan, blockWidth, capacity);
  const [randomizer, { solve, weigh }, orthonormalizer] = await Promise.all([
    context.pipelines.get('randomize'),
    createShiftInvert(seat, basis, plan),
    createOrthonormalizer(seat, basis, 2 * capacity, (block): number => weigh(block)),
  ]);
  await cohorts.admit(seat);
  const next = inOrder(seat);
  const vertexOfRow = plan.vertexOfRow.slice();

  return {
    randomize: (block, seed) => void next(() => randomize(seat, randomizer, basis, block, seed)),
    applyOperator: (from, to) => void next(() => solve(weigh(from), to)),
    orthonormalize: (block, first, record) => void next(() => orthonormalizer.run(block, first, record)),
    keepPace: () => next(() => seat.keepPace()),
    readRecords: (count) => next(() => orthonormalizer.readRecords(count)),
    restart(mix, rows, columns) {
      const values = new Float32Array(mix);
      void next(() => seat.send().then(() => restartBasis(seat, basis, { values, rows, columns })));
    },
    finish(mix, rows, columns) {
      const values = new Float32Array(mix);
      return next(async () => {
        await seat.send();
        seat.cohort?.retire(seat);
        return gpuEigenbasis(
          await extractEigenfunctions(seat, basis, { values, rows, columns }, vertexOfRow),
        );
      });
    },
    dispose: () => seat.leave(),
  };
}
