// Where a shell might be cut. Heat that creases hold back is let out at a few seeds. Its level curves are rings around
// limbs and handles, and crowd into creases. Those that are cheap for the area within are pulled tight.
import type { ComputeBackend } from '../backend/types.js';
import { indexRange } from '../mesh/indices.js';
import { solveSpectrum } from '../operators/spectrum.js';
import { checkpoint, type Stopwatch, type TaskOptions } from '../support/task.js';
import { putGraph, record, reserveQueue, type Work } from './kernels.js';
import type { Cut, Knife } from './knife.js';
import type { Terrain } from './terrain.js';

/** About twice, and about as many as, the most parts that people see in an object. */
const EIGENPAIRS = 40;
const SEEDS = 24;
/** Of the largest shell's area. */
export const LEAST_PART = 0.0015;
/** Regions whose areas and centroids differ by less than this share are one: before they are pulled tight, and after. */
const [SAME_CURVE, SAME_CUT] = [0.1, 0.02];
/** Several times what any object of the benchmark has. */
const MAX_CURVES = 2000;

/** A border may move by a third of its radius, and by a patch or two at least. */
const reachOf = (girth: number) => Math.min(Math.max(0.05 * girth, 0.025), 0.1);

/** The eigenpairs, after the constant one, of a Laplacian whose weights fall with the square of a cut's price. */
async function dampedSpectrum(
  { ends, span, step, cost, area: mass }: Terrain,
  backend: ComputeBackend,
  task: TaskOptions,
) {
  const weights = new Float64Array(cost.length);
  for (let link = 0; link < cost.length; link++) weights[link] = cost[link] ** 2 / (span[link] * step[link]);
  const laplacian = { edges: ends, weights, mass, area: mass.reduce((sum, value) => sum + value) };
  const { eigenvalues, basis } = await solveSpectrum(backend, laplacian, { k: EIGENPAIRS }, task);
  try {
    return { eigenvalues: eigenvalues.slice(1), functions: new Float64Array(await basis.read()) };
  } finally {
    basis.dispose();
  }
}

function placeSweep(
  work: Work,
  terrain: Terrain,
  { eigenvalues, functions }: Awaited<ReturnType<typeof dampedSpectrum>>,
) {
  const { size } = terrain;
  const sweep = record(
    work,
    putGraph(work, terrain),
    ...[terrain.cost, terrain.centres, functions].map((values) => work.put(values)),
    eigenvalues.length,
    reserveQueue(work, size),
    ...[0, 1, 2].map(() => work.reserve(size, 8)),
    ...[0, 1].map(() => work.reserve(size, 4)),
    ...[4 * size, 8].map((count) => work.reserve(count, 8)),
  );
  work.kernels.prepareSweep(sweep, work.put(eigenvalues));
  const [curves, cuts] = [0, 1].map(() => record(work, 0, MAX_CURVES, work.reserve(4 * MAX_CURVES, 8)));
  return { sweep, curves, cuts, list: work.reserve(size, 4), moments: work.reserve(4, 8) };
}

/** Each cut's inside is connected. Its outside nearly always is. */
export async function candidatesOf(
  terrain: Terrain,
  knife: Knife,
  backend: ComputeBackend,
  task: TaskOptions,
  watch: Pick<Stopwatch, 'lap'>,
): Promise<Cut[]> {
  if (terrain.size < 4) return [];
  const spectrum = await dampedSpectrum(terrain, backend, task);
  watch.lap('eigensolve');
  await checkpoint(task, 'cuts', 0);
  const [work, { sweep, curves, cuts, list, moments }] = knife.lease.get({}, (into) =>
    placeSweep(into, terrain, spectrum),
  );
  const { kernels } = work;
  const found: Cut[] = [];
  knife.workOn(indexRange(terrain.size));

  function pullTight(rough: Uint32Array): void {
    const curve = knife.cutAround(rough);
    const girth = curve.rim.reduce((sum, arc) => sum + terrain.span[arc >> 1], 0);
    const [tight] = knife.components(knife.tighten(curve, reachOf(girth), 0.5));
    new Uint32Array(work.buffer, list, tight.length).set(tight);
    kernels.sumMoments(sweep, list, tight.length, moments);
    if (kernels.isNew(cuts, moments, SAME_CUT)) found.push(knife.cutAround(tight));
  }

  for (let round = 0; round < Math.min(SEEDS, terrain.size); round++) {
    let size = terrain.size;
    for (const stop of work
      .integers(list, kernels.grow(sweep, kernels.kindle(sweep), LEAST_PART, list))
      .reverse()) {
      kernels.addPatches(sweep, stop, size);
      size = stop;
      for (let count; (count = kernels.nextSide(sweep, curves, SAME_CURVE, LEAST_PART, list)) > 0;)
        pullTight(work.integers(list, count));
    }
  }
  watch.lap('cuts');
  return found;
}
