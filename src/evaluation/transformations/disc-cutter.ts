import { nextCorner } from '../../mesh/edges.js';
import { meshArea } from '../../mesh/geometry.js';
import type { Mesh } from '../../mesh/types.js';
import { MeshMserError } from '../../support/errors.js';
import { MeshGraph } from '../../mesh/shortest-paths.js';

export interface Disc {
  triangles: Set<number>;
  /** The vertices around it, in the direction of its triangles. */
  rim: number[];
  area: number;
}

/** Cuts discs that do not touch each other out of a mesh. A disc has one rim, so cutting it severs nothing. */
export class DiscCutter {
  readonly graph: MeshGraph;
  private readonly removedTriangles = new Set<number>();
  private readonly takenVertices = new Set<number>();

  constructor(mesh: Mesh) {
    this.graph = new MeshGraph(mesh);
  }

  /** The triangles that reach within `radius` of `centre`, if they form a disc on untouched, closed surface. */
  discAt(centre: number, radius: number): Disc | undefined {
    const { positions, triangles: corners } = this.graph.mesh;
    const triangles = new Set<number>();
    for (const vertex of this.graph.spread([centre], radius).reached) {
      for (const corner of this.graph.cornersAt(vertex)) triangles.add(Math.floor(corner / 3));
    }
    const vertices = [...triangles].flatMap((triangle) => [
      ...corners.subarray(3 * triangle, 3 * triangle + 3),
    ]);
    if (vertices.some((vertex) => this.takenVertices.has(vertex))) return undefined;
    const rim = singleRim(vertices, this.graph.vertexCount);
    if (!rim || rim.some((vertex) => this.graph.isOnBoundary(vertex))) return undefined;
    return { triangles, rim, area: meshArea({ positions, triangles: Uint32Array.from(vertices) }) };
  }

  cut(disc: Disc): void {
    for (const triangle of disc.triangles) {
      this.removedTriangles.add(triangle);
      for (let side = 0; side < 3; side++)
        this.takenVertices.add(this.graph.mesh.triangles[3 * triangle + side]);
    }
  }

  /** The triangles that are left. A mesh that nothing could be cut from must not pass for a transformed one. */
  remainder(): number[] {
    if (this.removedTriangles.size === 0) {
      throw new MeshMserError(
        'invalid-mesh',
        'The mesh has no patch of closed, evenly oriented surface to cut. Use a finer mesh with shared vertices.',
      );
    }
    return [...this.graph.mesh.triangles].filter((_, at) => !this.removedTriangles.has(Math.floor(at / 3)));
  }
}

/** The boundary of some triangles, if it is one loop that never touches itself. */
function singleRim(corners: number[], vertexCount: number): number[] | undefined {
  const halfEdges = new Set(corners.map((from, at) => from * vertexCount + corners[nextCorner(at)]));
  const following = new Map<number, number>();
  for (const [at, from] of corners.entries()) {
    const to = corners[nextCorner(at)];
    if (halfEdges.has(to * vertexCount + from)) continue;
    if (following.has(from)) return undefined;
    following.set(from, to);
  }
  const rim = new Set<number>();
  let vertex = following.keys().next().value;
  while (vertex !== undefined && !rim.has(vertex)) {
    rim.add(vertex);
    vertex = following.get(vertex);
  }
  return rim.size >= 3 && rim.size === following.size ? [...rim] : undefined;
}
