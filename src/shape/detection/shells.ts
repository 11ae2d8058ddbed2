import type { Part } from '../preparation/parts.js';

/** The least and the greatest coordinate along each axis. */
function boxOf({ surface: { positions } }: Part): number[][] {
  return [0, 1, 2].map((axis) => {
    const range = [Infinity, -Infinity];
    for (let at = axis; at < positions.length; at += 3) {
      range[0] = Math.min(range[0], positions[at]);
      range[1] = Math.max(range[1], positions[at]);
    }
    return range;
  });
}

/** What to tell the user whose one model is built of several shells. Objects that merely share a file need no word. */
export function shellsWarning(parts: readonly Part[]): string | undefined {
  if (parts.length < 2) return undefined;
  const boxes = parts.map(boxOf);
  const meet = (a: number[][], b: number[][]) =>
    a.every(([low, high], axis) => low <= b[axis][1] && b[axis][0] <= high);
  if (!boxes.some((box, at) => boxes.slice(0, at).some((other) => meet(box, other)))) return undefined;
  return `The mesh has ${parts.length} separate shells, which are searched apart, so a limb that is a shell of its own gives no region. Use segment, which also cuts between shells.`;
}
