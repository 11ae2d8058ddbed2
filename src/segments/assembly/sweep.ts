// The loops of ../candidates.ts. Moments are four sums over patches: of area, and of area times the centre.
import { Doubles, fill, Ints } from '../../wasm/assembly/span';
import { Graph, NodeQueue, tieBreaker, zero } from './graph';

/** A region grows to this share of its shell. What lies beyond is reached from another seed. */
const MOST_GROWN = 0.7;
/** One curve is tried each time that the area within grows by this factor against the rest. */
const GROWTH = 1.4;
/** The dearest curve that is tried, over the root of its smaller side's area. The equator of a sphere costs 2.5. */
const MAX_PRICE = 2.2;

@unmanaged
class Sweep {
  graph: Graph;
  cost: Doubles;
  centres: Doubles;
  /** `width` per patch. The product of two patches' points is the Green's function of the damped Laplacian. */
  points: Doubles;
  width: i32;
  queue: NodeQueue;
  /** Per patch: its point's squared length, its squared distance from the nearest seed, and the present seed's heat. */
  norms: Doubles;
  nearest: Doubles;
  heat: Doubles;
  /** The patches as the region took them, and then the others. */
  order: Ints;
  /** Union-find over the patches beyond the region, with −1 for those within; and each root's moments. */
  parent: Ints;
  moments: Doubles;
  /** The shell's moments, and room for a side's. */
  whole: Doubles;
}

@inline
function addMoments(sweep: Sweep, patch: i32, sums: Doubles): void {
  const area = sweep.graph.area[patch];
  sums[0] += area;
  for (let axis = 0; axis < 3; axis++) sums[1 + axis] += area * sweep.centres[3 * patch + axis];
}

@inline
function product(sweep: Sweep, first: i32, second: i32): f64 {
  const a = sweep.points.from(first * sweep.width);
  const b = sweep.points.from(second * sweep.width);
  let sum = 0.0;
  for (let i = 0; i < sweep.width; i++) sum += a[i] * b[i];
  return sum;
}

/** Turns eigenfunctions into points. */
export function prepareSweep(sweep: Sweep, eigenvalues: Doubles): void {
  zero(sweep.whole, 4);
  for (let patch = 0; patch < sweep.graph.size; patch++) {
    for (let i = 0; i < sweep.width; i++) sweep.points[patch * sweep.width + i] /= sqrt(eigenvalues[i]);
    sweep.norms[patch] = product(sweep, patch, patch);
    sweep.nearest[patch] = sweep.norms[patch];
    addMoments(sweep, patch, sweep.whole);
  }
}

/** Returns the next seed, and fills in its heat. Seeds lie far apart in the embedding, so at tips and behind creases. */
export function kindle(sweep: Sweep): i32 {
  const size = sweep.graph.size;
  const nearest = sweep.nearest;
  let seed = 0;
  for (let patch = 1; patch < size; patch++) {
    if (nearest[patch] * tieBreaker(patch) > nearest[seed] * tieBreaker(seed)) seed = patch;
  }
  for (let patch = 0; patch < size; patch++) {
    sweep.heat[patch] = product(sweep, patch, seed);
    nearest[patch] = min(nearest[patch], sweep.norms[patch] + sweep.norms[seed] - 2 * sweep.heat[patch]);
  }
  return seed;
}

/** Grows a region from the seed, hottest neighbour first. `stops` receives its sizes where it was cheapest in each stretch. */
export function grow(sweep: Sweep, seed: i32, leastArea: f64, stops: Ints): i32 {
  const graph = sweep.graph;
  const queue = sweep.queue;
  const total = sweep.whole[0];
  // 0 until a patch is queued, then 1, and 2 once it is taken.
  const state = sweep.parent;
  fill(state, graph.size, 0);
  state[seed] = 1;
  queue.size = 0;
  queue.push(seed, 0);
  let count = 0;
  let stopCount = 0;
  let least = Infinity;
  for (let inside = 0.0, border = 0.0, stretchEnd = leastArea / total; queue.size > 0; ) {
    const patch = queue.pop();
    inside += graph.area[patch];
    if (inside > MOST_GROWN * total) break;
    state[patch] = 2;
    sweep.order[count++] = patch;
    for (let slot = graph.firstArc[patch]; slot < graph.firstArc[patch + 1]; slot++) {
      const other = graph.ends[graph.arcs[slot] ^ 1];
      const cost = sweep.cost[graph.arcs[slot] >> 1];
      border += state[other] == 2 ? -cost : cost;
      if (state[other] != 0) continue;
      state[other] = 1;
      queue.push(other, -sweep.heat[other] * tieBreaker(other));
    }
    for (; inside / (total - inside) > stretchEnd; stretchEnd *= GROWTH) least = Infinity;
    const price = (border * tieBreaker(count)) / sqrt(min(inside, total - inside));
    if (inside < leastArea || price > min(MAX_PRICE, least)) continue;
    if (least == Infinity) stopCount++;
    stops[stopCount - 1] = count;
    least = price;
  }
  for (let patch = 0; patch < graph.size; patch++) if (state[patch] != 2) sweep.order[count++] = patch;
  fill(sweep.parent, graph.size, -1);
  return stopCount;
}

@inline
function rootOf(parent: Ints, patch: i32): i32 {
  for (; parent[patch] != patch; patch = parent[patch]) parent[patch] = parent[parent[patch]];
  return patch;
}

/** Undoes the growth between two sizes, and so finds the connected components of what lies beyond the region. */
export function addPatches(sweep: Sweep, from: i32, to: i32): void {
  const graph = sweep.graph;
  const parent = sweep.parent;
  for (let at = from; at < to; at++) {
    const patch = sweep.order[at];
    let own = patch;
    parent[patch] = patch;
    zero(sweep.moments.from(4 * patch), 4);
    addMoments(sweep, patch, sweep.moments.from(4 * patch));
    for (let slot = graph.firstArc[patch]; slot < graph.firstArc[patch + 1]; slot++) {
      const neighbour = graph.ends[graph.arcs[slot] ^ 1];
      const other = parent[neighbour] < 0 ? own : rootOf(parent, neighbour);
      if (other == own) continue;
      const absorbed = max(own, other);
      own = min(own, other);
      parent[absorbed] = own;
      for (let i = 0; i < 4; i++) sweep.moments[4 * own + i] += sweep.moments[4 * absorbed + i];
    }
  }
}

/** The regions that were seen so far, each by its area and its centroid. */
@unmanaged
class Seen {
  count: i32;
  capacity: i32;
  rows: Doubles;
}

/** Whether a region is unlike all that were seen, by more than the tolerance. If so, it is added. */
export function isNew(seen: Seen, moments: Doubles, tolerance: f64): bool {
  if (seen.count == seen.capacity) return false;
  const own = seen.rows.from(4 * seen.count);
  own[0] = moments[0];
  for (let i = 1; i < 4; i++) own[i] = moments[i] / moments[0];
  const slack = tolerance * min(own[0], 0.15);
  for (let row = seen.rows; row != own; row = row.from(4)) {
    let moved = 0.0;
    for (let i = 1; i < 4; i++) moved += (row[i] - own[i]) * (row[i] - own[i]);
    if (abs(row[0] - own[0]) <= slack && moved < tolerance * slack) return false;
  }
  seen.count++;
  return true;
}

export function sumMoments(sweep: Sweep, patches: Ints, count: i32, sums: Doubles): void {
  zero(sums, 4);
  for (let at = 0; at < count; at++) addMoments(sweep, patches[at], sums);
}

/** Lists the smaller side of a component's border that is new, and returns its size; 0 if there is no more. */
export function nextSide(sweep: Sweep, seen: Seen, tolerance: f64, leastArea: f64, found: Ints): i32 {
  const size = sweep.graph.size;
  const side = sweep.whole.from(4);
  for (let root = 0; root < size; root++) {
    if (sweep.parent[root] != root) continue;
    const own = sweep.moments.from(4 * root);
    const isSmaller = 2 * own[0] * tieBreaker(root) < sweep.whole[0];
    for (let i = 0; i < 4; i++) side[i] = isSmaller ? own[i] : sweep.whole[i] - own[i];
    if (side[0] < leastArea || !isNew(seen, side, tolerance)) continue;
    let count = 0;
    for (let patch = 0; patch < size; patch++) {
      if ((sweep.parent[patch] >= 0 && rootOf(sweep.parent, patch) == root) == isSmaller) found[count++] = patch;
    }
    return count;
  }
  return 0;
}
