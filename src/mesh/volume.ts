import { triangleNormal } from './geometry.js';
import { directionAt, outwardSigns } from './orientation.js';
import { connectVertices } from './parts.js';
import type { Surface } from './types.js';

interface Shell {
  volume: number;
  /** Positive if most of its area is stored facing outwards. */
  side: number;
  low: number[];
  high: number[];
}

/** Whether, turned by `signs`, as many triangles run along each edge one way as the other. */
function isClosed({ triangles, triangleEdges, edges }: Surface, signs: Int8Array): boolean {
  const surplus = new Int32Array(edges.length / 2);
  for (let corner = 0; corner < triangles.length; corner++) {
    surplus[triangleEdges[corner]] += directionAt(triangles, corner) * signs[Math.floor(corner / 3)];
  }
  return surplus.every((count) => count === 0);
}

function measureShells(surface: Surface, signs: Int8Array): Shell[] {
  const { positions, triangles } = surface;
  const { rootOf } = connectVertices(surface);
  const shells = new Map<number, Shell>();
  const normal = new Float64Array(3);
  for (let at = 0; at < triangles.length; at += 3) {
    const root = rootOf[triangles[at]];
    let shell = shells.get(root);
    if (!shell)
      shells.set(
        root,
        (shell = { volume: 0, side: 0, low: Array(3).fill(Infinity), high: Array(3).fill(-Infinity) }),
      );
    triangleNormal(positions, triangles, at, normal);
    shell.side += signs[at / 3] * Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
    for (let axis = 0; axis < 3; axis++) {
      // About a vertex of the shell, so that a distant origin costs no digits.
      shell.volume +=
        (signs[at / 3] * normal[axis] * (positions[3 * triangles[at] + axis] - positions[3 * root + axis])) /
        6;
      for (let corner = at; corner < at + 3; corner++) {
        shell.low[axis] = Math.min(shell.low[axis], positions[3 * triangles[corner] + axis]);
        shell.high[axis] = Math.max(shell.high[axis], positions[3 * triangles[corner] + axis]);
      }
    }
  }
  return [...shells.values()];
}

/**
 * The volume within a welded surface, or null if it is not closed. Shells add up, whichever way their triangles face,
 * but one that is turned inside out and lies within another's bounds is a cavity.
 */
export function enclosedVolume(surface: Surface): number | null {
  const signs = outwardSigns(surface);
  if (!isClosed(surface, signs)) return null;
  const shells = measureShells(surface, signs).sort((a, b) => b.volume - a.volume);
  const holds = (outer: Shell, inner: Shell) =>
    outer.low.every((low, axis) => low < inner.low[axis] && inner.high[axis] < outer.high[axis]);
  const isInsideOut = ({ side }: Shell) => side * shells[0].side < 0;
  const solids = shells.filter((shell) => !isInsideOut(shell));
  const isCavity = (shell: Shell) => isInsideOut(shell) && solids.some((solid) => holds(solid, shell));
  return shells.reduce((sum, shell) => sum + (isCavity(shell) ? -shell.volume : shell.volume), 0);
}
