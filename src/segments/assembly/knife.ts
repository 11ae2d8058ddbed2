// The loops of ../knife.ts. A list of nodes is an address and a count, and each function returns the count of its result.
import { Doubles, fill, Ints, Span } from '../../wasm/assembly/span';
import { Graph, NodeQueue, tieBreaker } from './graph';

/** What `side` holds for a node. Links to an absent node do not count. */
export const ABSENT = 0;
export const INSIDE = 1;
export const OUTSIDE = 2;
export const FREE = 3;

/** That of a link of cost 1. An arc may have to carry twice as much. */
const FULL_CAPACITY = 5e8;

@unmanaged
export class Knife {
  graph: Graph;
  /** Per link. */
  step: Doubles;
  capacity: Ints;
  /** Per node. */
  side: Span<u8>;
  distance: Doubles;
  /** −1 between calls. */
  level: Ints;
  queue: NodeQueue;
  /** Scratch of the minimum cut: per arc, and two per node. */
  residual: Ints;
  supply: Doubles;
  nextSlot: Ints;
}

/** Capacities are whole numbers, so that a minimum cut is exact and unique. */
export function prepareKnife(knife: Knife, cost: Doubles): void {
  const graph = knife.graph;
  for (let link = 0; link < graph.links; link++) {
    knife.capacity[link] = 1 + <i32>(min(cost[link] * tieBreaker(link), 1.0) * FULL_CAPACITY);
  }
  for (let node = 0; node < graph.size; node++) knife.side[node] = <u8>ABSENT;
  fill(knife.level, graph.size, -1);
}

export function mark(knife: Knife, nodes: Ints, count: i32, value: i32): void {
  const side = knife.side;
  for (let at = 0; at < count; at++) side[nodes[at]] = <u8>value;
}

export function select(knife: Knife, nodes: Ints, count: i32, value: i32, found: Ints): i32 {
  const side = knife.side;
  let kept = 0;
  for (let at = 0; at < count; at++) if (side[nodes[at]] == value) found[kept++] = nodes[at];
  return kept;
}

/** The arcs from these nodes to the outside. */
export function rimOf(knife: Knife, nodes: Ints, count: i32, found: Ints): i32 {
  const graph = knife.graph;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    for (let slot = graph.firstArc[nodes[at]]; slot < graph.firstArc[nodes[at] + 1]; slot++) {
      if (knife.side[graph.ends[graph.arcs[slot] ^ 1]] == OUTSIDE) found[kept++] = graph.arcs[slot];
    }
  }
  return kept;
}

/**
 * Lists inside nodes by connected component, and puts them outside. Returns the number of components, whose ends in
 * `order` are in `nextSlot`, and whose areas are in `supply`.
 */
export function components(knife: Knife, nodes: Ints, count: i32, order: Ints): i32 {
  const graph = knife.graph;
  const side = knife.side;
  let found = 0;
  for (let at = 0, end = 0; end < count; at++) {
    if (side[nodes[at]] != INSIDE) continue;
    let area = 0.0;
    side[nodes[at]] = <u8>OUTSIDE;
    order[end] = nodes[at];
    for (let head = end++; head < end; head++) {
      const node = order[head];
      area += graph.area[node];
      for (let slot = graph.firstArc[node]; slot < graph.firstArc[node + 1]; slot++) {
        const other = graph.ends[graph.arcs[slot] ^ 1];
        if (side[other] != INSIDE) continue;
        side[other] = <u8>OUTSIDE;
        order[end++] = other;
      }
    }
    knife.supply[found] = area * tieBreaker(nodes[at]);
    knife.nextSlot[found++] = end;
  }
  return found;
}

const QUEUED = 0;
const DONE = 1;

@inline
function offer(knife: Knife, node: i32, wanted: i32, distance: f64): void {
  const state = knife.level[node];
  if (knife.side[node] != wanted || state == DONE || (state == QUEUED && knife.distance[node] <= distance)) return;
  knife.level[node] = QUEUED;
  knife.distance[node] = distance;
  knife.queue.push(node, distance * tieBreaker(node));
}

/** The nodes on the `wanted` side within `reach` of a rim, nearest first, until they have the area `most`. */
export function strip(knife: Knife, rim: Ints, rimCount: i32, wanted: i32, reach: f64, most: f64, found: Ints, distances: Doubles): i32 {
  const graph = knife.graph;
  const queue = knife.queue;
  queue.size = 0;
  for (let at = 0; at < rimCount; at++) {
    offer(knife, graph.ends[wanted == INSIDE ? rim[at] : rim[at] ^ 1], wanted, knife.step[rim[at] >> 1] / 2);
  }
  let count = 0;
  for (let taken = 0.0; queue.size > 0; ) {
    const node = queue.nodes[0];
    if (knife.level[node] == QUEUED && (knife.distance[node] > reach || taken + graph.area[node] > most)) break;
    if (knife.level[queue.pop()] == DONE) continue;
    taken += graph.area[node];
    knife.level[node] = DONE;
    distances[count] = knife.distance[node];
    found[count++] = node;
    for (let slot = graph.firstArc[node]; slot < graph.firstArc[node + 1]; slot++) {
      const arc = graph.arcs[slot];
      offer(knife, graph.ends[arc ^ 1], wanted, knife.distance[node] + knife.step[arc >> 1]);
    }
  }
  for (let at = 0; at < count; at++) knife.level[found[at]] = -1;
  for (let at = 0; at < queue.size; at++) knife.level[queue.nodes[at]] = -1;
  return count;
}
