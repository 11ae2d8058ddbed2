// Dinic's maximum flow, on a band of a graph. `residual` is what an arc can still carry. `supply` is what the inside can
// still give a node, or if negative, what the node can still give the outside. `level` counts the steps from a supply.
import { Ints } from '../../wasm/assembly/span';
import { FREE, INSIDE, Knife, OUTSIDE } from './knife';

/** Numbers the nodes by their distance from a supply, and says whether one of them leads outside. */
function layer(knife: Knife, band: Ints, bandCount: i32): bool {
  const graph = knife.graph;
  const level = knife.level;
  const queue = knife.queue.nodes;
  let count = 0;
  for (let at = 0; at < bandCount; at++) {
    const node = band[at];
    level[node] = knife.supply[node] > 0 ? 0 : -1;
    if (level[node] == 0) queue[count++] = node;
  }
  let leadsOut = false;
  for (let head = 0; head < count; head++) {
    const node = queue[head];
    if (knife.supply[node] < 0) leadsOut = true;
    knife.nextSlot[node] = graph.firstArc[node];
    for (let slot = graph.firstArc[node]; slot < graph.firstArc[node + 1]; slot++) {
      const arc = graph.arcs[slot];
      const other = graph.ends[arc ^ 1];
      if (knife.residual[arc] == 0 || level[other] >= 0) continue;
      level[other] = level[node] + 1;
      queue[count++] = other;
    }
  }
  return leadsOut;
}

/** Sends a node's supply down the layers, path by path, until it is spent or no path is left. */
function drain(knife: Knife, source: i32): void {
  const graph = knife.graph;
  const residual = knife.residual;
  const supply = knife.supply;
  const nextSlot = knife.nextSlot;
  const path = knife.queue.nodes;
  let node = source;
  let depth = 0;
  while (supply[source] > 0) {
    if (supply[node] < 0) {
      let flow = <i32>min(min(supply[source], -supply[node]), <f64>i32.MAX_VALUE);
      for (let at = 0; at < depth; at++) flow = min(flow, residual[path[at]]);
      for (let at = 0; at < depth; at++) {
        residual[path[at]] -= flow;
        residual[path[at] ^ 1] += flow;
      }
      supply[source] -= flow;
      supply[node] += flow;
      node = source;
      depth = 0;
    } else if (nextSlot[node] == graph.firstArc[node + 1]) {
      if (depth == 0) return;
      node = graph.ends[path[--depth]];
      nextSlot[node] += 1;
    } else {
      const arc = graph.arcs[nextSlot[node]];
      if (residual[arc] > 0 && knife.level[graph.ends[arc ^ 1]] == depth + 1) {
        path[depth++] = arc;
        node = graph.ends[arc ^ 1];
      } else nextSlot[node] += 1;
    }
  }
}

/** Puts each node of the band inside or outside, so that the links between the two sides cost least. */
export function settle(knife: Knife, band: Ints, count: i32): void {
  const graph = knife.graph;
  for (let at = 0; at < count; at++) knife.side[band[at]] = <u8>FREE;
  for (let at = 0; at < count; at++) {
    const node = band[at];
    let supply = 0.0;
    for (let slot = graph.firstArc[node]; slot < graph.firstArc[node + 1]; slot++) {
      const arc = graph.arcs[slot];
      const beyond = <i32>knife.side[graph.ends[arc ^ 1]];
      const capacity = knife.capacity[arc >> 1];
      knife.residual[arc] = beyond == FREE ? capacity : 0;
      supply += beyond == INSIDE ? capacity : beyond == OUTSIDE ? -capacity : 0;
    }
    knife.supply[node] = supply;
  }
  while (layer(knife, band, count)) {
    for (let at = 0; at < count; at++) if (knife.level[band[at]] == 0) drain(knife, band[at]);
  }
  for (let at = 0; at < count; at++) {
    knife.side[band[at]] = <u8>(knife.level[band[at]] >= 0 ? INSIDE : OUTSIDE);
    knife.level[band[at]] = -1;
  }
}
