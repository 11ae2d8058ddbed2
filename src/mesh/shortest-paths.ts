import { nextCorner } from './edges.js';
import type { Mesh } from './types.js';

export function distanceBetween(positions: Float64Array, a: number, b: number): number {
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

interface Spread {
  /** The vertices within the radius, sources included. */
  reached: number[];
  /** Per vertex, the length of the shortest path along edges to a source; infinite where not reached. */
  distance: Float64Array;
  /** Per vertex, the source where that path ends; −1 where not reached. */
  source: Int32Array;
}

/** Walks on a whole mesh, all its parts together, so that ground truth keeps the file's indices. */
export class MeshGraph {
  readonly mesh: Mesh;
  readonly vertexCount: number;
  /** The corners at vertex v are corners[firstCorner[v] … firstCorner[v + 1]). */
  private readonly firstCorner: Uint32Array;
  private readonly corners: Uint32Array;
  /** The other two vertices of each of those corners' triangles, and the distances to them. */
  private readonly adjacent: Uint32Array;
  private readonly lengths: Float64Array;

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
    this.lengths = new Float64Array(this.adjacent.length);
    mesh.triangles.forEach((vertex, corner) => {
      const slot = cursor[vertex]++;
      this.corners[slot] = corner;
      for (
        let side = 2 * slot, other = nextCorner(corner);
        other !== corner;
        side++, other = nextCorner(other)
      ) {
        this.adjacent[side] = mesh.triangles[other];
        this.lengths[side] = distanceBetween(mesh.positions, vertex, mesh.triangles[other]);
      }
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

  /** Shortest paths by label correction, which on meshes visits a vertex only a few times and needs no heap. */
  spread(sources: Iterable<number>, radius = Infinity): Spread {
    const distance = new Float64Array(this.vertexCount).fill(Infinity);
    const source = new Int32Array(this.vertexCount).fill(-1);
    const reached = [...new Set(sources)];
    for (const vertex of reached) {
      distance[vertex] = 0;
      source[vertex] = vertex;
    }
    const isQueued = new Uint8Array(this.vertexCount);
    for (let front = [...reached], next: number[] = []; front.length > 0; [front, next] = [next, []]) {
      for (const vertex of front) {
        isQueued[vertex] = 0;
        for (let side = 2 * this.firstCorner[vertex]; side < 2 * this.firstCorner[vertex + 1]; side++) {
          const other = this.adjacent[side];
          const length = distance[vertex] + this.lengths[side];
          if (length >= distance[other] || length > radius) continue;
          if (source[other] < 0) reached.push(other);
          distance[other] = length;
          source[other] = source[vertex];
          if (!isQueued[other]) next.push(other);
          isQueued[other] = 1;
        }
      }
    }
    return { reached, distance, source };
  }
}
