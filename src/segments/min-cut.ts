// Dinic's maximum flow, on a band of a graph. Capacities are whole numbers, so that the cut is exact and unique.
import type { Graph } from './graph.js';

/** What `side` holds for a node. Links to an absent node do not count. */
export const ABSENT = 0;
export const INSIDE = 1;
export const OUTSIDE = 2;
export const FREE = 3;

export class MinCut {
  private readonly graph: Graph;
  private readonly capacity: Int32Array;
  /** Per arc, what it can still carry. */
  private readonly residual: Int32Array;
  /** Per free node: what the inside can still give it, or if negative, what it can still give the outside. */
  private readonly supply: Float64Array;
  /** Per free node: steps from a supply in this phase, or −1. It is −1 at all other nodes. */
  private readonly level: Int32Array;
  private readonly nextSlot: Uint32Array;
  private readonly queue: Uint32Array;

  /** `capacity` is per link. */
  constructor(graph: Graph, capacity: Int32Array) {
    this.graph = graph;
    this.capacity = capacity;
    this.residual = new Int32Array(graph.ends.length);
    this.supply = new Float64Array(graph.size);
    this.level = new Int32Array(graph.size).fill(-1);
    this.nextSlot = new Uint32Array(graph.size);
    this.queue = new Uint32Array(graph.size);
  }

  /** Puts each of the `band`, whose side is FREE, inside or outside, so that the links between the two cost least. */
  settle(side: Uint8Array, band: Uint32Array): void {
    const { graph, capacity, residual, supply, level } = this;
    const { firstArc, arcs, ends } = graph;
    for (let at = 0; at < band.length; at++) {
      const node = band[at];
      supply[node] = 0;
      for (let slot = firstArc[node]; slot < firstArc[node + 1]; slot++) {
        const arc = arcs[slot];
        const beyond = side[ends[arc ^ 1]];
        residual[arc] = beyond === FREE ? capacity[arc >> 1] : 0;
        if (beyond === INSIDE) supply[node] += capacity[arc >> 1];
        else if (beyond === OUTSIDE) supply[node] -= capacity[arc >> 1];
      }
    }
    while (this.layer(band)) {
      for (let at = 0; at < band.length; at++) if (level[band[at]] === 0) this.drain(band[at]);
    }
    for (let at = 0; at < band.length; at++) {
      side[band[at]] = level[band[at]] >= 0 ? INSIDE : OUTSIDE;
      level[band[at]] = -1;
    }
  }

  /** Numbers the nodes by their distance from a supply, and says whether one of them leads outside. */
  private layer(band: Uint32Array): boolean {
    const { residual, supply, level, nextSlot, queue } = this;
    const { firstArc, arcs, ends } = this.graph;
    let count = 0;
    for (let at = 0; at < band.length; at++) {
      const node = band[at];
      level[node] = supply[node] > 0 ? 0 : -1;
      if (supply[node] > 0) queue[count++] = node;
    }
    let leadsOut = false;
    for (let head = 0; head < count; head++) {
      const node = queue[head];
      if (supply[node] < 0) leadsOut = true;
      nextSlot[node] = firstArc[node];
      for (let slot = firstArc[node]; slot < firstArc[node + 1]; slot++) {
        const other = ends[arcs[slot] ^ 1];
        if (residual[arcs[slot]] === 0 || level[other] >= 0) continue;
        level[other] = level[node] + 1;
        queue[count++] = other;
      }
    }
    return leadsOut;
  }

  /** Sends a node's supply down the layers, path by path, until it is spent or no path is left. */
  private drain(source: number): void {
    const { residual, supply, level, nextSlot, queue: path } = this;
    const { firstArc, arcs, ends } = this.graph;
    let node = source;
    let depth = 0;
    while (supply[source] > 0) {
      if (supply[node] < 0) {
        let flow = Math.min(supply[source], -supply[node]);
        for (let at = 0; at < depth; at++) flow = Math.min(flow, residual[path[at]]);
        for (let at = 0; at < depth; at++) {
          residual[path[at]] -= flow;
          residual[path[at] ^ 1] += flow;
        }
        supply[source] -= flow;
        supply[node] += flow;
        node = source;
        depth = 0;
      } else if (nextSlot[node] === firstArc[node + 1]) {
        if (depth === 0) return;
        node = ends[path[--depth]];
        nextSlot[node]++;
      } else {
        const arc = arcs[nextSlot[node]];
        if (residual[arc] > 0 && level[ends[arc ^ 1]] === depth + 1) {
          path[depth++] = arc;
          node = ends[arc ^ 1];
        } else nextSlot[node]++;
      }
    }
  }
}
