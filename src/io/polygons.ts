import type Earcut from 'earcut';
import { triangleNormal } from '../mesh/geometry.js';
import { checkLimit } from './failures.js';

/** A fan's triangle with less than this share of its polygon's area counts as flat. */
const FLAT_SHARE = 1e-9;

const dot = (a: Float64Array, b: Float64Array): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The corners as pairs of coordinates, seen along the largest axis of the normal so that they run anticlockwise. */
function project(positions: Float64Array, corners: number[], normal: Float64Array): number[] {
  const sizes = Array.from(normal, Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const axes = [(axis + 1) % 3, (axis + 2) % 3];
  if (normal[axis] < 0) axes.reverse();
  return corners.flatMap((vertex) =>
    axes.map((k) => positions[3 * vertex + k] - positions[3 * corners[0] + k]),
  );
}

/** Earcut leaves out corners that lie on a straight side. Neighbouring faces use them, so they are put back. */
function restoreStraightCorners(ears: number[], cornerCount: number): number[] {
  const used = new Set(ears);
  const restored = [...ears];
  for (let at = 0; at < restored.length && used.size < cornerCount; at += 3) {
    for (let side = 0; side < 3; side++) {
      const [from, to, apex] = [0, 1, 2].map((step) => restored[at + ((side + step) % 3)]);
      const next = (from + 1) % cornerCount;
      let nextUsed = next;
      while (!used.has(nextUsed)) nextUsed = (nextUsed + 1) % cornerCount;
      if (nextUsed === next || nextUsed !== to) continue;
      restored[at + ((side + 1) % 3)] = next;
      restored.push(next, to, apex);
      used.add(next);
    }
  }
  return restored;
}

function replaceFan(
  positions: Float64Array,
  fan: Uint32Array,
  normal: Float64Array,
  earcut: typeof Earcut,
): void {
  const corners = [fan[0], fan[1], ...fan.filter((_, at) => at % 3 === 2)];
  checkLimit('polygonCorners', corners.length);
  const ears = restoreStraightCorners(earcut(project(positions, corners, normal)), corners.length);
  if (ears.length === 0 || ears.length > fan.length) return;
  // An outline that touches itself needs fewer triangles. The rest get one corner thrice, and the repair drops them.
  fan.fill(corners[0]).set(ears.map((corner) => corners[corner]));
}

/** Whether a fan neither folds over nor has a flat triangle. Writes the sum of its normals; `part` is scratch. */
function isSoundFan(
  positions: Float64Array,
  triangles: Uint32Array,
  start: number,
  end: number,
  normal: Float64Array,
  part: Float64Array,
): boolean {
  normal[0] = normal[1] = normal[2] = 0;
  for (let at = start; at < end; at += 3) {
    triangleNormal(positions, triangles, at, part);
    for (let axis = 0; axis < 3; axis++) normal[axis] += part[axis];
  }
  const least = FLAT_SHARE * dot(normal, normal);
  // A corner that is not finite is refused later.
  for (let at = start; at < end && least < Infinity; at += 3) {
    triangleNormal(positions, triangles, at, part);
    if (dot(part, normal) < least) return false;
  }
  return true;
}

/**
 * Triangulates again, in place and in its own plane, each polygon whose fan is not sound.
 * `polygons` holds pairs: where the fan ends in `triangles`, and the number of corners.
 */
export async function correctFans(
  positions: Float64Array,
  triangles: Uint32Array,
  polygons: Uint32Array,
): Promise<void> {
  const normal = new Float64Array(3);
  const part = new Float64Array(3);
  let earcut: typeof Earcut | undefined;
  for (let polygon = 0; polygon < polygons.length; polygon += 2) {
    const end = polygons[polygon];
    const start = end - 3 * (polygons[polygon + 1] - 2);
    if (isSoundFan(positions, triangles, start, end, normal, part)) continue;
    earcut ??= (await import('earcut')).default;
    replaceFan(positions, triangles.subarray(start, end), normal, earcut);
  }
}
