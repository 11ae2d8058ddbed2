import { collapseEdges } from './collapse-edges.js';
import { DisjointSets } from './disjoint-sets.js';
import { nextCorner, surfaceOf } from './edges.js';
import { meshArea, triangleArea } from './geometry.js';
import { extractTriangles, indexRange, renumber } from './indices.js';
import { findTriangleFaults, withoutFaults } from './triangle-faults.js';
import type { Surface } from './types.js';
import { VoronoiCells } from './voronoi.js';

export interface Simplified {
  /** Its vertices are some of the fine ones, in their order. */
  surface: Surface;
  /** Per fine vertex, the coarse one that is nearest along the surface. */
  coarseOfVertex: Uint32Array;
}

/** Where edge collapses change the area by more than this share, clustering is tried too. */
const AREA_TOLERANCE = 0.1;

/** Merges evenly spread cells into their seeds. This is rougher than collapsing, but needs no manifold. */
function cluster(fine: Surface, maxVertices: number): Uint32Array {
  const cells = new VoronoiCells(fine, [0]);
  cells.refine(maxVertices);
  return renumber(renumber(fine.triangles, cells.cellOf), Uint32Array.from(cells.seeds));
}

function largestTriangle(fine: Surface): Uint32Array {
  const largest = indexRange(fine.triangles.length / 3).reduce((best, triangle) =>
    triangleArea(fine, triangle) > triangleArea(fine, best) ? triangle : best,
  );
  return fine.triangles.slice(3 * largest, 3 * largest + 3);
}

async function chooseTriangles(fine: Surface, maxVertices: number): Promise<Uint32Array> {
  const { positions } = fine;
  const area = meshArea(fine);
  const assess = (reduced: Uint32Array) => {
    const triangles = withoutFaults(reduced, findTriangleFaults(surfaceOf(positions, reduced)));
    return { triangles, error: Math.abs(Math.log(meshArea({ positions, triangles }) / area)) };
  };
  const collapsed = assess(await collapseEdges(fine, maxVertices));
  if (collapsed.error < AREA_TOLERANCE) return collapsed.triangles;
  const clustered = assess(cluster(fine, maxVertices));
  const { triangles, error } = clustered.error < collapsed.error ? clustered : collapsed;
  // With only a handful of vertices, both can leave no area at all.
  return Number.isFinite(error) ? triangles : largestTriangle(fine);
}

/** A thin neck can collapse to nothing. Triangles across such gaps make the surface one piece again. */
function withBridges(
  triangles: Uint32Array,
  coarseCount: number,
  fine: Surface,
  coarseOfVertex: Uint32Array,
): Uint32Array {
  const pieces = new DisjointSets(coarseCount);
  const neighbour = new Uint32Array(coarseCount);
  triangles.forEach((vertex, corner) =>
    pieces.join(vertex, (neighbour[vertex] = triangles[nextCorner(corner)])),
  );
  const bridges: number[] = [];
  for (let end = 0; pieces.count > 1 && end < fine.edges.length; end += 2) {
    const a = coarseOfVertex[fine.edges[end]];
    const b = coarseOfVertex[fine.edges[end + 1]];
    if (pieces.find(a) === pieces.find(b)) continue;
    pieces.join(a, b);
    bridges.push(a, b, neighbour[a]);
  }
  const joined = new Uint32Array(triangles.length + bridges.length);
  joined.set(triangles);
  joined.set(bridges, triangles.length);
  return joined;
}

/** Reduces a surface to a connected one with at most `maxVertices` vertices, which must be 3 or more. */
export async function simplifySurface(fine: Surface, maxVertices: number): Promise<Simplified> {
  const vertexCount = fine.positions.length / 3;
  if (vertexCount <= maxVertices) return { surface: fine, coarseOfVertex: indexRange(vertexCount) };
  const { mesh, vertices } = extractTriangles(fine.positions, await chooseTriangles(fine, maxVertices));
  const coarseOfVertex = new VoronoiCells(fine, vertices).cellOf;
  const triangles = withBridges(mesh.triangles, vertices.length, fine, coarseOfVertex);
  return { surface: surfaceOf(mesh.positions, triangles), coarseOfVertex };
}
