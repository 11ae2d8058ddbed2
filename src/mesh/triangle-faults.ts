import type { Surface } from './types.js';

export const DEGENERATE = 1;
export const DUPLICATE = 2;

export interface TriangleFaults {
  /** Per triangle: 0, DEGENERATE (a repeated corner) or DUPLICATE (an earlier triangle's corners, in any order). */
  faults: Uint8Array;
  degenerate: number;
  duplicate: number;
}

/** Two edges fix a triangle, so triangles are chained to their lowest edge and told apart by their highest. */
export function findTriangleFaults({ triangles, edges, triangleEdges }: Surface): TriangleFaults {
  const count = triangles.length / 3;
  const faults = new Uint8Array(count);
  const first = new Int32Array(edges.length / 2).fill(-1);
  const next = new Int32Array(count);
  const highest = new Uint32Array(count);
  let degenerate = 0;
  for (let triangle = count - 1; triangle >= 0; triangle--) {
    const a = triangleEdges[3 * triangle];
    const b = triangleEdges[3 * triangle + 1];
    const c = triangleEdges[3 * triangle + 2];
    if (a === b || b === c || c === a) {
      faults[triangle] = DEGENERATE;
      degenerate++;
      continue;
    }
    const lowest = Math.min(a, b, c);
    highest[triangle] = Math.max(a, b, c);
    next[triangle] = first[lowest];
    first[lowest] = triangle;
  }

  const seenWith = new Int32Array(first.length).fill(-1);
  let duplicate = 0;
  for (let lowest = 0; lowest < first.length; lowest++) {
    for (let triangle = first[lowest]; triangle >= 0; triangle = next[triangle]) {
      if (seenWith[highest[triangle]] === lowest) {
        faults[triangle] = DUPLICATE;
        duplicate++;
      }
      seenWith[highest[triangle]] = lowest;
    }
  }
  return { faults, degenerate, duplicate };
}

/** The rows of a per-corner array that belong to sound triangles. */
export function withoutFaults(
  corners: Uint32Array,
  { faults, degenerate, duplicate }: TriangleFaults,
): Uint32Array {
  if (degenerate + duplicate === 0) return corners;
  const kept = new Uint32Array(corners.length - 3 * (degenerate + duplicate));
  let length = 0;
  for (let triangle = 0; triangle < faults.length; triangle++) {
    if (faults[triangle] !== 0) continue;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) kept[length++] = corners[corner];
  }
  return kept;
}
