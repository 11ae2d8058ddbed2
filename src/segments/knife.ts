import { sumOver, tieBreaker, type Graph } from './graph.js';
import { putGraph, record, reserveQueue, type Lease, type Work } from './kernels.js';

/** One side of a cut through a connected piece of a graph, and the arcs that leave it for the other side. */
export interface Cut {
  nodes: Uint32Array;
  rim: Uint32Array;
}

/** As in assembly/knife.ts. Between calls, the piece is outside and all else is absent. */
const [ABSENT, INSIDE, OUTSIDE] = [0, 1, 2];

function place(work: Work, graph: Graph) {
  const { size, ends, step, cost } = graph;
  const most = Math.max(size, ends.length) + 1;
  const [level, nextSlot, piece, given] = [0, 1, 2, 3].map(() => work.reserve(size, 4));
  const [distance, supply, distances] = [0, 1, 2].map(() => work.reserve(size, 8));
  const [residual, rim, found] = [0, 1, 2].map(() => work.reserve(most, 4));
  const perLink = [work.put(step), work.reserve(cost.length, 4)];
  const knife = record(
    work,
    putGraph(work, graph),
    ...perLink,
    work.reserve(size, 1),
    distance,
    level,
    reserveQueue(work, most),
    residual,
    supply,
    nextSlot,
  );
  work.kernels.prepareKnife(knife, work.put(cost));
  return {
    knife,
    piece,
    given,
    rim,
    found,
    distances,
    supply,
    nextSlot,
    marked: new Uint32Array(0) as Uint32Array,
  };
}

const write = (work: Work, address: number, values: Uint32Array) =>
  new Uint32Array(work.buffer, address, values.length).set(values);

/** Makes and moves cuts within one connected piece of a graph at a time. */
export class Knife {
  private piece: Uint32Array = new Uint32Array(0);
  private pieceArea = 0;

  constructor(
    private readonly graph: Graph,
    readonly lease: Lease,
  ) {}

  workOn(piece: Uint32Array): void {
    if (piece !== this.piece) this.pieceArea = sumOver(this.graph.area, (this.piece = piece));
  }

  /** Those of the nodes that lie on the piece. */
  within(nodes: Uint32Array): Uint32Array {
    const [work, { knife, given, found }] = this.open();
    write(work, given, nodes);
    return work.integers(found, work.kernels.select(knife, given, nodes.length, OUTSIDE, found));
  }

  rest(nodes: Uint32Array): Uint32Array {
    return this.withInside(nodes, (work, { knife, piece, found }) =>
      work.integers(found, work.kernels.select(knife, piece, this.piece.length, OUTSIDE, found)),
    );
  }

  cutAround(nodes: Uint32Array): Cut {
    return this.withInside(nodes, (work, { knife, given, found }) => ({
      nodes,
      rim: work.integers(found, work.kernels.rimOf(knife, given, nodes.length, found)),
    }));
  }

  /** The connected components of some of the piece's nodes, largest first. */
  components(nodes: Uint32Array): Uint32Array[] {
    return this.withInside(nodes, (work, { knife, given, found, supply, nextSlot }) => {
      const count = work.kernels.components(knife, given, nodes.length, found);
      const order = work.integers(found, nodes.length);
      if (count === 1) return [order];
      const [ends, areas] = [work.integers(nextSlot, count), work.doubles(supply, count)];
      return [...ends.keys()]
        .sort((a, b) => areas[b] - areas[a])
        .map((at) => order.subarray(ends[at - 1] ?? 0, ends[at]));
    });
  }

  /** The smaller side of each cut that leaves both sides connected, and follows the border of the `connected` nodes. */
  bonds(connected: Uint32Array, leastArea = 0): Uint32Array[] {
    if (sumOver(this.graph.area, connected) < leastArea) return [];
    return this.components(this.rest(connected)).flatMap((beyond) => {
      const area = sumOver(this.graph.area, beyond);
      if (Math.min(area, this.pieceArea - area) < leastArea) return [];
      return [2 * area * tieBreaker(0) < this.pieceArea ? beyond : this.rest(beyond)];
    });
  }

  /** The nodes on one side of a cut within `reach` of its rim, nearest first, until they have the area `most`. */
  strip(
    cut: Cut,
    inwards: boolean,
    reach: number,
    most = Infinity,
  ): { nodes: Uint32Array; distances: Float64Array } {
    return this.withInside(cut.nodes, (work, { knife, rim, found, distances }) => {
      write(work, rim, cut.rim);
      const count = work.kernels.strip(
        knife,
        rim,
        cut.rim.length,
        inwards ? INSIDE : OUTSIDE,
        reach,
        most,
        found,
        distances,
      );
      return { nodes: work.integers(found, count), distances: work.doubles(distances, count) };
    });
  }

  /**
   * The inside of the cheapest cut within `reach` of this one, which takes at most the share `most` of either side.
   * It may have fallen apart, and so may the outside.
   */
  tighten(cut: Cut, reach: number, most: number): Uint32Array {
    const area = sumOver(this.graph.area, cut.nodes);
    return this.withInside(cut.nodes, (work, { knife, piece, rim, found, distances }) => {
      const { kernels } = work;
      write(work, rim, cut.rim);
      const strip = (side: number, own: number, into: number) =>
        kernels.strip(knife, rim, cut.rim.length, side, reach, most * tieBreaker(0) * own, into, distances);
      const inner = strip(INSIDE, area, found);
      kernels.settle(knife, found, inner + strip(OUTSIDE, this.pieceArea - area, found + 4 * inner));
      const count = kernels.select(knife, piece, this.piece.length, INSIDE, found);
      kernels.mark(knife, found, count, OUTSIDE);
      return work.integers(found, count);
    });
  }

  private open() {
    const opened = this.lease.get(this, (work) => place(work, this.graph));
    const [work, placed] = opened;
    if (placed.marked !== this.piece) {
      work.kernels.mark(placed.knife, placed.piece, placed.marked.length, ABSENT);
      write(work, placed.piece, (placed.marked = this.piece));
      work.kernels.mark(placed.knife, placed.piece, this.piece.length, OUTSIDE);
    }
    return opened;
  }

  /** The nodes are at `given`, and inside, while `use` runs. */
  private withInside<Result>(
    nodes: Uint32Array,
    use: (work: Work, placed: ReturnType<typeof place>) => Result,
  ): Result {
    const [work, placed] = this.open();
    write(work, placed.given, nodes);
    work.kernels.mark(placed.knife, placed.given, nodes.length, INSIDE);
    const result = use(work, placed);
    work.kernels.mark(placed.knife, placed.given, nodes.length, OUTSIDE);
    return result;
  }
}
