// Where a shell might be cut. Heat that creases hold back is let out at a few seeds. Its level curves are rings around
// limbs and handles, and crowd into creases. Those that are cheap for the area within are pulled tight.
import type { ComputeBackend } from '../backend/types.js';
import { solveSpectrum } from '../operators/spectrum.js';
import { checkpoint, type Stopwatch, type TaskOptions } from '../support/task.js';
import { allNodes, NodeQueue, sumOver, tieBreaker } from './graph.js';
import type { Cut, Knife } from './knife.js';
import { priceAt, type Terrain } from './terrain.js';

/** About twice, and about as many as, the most parts that people see in an object. */
const EIGENPAIRS = 40;
const SEEDS = 24;
/** Of the largest shell's area. */
export const LEAST_PART = 0.0015;
/** A region grows to this share of its shell. What lies beyond is reached from another seed. */
const MOST_GROWN = 0.7;
/** One curve is tried each time that the area within grows by this factor against the rest. */
const GROWTH = 1.4;
/** The dearest curve that is tried, over the root of its smaller side's area. The equator of a sphere costs 2.5. */
const MAX_PRICE = 2.2;

/** Per patch, a point whose products with the others are the Green's function of the damped Laplacian. */
interface Embedding {
  points: Float64Array;
  width: number;
}

async function embed(terrain: Terrain, backend: ComputeBackend, task: TaskOptions): Promise<Embedding> {
  const { ends, span, step, concavity, area: mass } = terrain;
  const weights = span.map((length, link) => (length / step[link]) * priceAt(concavity[link]) ** 2);
  const laplacian = { edges: ends, weights, mass, area: mass.reduce((sum, value) => sum + value) };
  const { eigenvalues, basis } = await solveSpectrum(backend, laplacian, { k: EIGENPAIRS }, task);
  try {
    const width = basis.count;
    const points = new Float64Array(await basis.read());
    const scales = eigenvalues.slice(1).map((value) => 1 / Math.sqrt(value));
    for (let at = 0; at < points.length; at++) points[at] *= scales[at % width];
    return { points, width };
  } finally {
    basis.dispose();
  }
}

function productsWith({ points, width }: Embedding, seed: number | null, into: Float64Array): Float64Array {
  for (let patch = 0; patch < into.length; patch++) {
    const [own, other] = [patch * width, (seed ?? patch) * width];
    let sum = 0;
    for (let i = 0; i < width; i++) sum += points[own + i] * points[other + i];
    into[patch] = sum;
  }
  return into;
}

/** Seeds that lie far apart in the embedding, and so at tips and behind creases, each with its field of heat. */
function* sources(embedding: Embedding, size: number): Generator<[seed: number, heat: Float64Array]> {
  const norms = productsWith(embedding, null, new Float64Array(size));
  const nearest = norms.slice();
  const heat = new Float64Array(size);
  for (let round = 0; round < Math.min(SEEDS, size); round++) {
    let seed = 0;
    for (let patch = 1; patch < size; patch++) {
      if (nearest[patch] * tieBreaker(patch) > nearest[seed] * tieBreaker(seed)) seed = patch;
    }
    productsWith(embedding, seed, heat);
    for (let patch = 0; patch < size; patch++) {
      nearest[patch] = Math.min(nearest[patch], norms[patch] + norms[seed] - 2 * heat[patch]);
    }
    yield [seed, heat];
  }
}

/** Grows a region from the seed, hottest neighbour first, and gives it as it was at its cheapest in each stretch. */
function sweep(terrain: Terrain, total: number, seed: number, heat: Float64Array): Uint32Array[] {
  const { size, firstArc, arcs, ends, area, cost } = terrain;
  const [QUEUED, TAKEN] = [1, 2];
  const state = new Uint8Array(size);
  const order = new Uint32Array(size);
  const queue = new NodeQueue(size);
  const best = new Map<number, { count: number; price: number }>();
  queue.push(seed, 0);
  for (let count = 1, inside = 0, border = 0; queue.size > 0; count++) {
    const patch = (order[count - 1] = queue.pop());
    state[patch] = TAKEN;
    if ((inside += area[patch]) > MOST_GROWN * total) break;
    for (let slot = firstArc[patch]; slot < firstArc[patch + 1]; slot++) {
      const other = ends[arcs[slot] ^ 1];
      border += state[other] === TAKEN ? -cost[arcs[slot] >> 1] : cost[arcs[slot] >> 1];
      if (state[other] !== 0) continue;
      state[other] = QUEUED;
      queue.push(other, -heat[other] * tieBreaker(other));
    }
    const price = (border * tieBreaker(count)) / Math.sqrt(Math.min(inside, total - inside));
    if (inside < LEAST_PART || price > MAX_PRICE) continue;
    const stretch = Math.floor(Math.log(inside / (total - inside)) / Math.log(GROWTH) + 0.3);
    if (price < (best.get(stretch)?.price ?? Infinity)) best.set(stretch, { count, price });
  }
  return Array.from(best.values(), ({ count }) => order.subarray(0, count));
}

/** Says whether a region is unlike all that came before it, by its area and its centroid. */
function novelty({ area, centres }: Terrain, tolerance: number): (nodes: Uint32Array) => boolean {
  const seen: number[] = [];
  return (nodes) => {
    let [size, x, y, z] = [0, 0, 0, 0];
    for (let at = 0; at < nodes.length; at++) {
      const patch = nodes[at];
      size += area[patch];
      x += area[patch] * centres[3 * patch];
      y += area[patch] * centres[3 * patch + 1];
      z += area[patch] * centres[3 * patch + 2];
    }
    const slack = tolerance * Math.min(size, 0.15);
    for (let at = 0; at < seen.length; at += 4) {
      if (Math.abs(seen[at] - size) > slack) continue;
      const moved =
        (seen[at + 1] - x / size) ** 2 + (seen[at + 2] - y / size) ** 2 + (seen[at + 3] - z / size) ** 2;
      if (moved < tolerance * slack) return false;
    }
    seen.push(size, x / size, y / size, z / size);
    return true;
  };
}

/** A border may move by a third of its radius, and by a patch or two at least. */
const reachOf = (girth: number) => Math.min(Math.max(0.05 * girth, 0.025), 0.1);

/** Cuts that leave both sides connected, each by its smaller side. */
export async function candidatesOf(
  terrain: Terrain,
  knife: Knife,
  backend: ComputeBackend,
  task: TaskOptions,
  watch: Pick<Stopwatch, 'lap'>,
): Promise<Cut[]> {
  if (terrain.size < 4) return [];
  const embedding = await embed(terrain, backend, task);
  watch.lap('eigensolve');
  await checkpoint(task, 'cuts', 0);
  const patches = allNodes(terrain);
  const total = sumOver(terrain.area, patches);
  const [isNewCurve, isNewCut] = [novelty(terrain, 0.1), novelty(terrain, 0.02)];
  const cuts: Cut[] = [];
  knife.workOn(patches);
  for (const [seed, heat] of sources(embedding, terrain.size)) {
    for (const region of sweep(terrain, total, seed, heat)) {
      for (const rough of knife.bonds(region, LEAST_PART).filter(isNewCurve)) {
        const curve = knife.cutAround(rough);
        const girth = curve.rim.reduce((sum, arc) => sum + terrain.span[arc >> 1], 0);
        const [tight] = knife.components(knife.tighten(curve, reachOf(girth), 0.5));
        for (const nodes of knife.bonds(tight, LEAST_PART).filter(isNewCut))
          cuts.push(knife.cutAround(nodes));
      }
    }
  }
  watch.lap('cuts');
  return cuts;
}
