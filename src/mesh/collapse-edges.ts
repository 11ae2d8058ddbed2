import { usedVertices } from './indices.js';
import type { Surface } from './types.js';

/** meshoptimizer takes a number of triangles, so the number of vertices is found by trial. */
const MAX_TRIALS = 12;
const NEAR_ENOUGH = 0.99;
/** Errors are relative to the mesh's size, so this sets no limit. */
const ANY_ERROR = 1e9;

/** Near the origin and of size 1, as f32 would otherwise merge the vertices of a distant mesh. */
function normalizedPositions({ positions }: Surface): Float32Array {
  const shifted = positions.map((value, at) => value - positions[at % 3]);
  const extent = shifted.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return new Float32Array(shifted.map((value) => value / extent));
}

/** Triangles on at most `maxVertices` of the surface's vertices. None if the collapses stall before that. */
export async function collapseEdges(fine: Surface, maxVertices: number): Promise<Uint32Array> {
  const { MeshoptSimplifier } = await import('meshoptimizer/simplifier');
  await MeshoptSimplifier.ready;
  const positions = normalizedPositions(fine);
  const vertexCount = positions.length / 3;
  let best: Uint32Array = new Uint32Array(0);
  let bestCount = 0;
  let tooFew = 0;
  let tooMany = fine.triangles.length / 3;
  let target = (tooMany * maxVertices) / vertexCount - 4;
  for (let trial = 0; trial < MAX_TRIALS && tooFew + 1 < tooMany; trial++) {
    target = Math.min(Math.max(Math.floor(target), tooFew + 1), tooMany - 1);
    // Even triangles keep the spectrum better than the long ones that are best for looks.
    const [triangles] = MeshoptSimplifier.simplify(fine.triangles, positions, 3, 3 * target, ANY_ERROR, [
      'Regularize',
      'Permissive',
    ]);
    const count = usedVertices(triangles, vertexCount).length;
    const hasStalled = count > maxVertices && triangles.length > 3 * target;
    if (count > maxVertices) tooMany = target;
    else tooFew = target;
    if (count <= maxVertices && count > bestCount) [best, bestCount] = [triangles, count];
    if (hasStalled || bestCount >= NEAR_ENOUGH * maxVertices) break;
    target *= (maxVertices * (1 + NEAR_ENOUGH)) / 2 / Math.max(count, maxVertices / 4);
  }
  return best;
}
