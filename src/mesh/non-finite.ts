import { indexRange } from './indices.js';
import { openMeshKernels } from './kernels.js';
import type { Mesh } from './types.js';

function areFinite(values: Float64Array): boolean {
  const work = openMeshKernels();
  return Boolean(work.kernels.areFinite(work.put(values), values.length));
}

/**
 * A mesh whose coordinates are all finite. Programs mark deleted vertices with NaN: in a copy of the positions,
 * each of those is put on a vertex in use, where it changes no extent. `refusal` gets the place in `positions`
 * of a coordinate that is not finite although a triangle uses it.
 */
export function withFinitePositions(mesh: Mesh, refusal: (at: number) => Error): Mesh {
  if (areFinite(mesh.positions)) return mesh;
  const positions = mesh.positions.slice();
  const isUsed = new Uint8Array(positions.length / 3);
  for (const vertex of mesh.triangles) isUsed[vertex] = 1;
  const standIn = 3 * mesh.triangles[0];
  let moved = 0;
  for (let at = 0; at < positions.length; at++) {
    if (Number.isFinite(positions[at])) continue;
    const vertex = Math.floor(at / 3);
    if (isUsed[vertex]) throw refusal(at);
    positions.copyWithin(3 * vertex, standIn, standIn + 3);
    at = 3 * vertex + 2;
    moved++;
  }
  const note = `Unused vertices without finite coordinates were given those of vertex ${standIn / 3}: ${moved}.`;
  return { ...mesh, positions, notes: [...(mesh.notes ?? []), note] };
}

/** Likewise for a point cloud, as scanners mark with NaN the rays that met nothing. */
export function withMissingPoints(cloud: Mesh): Mesh {
  if (areFinite(cloud.positions)) return cloud;
  const positions = cloud.positions.slice();
  const isMissing = (point: number): boolean =>
    !positions.subarray(3 * point, 3 * point + 3).every(Number.isFinite);
  const points = indexRange(positions.length / 3);
  const first = points.findIndex((point) => !isMissing(point));
  const standIn = first < 0 ? new Float64Array(3) : positions.slice(3 * first, 3 * first + 3);
  const missing = points.filter(isMissing);
  for (const point of missing) positions.set(standIn, 3 * point);
  return { ...cloud, positions, missing };
}
