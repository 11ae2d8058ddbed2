import type { Surface } from './types.js';
import { openMeshKernels } from './kernels.js';

export interface TriangleFaults {
  /** Per triangle. */
  isFaulty: Uint8Array;
  /** How many have a repeated corner. */
  degenerate: number;
  /** How many have an earlier triangle's corners, in any order. */
  duplicate: number;
}

export function findTriangleFaults({ edges, triangleEdges }: Surface): TriangleFaults {
  const work = openMeshKernels();
  const triangleCount = triangleEdges.length / 3;
  const edgeCount = edges.length / 2;
  const isFaulty = work.reserve(triangleCount, 1);
  const tally = work.reserve(2, 4);
  const scratch = [edgeCount, edgeCount, triangleCount].map((count) => work.reserve(count, 4));
  work.kernels.findFaults(work.put(triangleEdges), triangleCount, edgeCount, isFaulty, tally, ...scratch);
  const [degenerate, duplicate] = work.integers(tally, 2);
  return { isFaulty: work.bytes(isFaulty, triangleCount), degenerate, duplicate };
}

/** The rows of a per-corner array that belong to sound triangles. */
export function withoutFaults(
  corners: Uint32Array,
  { isFaulty, degenerate, duplicate }: TriangleFaults,
): Uint32Array {
  if (degenerate + duplicate === 0) return corners;
  const kept = new Uint32Array(corners.length - 3 * (degenerate + duplicate));
  let length = 0;
  for (let triangle = 0; triangle < isFaulty.length; triangle++) {
    if (isFaulty[triangle]) continue;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) kept[length++] = corners[corner];
  }
  return kept;
}
