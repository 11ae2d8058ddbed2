import { ShortestPaths, type Reach } from './shortest-paths.js';
import type { Surface } from './types.js';

/** Farthest-point sampling adds this share of new seeds at once, so that it takes few passes. */
const GROWTH = 0.25;

/** Divides a connected surface among seed vertices, by the shortest path along its edges. */
export class VoronoiCells {
  readonly seeds: number[] = [];
  /** Per vertex, an index in `seeds`. */
  readonly cellOf: Uint32Array;
  private readonly paths: ShortestPaths;
  private readonly reach: Reach;

  constructor(surface: Surface, seeds: Iterable<number>) {
    this.paths = new ShortestPaths(surface);
    this.reach = this.paths.unreached();
    this.cellOf = new Uint32Array(this.paths.vertexCount);
    this.add([...seeds]);
  }

  private add(seeds: number[] | Uint32Array): void {
    const { cellOf, reach } = this;
    for (const vertex of seeds) cellOf[vertex] = this.seeds.push(vertex) - 1;
    this.paths.extend(reach, seeds);
    for (let vertex = 0; vertex < cellOf.length; vertex++) cellOf[vertex] = cellOf[reach.source[vertex]];
  }

  /** Seeds the farthest vertices of the widest cells, until there are `count` cells or none can be split. */
  refine(count: number): void {
    const { seeds, cellOf } = this;
    const distances = this.reach.distance;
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
