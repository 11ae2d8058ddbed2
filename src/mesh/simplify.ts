import type { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { MeshMserError } from '../support/errors.js';
import { DisjointSets } from './disjoint-sets.js';
import { nextCorner, surfaceOf } from './edges.js';
import { meshArea } from './geometry.js';
import { extractTriangles, indexRange, usedVertices } from './indices.js';
import { nearestSeeds } from './nearest-seed.js';
import { findTriangleFaults, withoutFaults } from './triangle-faults.js';
import type { Surface } from './types.js';

export interface Simplified {
  /** Its vertices are some of the fine ones, in their order. */
  surface: Surface;
  /** Per fine vertex, the coarse one that is nearest along the surface. */
  coarseOfVertex: Uint32Array;
}

/** meshoptimizer takes a number of triangles, so the number of vertices is found by trial. */
const MAX_TRIALS = 12;
const NEAR_ENOUGH = 0.99;
/** Errors are relative to the mesh's size, so this sets no limit. */
const ANY_ERROR = 1e9;

/** Centred and of size 1, as f32 would otherwise merge the vertices of a mesh far from the origin. */
function normalizedPositions({ positions }: Surface): Float32Array {
  let extent = 0;
  for (let at = 0; at < positions.length; at++)
    extent = Math.max(extent, Math.abs(positions[at] - positions[at % 3]));
  return new Float32Array(positions.length).map((_, at) => (positions[at] - positions[at % 3]) / extent);
}

/** The result of `reduce` that has the most vertices within the limit; empty if it found none. */
function searchTriangleCount(
  fine: Surface,
  maxVertices: number,
  reduce: (triangles: number) => Uint32Array,
): Uint32Array {
  const vertexCount = fine.positions.length / 3;
  let best: Uint32Array = new Uint32Array(0);
  let bestCount = 0;
  let tooFew = 0;
  let tooMany = fine.triangles.length / 3;
  let target = (tooMany * maxVertices) / vertexCount - 4;
  for (
    let trial = 0;
    trial < MAX_TRIALS && bestCount < NEAR_ENOUGH * maxVertices && tooFew + 1 < tooMany;
    trial++
  ) {
    target = Math.min(Math.max(Math.floor(target), tooFew + 1), tooMany - 1);
    const triangles = reduce(target);
    const count = usedVertices(triangles, vertexCount).length;
    if (count > maxVertices) tooMany = target;
    else tooFew = target;
    if (count <= maxVertices && count > bestCount) [best, bestCount] = [triangles, count];
    target *= (maxVertices * (1 + NEAR_ENOUGH)) / 2 / Math.max(count, maxVertices / 4);
  }
  return best;
}

function reduceTriangles(
  simplifier: typeof MeshoptSimplifier,
  fine: Surface,
  maxVertices: number,
): Uint32Array {
  const positions = normalizedPositions(fine);
  const { triangles } = fine;
  const collapsed = searchTriangleCount(
    fine,
    maxVertices,
    (count) =>
      simplifier.simplify(triangles, positions, 3, 3 * count, ANY_ERROR, ['Regularize', 'Permissive'])[0],
  );
  if (collapsed.length > 0) return collapsed;
  // Edge collapses stall where much of a mesh is not a manifold. Clustering on a grid does not.
  return searchTriangleCount(
    fine,
    maxVertices,
    (count) => simplifier.simplifySloppy(triangles, positions, 3, null, 3 * count, ANY_ERROR)[0],
  );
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

/** Reduces a surface to a connected one with at most `maxVertices` vertices, and nearly as many. */
export async function simplifySurface(fine: Surface, maxVertices: number): Promise<Simplified> {
  const vertexCount = fine.positions.length / 3;
  if (vertexCount <= maxVertices) return { surface: fine, coarseOfVertex: indexRange(vertexCount) };
  const { MeshoptSimplifier } = await import('meshoptimizer/simplifier');
  await MeshoptSimplifier.ready;

  const reduced = reduceTriangles(MeshoptSimplifier, fine, maxVertices);
  const sound = withoutFaults(reduced, findTriangleFaults(surfaceOf(fine.positions, reduced)));
  const { mesh, vertices } = extractTriangles(fine.positions, sound);
  if (meshArea(mesh) === 0) {
    throw new MeshMserError(
      'invalid-option',
      `Nothing is left of this mesh at ${maxVertices} vertices. Raise maxVertices.`,
    );
  }
  const coarseOfVertex = nearestSeeds(fine, vertices);
  const triangles = withBridges(mesh.triangles, vertices.length, fine, coarseOfVertex);
  return { surface: surfaceOf(mesh.positions, triangles), coarseOfVertex };
}
