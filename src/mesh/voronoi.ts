import { measureEdges } from './edge-lengths.js';
import type { Surface } from './types.js';

/** Farthest-point sampling adds this share of new seeds at once, so that it takes few passes. */
const GROWTH = 0.25;

/** Divides a connected surface among seed vertices, by the shortest path along its edges. */
export class VoronoiCells {
  readonly seeds: number[] = [];
  /** Per vertex, an index in `seeds`. */
  readonly cellOf: Uint32Array;
  private readonly distances: Float64Array;
  private readonly edges: Uint32Array;
  private readonly lengths: Float64Array;
  /** The places in `edges` where each vertex stands, as linked lists that end in −1. */
  private readonly firstEnd: Int32Array;
  private readonly nextEnd: Int32Array;

  constructor(surface: Surface, seeds: Iterable<number>) {
    const vertexCount = surface.positions.length / 3;
    const edges = (this.edges = surface.edges);
    this.lengths = measureEdges(surface).lengths;
    this.cellOf = new Uint32Array(vertexCount);
    this.distances = new Float64Array(vertexCount).fill(Infinity);
    this.firstEnd = new Int32Array(vertexCount).fill(-1);
    this.nextEnd = new Int32Array(edges.length);
    for (let end = 0; end < edges.length; end++) {
      this.nextEnd[end] = this.firstEnd[edges[end]];
      this.firstEnd[edges[end]] = end;
    }
    this.add(seeds);
  }

  /** By label correction, which visits a vertex of a mesh only a few times and needs no heap. */
  private add(seeds: Iterable<number>): void {
    const { cellOf, distances, edges, lengths, firstEnd, nextEnd } = this;
    const queue = new Uint32Array(cellOf.length);
    const isQueued = new Uint8Array(cellOf.length);
    let tail = 0;
    for (const vertex of seeds) {
      cellOf[vertex] = this.seeds.push(vertex) - 1;
      distances[vertex] = 0;
      queue[tail++] = vertex;
    }
    for (let head = 0; head < tail; head++) {
      const vertex = queue[head % queue.length];
      isQueued[vertex] = 0;
      for (let end = firstEnd[vertex]; end >= 0; end = nextEnd[end]) {
        const neighbour = edges[end ^ 1];
        const distance = distances[vertex] + lengths[end >> 1];
        if (distance >= distances[neighbour]) continue;
        distances[neighbour] = distance;
        cellOf[neighbour] = cellOf[vertex];
        if (!isQueued[neighbour]) queue[tail++ % queue.length] = neighbour;
        isQueued[neighbour] = 1;
      }
    }
  }

  /** Seeds the farthest vertices of the widest cells, until there are `count` cells or none can be split. */
  refine(count: number): void {
    const { seeds, cellOf, distances } = this;
    while (seeds.length < count) {
      const farthest = Uint32Array.from(seeds);
      for (let vertex = 0; vertex < cellOf.length; vertex++) {
        if (distances[vertex] > distances[farthest[cellOf[vertex]]]) farthest[cellOf[vertex]] = vertex;
      }
      const widest = farthest
        .filter((vertex) => distances[vertex] > 0)
        .sort((a, b) => distances[b] - distances[a]);
      if (widest.length === 0) return;
      this.add(widest.subarray(0, Math.min(count - seeds.length, Math.ceil(GROWTH * seeds.length))));
    }
  }
}
