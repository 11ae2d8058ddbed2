import type { Surface } from './types.js';

/** By how much of the mean edge every triangle must satisfy the triangle inequality. */
const MOLLIFICATION = 1e-6;

export interface EdgeLengths {
  lengths: Float64Array;
  /** A triangle whose two short sides exceed the long one by less than this is mollified. */
  margin: number;
}

export function measureEdges({ positions, edges }: Surface): EdgeLengths {
  const lengths = new Float64Array(edges.length / 2);
  return { lengths, margin: (MOLLIFICATION * fillLengths(positions, edges, lengths)) / lengths.length };
}

function fillLengths(positions: Float64Array, edges: Uint32Array, lengths: Float64Array): number {
  let total = 0;
  for (let edge = 0; edge < lengths.length; edge++) {
    const a = 3 * edges[2 * edge];
    const b = 3 * edges[2 * edge + 1];
    const x = positions[a] - positions[b];
    const y = positions[a + 1] - positions[b + 1];
    const z = positions[a + 2] - positions[b + 2];
    total += lengths[edge] = Math.sqrt(x * x + y * y + z * z);
  }
  return total;
}

/** What to add to each side of a triangle so that it keeps the margin: 0 unless it is a needle or has no area. */
export function mollification(a: number, b: number, c: number, margin: number): number {
  return Math.max(0, margin - Math.min(a + b - c, b + c - a, c + a - b));
}

export function countMollified(triangleEdges: Uint32Array, { lengths, margin }: EdgeLengths): number {
  let count = 0;
  for (let corner = 0; corner < triangleEdges.length; corner += 3) {
    const a = lengths[triangleEdges[corner]];
    const b = lengths[triangleEdges[corner + 1]];
    const c = lengths[triangleEdges[corner + 2]];
    if (mollification(a, b, c, margin) > 0) count++;
  }
  return count;
}
