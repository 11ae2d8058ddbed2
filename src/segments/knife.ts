import { NodeQueue, sumOver, tieBreaker, type Graph } from './graph.js';
import { ABSENT, FREE, INSIDE, MinCut, OUTSIDE } from './min-cut.js';

/** One side of a cut through a connected piece of a graph, and the arcs that leave it for the other side. */
export interface Cut {
  nodes: Uint32Array;
  rim: Uint32Array;
}

/** Makes and moves cuts within one connected piece of a graph at a time. */
export class Knife {
  /** Of the nodes that `strip` last gave, from the rim. */
  readonly distance: Float64Array;
  private readonly graph: Graph;
  private readonly step: Float64Array;
  private readonly minCut: MinCut;
  /** Between calls, OUTSIDE on the piece and ABSENT elsewhere. */
  private readonly side: Uint8Array;
  private readonly found: Uint32Array;
  private readonly queue: NodeQueue;
  private readonly visit: Uint32Array;
  private visits = 0;
  private piece: Uint32Array = new Uint32Array(0);
  private pieceArea = 0;

  /** Per link, `step` is the distance between its nodes, and `cost` the price of cutting it, which is below 1. */
  constructor(graph: Graph, step: Float64Array, cost: Float64Array) {
    this.graph = graph;
    this.step = step;
    const capacity = new Int32Array(cost.length);
    for (let link = 0; link < cost.length; link++) {
      capacity[link] = 1 + Math.min(cost[link] * tieBreaker(link), 1) * 2 ** 29;
    }
    this.minCut = new MinCut(graph, capacity);
    this.side = new Uint8Array(graph.size);
    this.found = new Uint32Array(graph.size);
    this.visit = new Uint32Array(graph.size);
    this.distance = new Float64Array(graph.size);
    this.queue = new NodeQueue(graph.ends.length + 1);
  }

  private mark(nodes: Uint32Array, value: number): void {
    const { side } = this;
    for (let at = 0; at < nodes.length; at++) side[nodes[at]] = value;
  }

  private select(nodes: Uint32Array, value: number): Uint32Array {
    const { side, found } = this;
    let count = 0;
    for (let at = 0; at < nodes.length; at++) if (side[nodes[at]] === value) found[count++] = nodes[at];
    return found.slice(0, count);
  }

  workOn(piece: Uint32Array): void {
    this.mark(this.piece, ABSENT);
    this.mark((this.piece = piece), OUTSIDE);
    this.pieceArea = sumOver(this.graph.area, piece);
  }

  holds(node: number): boolean {
    return this.side[node] !== ABSENT;
  }

  /** Those of the nodes that lie on the piece. */
  within(nodes: Uint32Array): Uint32Array {
    return this.select(nodes, OUTSIDE);
  }

  rest(nodes: Uint32Array): Uint32Array {
    this.mark(nodes, INSIDE);
    const rest = this.select(this.piece, OUTSIDE);
    this.mark(nodes, OUTSIDE);
    return rest;
  }

  cutAround(nodes: Uint32Array): Cut {
    const { side } = this;
    const { firstArc, arcs, ends } = this.graph;
    const rim: number[] = [];
    this.mark(nodes, INSIDE);
    for (let at = 0; at < nodes.length; at++) {
      for (let slot = firstArc[nodes[at]]; slot < firstArc[nodes[at] + 1]; slot++) {
        if (side[ends[arcs[slot] ^ 1]] === OUTSIDE) rim.push(arcs[slot]);
      }
    }
    this.mark(nodes, OUTSIDE);
    return { nodes, rim: Uint32Array.from(rim) };
  }

  /** The connected components of some of the piece's nodes, largest first. */
  components(nodes: Uint32Array): Uint32Array[] {
    const { side } = this;
    const { firstArc, arcs, ends, area } = this.graph;
    const order = new Uint32Array(nodes.length);
    const components: { members: Uint32Array; area: number }[] = [];
    this.mark(nodes, INSIDE);
    for (let at = 0, count = 0; count < nodes.length; at++) {
      if (side[nodes[at]] !== INSIDE) continue;
      const first = count;
      side[(order[count++] = nodes[at])] = OUTSIDE;
      for (let head = first; head < count; head++) {
        for (let slot = firstArc[order[head]]; slot < firstArc[order[head] + 1]; slot++) {
          const other = ends[arcs[slot] ^ 1];
          if (side[other] === INSIDE) side[(order[count++] = other)] = OUTSIDE;
        }
      }
      const members = order.subarray(first, count);
      components.push({ members, area: sumOver(area, members) * tieBreaker(nodes[at]) });
    }
    return components.sort((a, b) => b.area - a.area).map(({ members }) => members);
  }

  /** The smaller side of each cut that leaves both sides connected, and follows the border of the `connected` nodes. */
  bonds(connected: Uint32Array, leastArea = 0): Uint32Array[] {
    return this.components(this.rest(connected)).flatMap((beyond) => {
      const area = sumOver(this.graph.area, beyond);
      if (Math.min(area, this.pieceArea - area) < leastArea) return [];
      return [2 * area * tieBreaker(0) < this.pieceArea ? beyond : this.rest(beyond)];
    });
  }

  /** The nodes on one side of a cut within `reach` of its rim, nearest first, until they have the area `most`. */
  strip({ nodes, rim }: Cut, inwards: boolean, reach: number, most = Infinity): Uint32Array {
    const { side, step, distance, queue, visit, found } = this;
    const { firstArc, arcs, ends, area } = this.graph;
    const wanted = inwards ? INSIDE : OUTSIDE;
    const queued = ++this.visits;
    const done = ++this.visits;
    const offer = (node: number, length: number) => {
      if (side[node] !== wanted || visit[node] === done) return;
      if (visit[node] === queued && distance[node] <= length) return;
      visit[node] = queued;
      queue.push(node, (distance[node] = length) * tieBreaker(node));
    };
    this.mark(nodes, INSIDE);
    queue.size = 0;
    for (let at = 0; at < rim.length; at++)
      offer(ends[inwards ? rim[at] : rim[at] ^ 1], step[rim[at] >> 1] / 2);
    let count = 0;
    for (let taken = 0; queue.size > 0;) {
      const node = queue.pop();
      if (visit[node] === done) continue;
      if (distance[node] > reach || (taken += area[node]) > most) break;
      visit[(found[count++] = node)] = done;
      for (let slot = firstArc[node]; slot < firstArc[node + 1]; slot++) {
        offer(ends[arcs[slot] ^ 1], distance[node] + step[arcs[slot] >> 1]);
      }
    }
    this.mark(nodes, OUTSIDE);
    return found.slice(0, count);
  }

  /**
   * The inside of the cheapest cut within `reach` of this one, which takes at most the share `most` of either side.
   * It may have fallen apart, and so may the outside.
   */
  tighten(cut: Cut, reach: number, most: number): Uint32Array {
    const area = sumOver(this.graph.area, cut.nodes);
    const shift = most * tieBreaker(0);
    const inner = this.strip(cut, true, reach, shift * area);
    const outer = this.strip(cut, false, reach, shift * (this.pieceArea - area));
    const band = new Uint32Array(inner.length + outer.length);
    band.set(inner);
    band.set(outer, inner.length);
    this.mark(cut.nodes, INSIDE);
    this.mark(band, FREE);
    this.minCut.settle(this.side, band);
    const inside = this.select(this.piece, INSIDE);
    this.mark(inside, OUTSIDE);
    return inside;
  }
}
