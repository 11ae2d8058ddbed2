import type { Surface } from './types.js';
import { measureEdges } from './edge-lengths.js';

/**
 * For each vertex, the index in `seeds` of the one with the shortest path to it along edges.
 * Label correction visits a vertex of a mesh only a few times, and needs no heap.
 */
export function nearestSeeds(surface: Surface, seeds: Uint32Array): Uint32Array {
  const { edges } = surface;
  const { lengths } = measureEdges(surface);
  const vertexCount = surface.positions.length / 3;
  const firstEnd = new Int32Array(vertexCount).fill(-1);
  const nextEnd = new Int32Array(edges.length);
  for (let end = 0; end < edges.length; end++) {
    nextEnd[end] = firstEnd[edges[end]];
    firstEnd[edges[end]] = end;
  }

  const nearest = new Uint32Array(vertexCount);
  const distances = new Float64Array(vertexCount).fill(Infinity);
  const isQueued = new Uint8Array(vertexCount);
  const queue = new Uint32Array(vertexCount);
  queue.set(seeds);
  seeds.forEach((vertex, seed) => {
    nearest[vertex] = seed;
    distances[vertex] = 0;
  });
  for (let head = 0, tail = seeds.length; head < tail; head++) {
    const vertex = queue[head % vertexCount];
    isQueued[vertex] = 0;
    for (let end = firstEnd[vertex]; end >= 0; end = nextEnd[end]) {
      const neighbour = edges[end ^ 1];
      const distance = distances[vertex] + lengths[end >> 1];
      if (distance >= distances[neighbour]) continue;
      distances[neighbour] = distance;
      nearest[neighbour] = nearest[vertex];
      if (!isQueued[neighbour]) queue[tail++ % vertexCount] = neighbour;
      isQueued[neighbour] = 1;
    }
  }
  return nearest;
}
