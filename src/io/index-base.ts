import type { NumberArray } from './binary.js';

/** The summed length of the steps from corner to corner within rows of `width`. Infinite if one has no length. */
function stepLengths(positions: Float64Array, corners: NumberArray, width: number, base: number): number {
  let sum = 0;
  for (let at = 1; at < corners.length; at++) {
    if (at % width === 0 || Number.isNaN(corners[at])) continue;
    const a = 3 * (corners[at - 1] - base);
    const b = 3 * (corners[at] - base);
    sum += Math.hypot(
      positions[a] - positions[b],
      positions[a + 1] - positions[b + 1],
      positions[a + 2] - positions[b + 2],
    );
  }
  return Number.isNaN(sum) ? Infinity : sum;
}

/**
 * What indices count from where 1 is usual, but Python's users write 0. With neither a 0 nor the number of
 * vertices among them, both readings fit, and the wrong one joins vertices that lie apart.
 */
export function chooseBase(
  positions: Float64Array,
  corners: NumberArray,
  width: number,
  notes: string[],
): number {
  if (corners.includes(0)) {
    notes.push('The faces hold an index 0, so they were read as counting from 0.');
    return 0;
  }
  if (corners.length === 0 || corners.includes(positions.length / 3)) return 1;
  const [fromZero, fromOne] = [0, 1].map((base) => stepLengths(positions, corners, width, base));
  // Rounding must not decide between two readings that give the same shape.
  const base = fromZero < (1 - 1e-9) * fromOne ? 0 : 1;
  notes.push(
    `The indices could count from 0 or from 1; they were read from ${base}, which gives the shorter edges.`,
  );
  return base;
}

/** Triangles that were read as counting from `base`, in the better reading. */
export function rebased(
  positions: Float64Array,
  { triangles, base }: { triangles: Uint32Array; base: number },
  notes: string[],
): { triangles: Uint32Array; base: number } {
  if (base === 0 || triangles.includes(positions.length / 3 - 1)) return { triangles, base };
  const stored = triangles.map((index) => index + 1);
  return chooseBase(positions, stored, 3, notes) === 0 ? { triangles: stored, base: 0 } : { triangles, base };
}
