// The one routine for distances along a surface.
import { nextCorner, previousCorner } from './edges.js';
import type { Mesh } from './types.js';

export function distanceBetween(positions: ArrayLike<number>, a: number, b: number): number {
  const x = positions[3 * a] - positions[3 * b];
  const y = positions[3 * a + 1] - positions[3 * b + 1];
  const z = positions[3 * a + 2] - positions[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function meanEdge({ positions, triangles }: Mesh): number {
  const sideAt = (corner: number) =>
    distanceBetween(positions, triangles[corner], triangles[nextCorner(corner)]);
  return triangles.reduce((sum, _, corner) => sum + sideAt(corner), 0) / triangles.length;
}

/** Vertex v has the neighbours list[start[v] … start[v + 1] − 1]. */
export interface Adjacency {
  start: Uint32Array;
  list: Uint32Array;
}

/** What is known so far of the nearest source of each vertex. */
export interface Reach {
  /** Infinite where not reached. */
  distance: Float64Array;
  /** −1 where not reached. */
  source: Int32Array;
}

/** Undoes a small search, so that the next can use the same arrays. */
export function forget({ distance, source }: Reach, reached: readonly number[]): void {
  for (let at = 0; at < reached.length; at++) {
    distance[reached[at]] = Infinity;
    source[reached[at]] = -1;
  }
}

/** Calls `visit` with candidates for each vertex in turn, and keeps each neighbour once. */
function collect(
  vertexCount: number,
  most: number,
  visit: (vertex: number, add: (other: number) => void) => void,
) {
  const start = new Uint32Array(vertexCount + 1);
  const seenBy = new Int32Array(vertexCount).fill(-1);
  let list = new Uint32Array(most);
  let [vertex, end] = [0, 0];
  const add = (other: number) => {
    if (seenBy[other] === vertex) return;
    seenBy[other] = vertex;
    if (end === list.length) {
      const longer = new Uint32Array(2 * end);
      longer.set(list);
      list = longer;
    }
    list[end++] = other;
  };
  for (; vertex < vertexCount; vertex++) {
    seenBy[vertex] = vertex;
    visit(vertex, add);
    start[vertex + 1] = end;
  }
  return { start, list: list.slice(0, end) };
}

export function adjacencyOf(vertexCount: number, triangles: Uint32Array): Adjacency {
  // The corners at each vertex, as linked lists that end in −1.
  const firstCorner = new Int32Array(vertexCount).fill(-1);
  const laterCorner = new Int32Array(triangles.length);
  for (let corner = triangles.length - 1; corner >= 0; corner--) {
    laterCorner[corner] = firstCorner[triangles[corner]];
    firstCorner[triangles[corner]] = corner;
  }
  return collect(vertexCount, triangles.length + 1, (vertex, add) => {
    for (let corner = firstCorner[vertex]; corner >= 0; corner = laterCorner[corner]) {
      add(triangles[nextCorner(corner)]);
      add(triangles[previousCorner(corner)]);
    }
  });
}

/** No chord crosses a vertex with more neighbours than this, as the hub of a fan would join every pair of them. */
const MOST_CHORD_DEGREE = 24;

/** Adds the neighbours' neighbours. */
export function withChords({ start, list }: Adjacency): Adjacency {
  return collect(start.length - 1, 4 * list.length + 1, (vertex, add) => {
    for (let slot = start[vertex]; slot < start[vertex + 1]; slot++) {
      const via = list[slot];
      add(via);
      if (start[via + 1] - start[via] > MOST_CHORD_DEGREE) continue;
      for (let far = start[via]; far < start[via + 1]; far++) add(list[far]);
    }
  });
}

export class ShortestPaths {
  readonly vertexCount: number;
  readonly adjacency: Adjacency;
  private readonly lengths: Float64Array;
  private readonly queue: Uint32Array;
  private readonly isQueued: Uint8Array;

  /** Paths along edges are up to 15% too long, by their direction. With `chords` across the two-rings, about 2%. */
  constructor({ positions, triangles }: Mesh, { chords = false } = {}) {
    this.vertexCount = positions.length / 3;
    const ring = adjacencyOf(this.vertexCount, triangles);
    const { start, list } = (this.adjacency = chords ? withChords(ring) : ring);
    this.lengths = new Float64Array(list.length);
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      for (let slot = start[vertex]; slot < start[vertex + 1]; slot++)
        this.lengths[slot] = distanceBetween(positions, vertex, list[slot]);
    }
    this.queue = new Uint32Array(this.vertexCount + 1);
    this.isQueued = new Uint8Array(this.vertexCount);
  }

  unreached(): Reach {
    return {
      distance: new Float64Array(this.vertexCount).fill(Infinity),
      source: new Int32Array(this.vertexCount).fill(-1),
    };
  }

  /** Distances from the nearest of the sources, as far as `radius`. */
  from(sources: Iterable<number>, radius = Infinity): Reach {
    const reach = this.unreached();
    this.extend(reach, sources, radius);
    return reach;
  }

  /**
   * Adds sources to `reach`, and lists in `reached` the vertices that had none. Its time grows with the vertices that
   * change. It works by label correction, which on meshes visits a vertex only a few times and needs no heap.
   */
  extend(
    { distance, source }: Reach,
    sources: Iterable<number>,
    radius = Infinity,
    reached?: number[],
  ): void {
    const { lengths, queue, isQueued } = this;
    const { start, list } = this.adjacency;
    let tail = 0;
    for (const vertex of sources) {
      if (isQueued[vertex]) continue;
      if (source[vertex] < 0) reached?.push(vertex);
      distance[vertex] = 0;
      source[vertex] = queue[tail++] = vertex;
      isQueued[vertex] = 1;
    }
    for (let head = 0; head !== tail; head = head + 1 === queue.length ? 0 : head + 1) {
      const vertex = queue[head];
      isQueued[vertex] = 0;
      for (let slot = start[vertex]; slot < start[vertex + 1]; slot++) {
        const other = list[slot];
        const length = distance[vertex] + lengths[slot];
        if (length >= distance[other] || length > radius) continue;
        if (source[other] < 0) reached?.push(other);
        distance[other] = length;
        source[other] = source[vertex];
        if (isQueued[other]) continue;
        isQueued[other] = 1;
        queue[tail] = other;
        tail = tail + 1 === queue.length ? 0 : tail + 1;
      }
    }
  }
}

/** Walks on a whole mesh, all its parts together, so that ground truth keeps the file's indices. */
export class MeshGraph {
  readonly mesh: Mesh;
  readonly vertexCount: number;
  /** The corners at vertex v are corners[firstCorner[v] … firstCorner[v + 1]). */
  private readonly firstCorner: Uint32Array;
  private readonly corners: Uint32Array;
  /** The other two vertices of each of those corners' triangles. */
  private readonly adjacent: Uint32Array;
  private paths: ShortestPaths | undefined;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.vertexCount = mesh.positions.length / 3;
    this.firstCorner = new Uint32Array(this.vertexCount + 1);
    for (const vertex of mesh.triangles) this.firstCorner[vertex + 1]++;
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      this.firstCorner[vertex + 1] += this.firstCorner[vertex];
    }
    const cursor = this.firstCorner.slice();
    this.corners = new Uint32Array(mesh.triangles.length);
    this.adjacent = new Uint32Array(2 * mesh.triangles.length);
    mesh.triangles.forEach((vertex, corner) => {
      const slot = cursor[vertex]++;
      this.corners[slot] = corner;
      this.adjacent[2 * slot] = mesh.triangles[nextCorner(corner)];
      this.adjacent[2 * slot + 1] = mesh.triangles[previousCorner(corner)];
    });
  }

  cornersAt(vertex: number): Uint32Array {
    return this.corners.subarray(this.firstCorner[vertex], this.firstCorner[vertex + 1]);
  }

  /** Each neighbour once for every triangle that it shares with `vertex`: two per triangle, in its direction. */
  neighbours(vertex: number): Uint32Array {
    return this.adjacent.subarray(2 * this.firstCorner[vertex], 2 * this.firstCorner[vertex + 1]);
  }

  isOnBoundary(vertex: number): boolean {
    const around = this.neighbours(vertex);
    return around.some((other) => around.indexOf(other) === around.lastIndexOf(other));
  }

  /** Shortest paths along edges. `reached` lists the vertices within the radius, sources included. */
  spread(sources: Iterable<number>, radius = Infinity): Reach & { reached: number[] } {
    this.paths ??= new ShortestPaths(this.mesh);
    const spread = { ...this.paths.unreached(), reached: [] };
    this.paths.extend(spread, sources, radius, spread.reached);
    return spread;
  }
}
