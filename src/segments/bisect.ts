// CAD programs and low-polygon models span a whole wall with one triangle. Patches need smaller ones to be made of.
import { surfaceOf } from '../mesh/edges.js';
import type { Mesh, Surface } from '../mesh/types.js';
import { concatenate } from '../support/arrays.js';

/** Past this many more triangles, a longer edge is allowed. */
const MAX_ADDED = 40_000;

/**
 * Some of a mesh's triangles, halved across their longest edges until none is over `longest`. Whether an edge is split
 * depends on it alone, so neighbours agree. `middleOf` names, for each of `faces`, the piece nearest to its centre.
 */
export function bisect(
  mesh: Mesh,
  faces: Uint32Array,
  longest: number,
): { surface: Surface; middleOf: Uint32Array } {
  const { positions } = mesh;
  const added: number[] = [];
  const middles = new Map<number, number>();
  const triangles = new Uint32Array(3 * (faces.length + MAX_ADDED));
  let count = 0;
  const at = (vertex: number, axis: number) =>
    3 * vertex < positions.length
      ? positions[3 * vertex + axis]
      : added[3 * vertex - positions.length + axis];
  const squared = (a: number, b: number) =>
    (at(a, 0) - at(b, 0)) ** 2 + (at(a, 1) - at(b, 1)) ** 2 + (at(a, 2) - at(b, 2)) ** 2;

  function halve(a: number, b: number, c: number): void {
    const key = Math.min(a, b) * 2 ** 26 + Math.max(a, b);
    const middle =
      middles.get(key) ??
      (positions.length + added.push(...[0, 1, 2].map((axis) => (at(a, axis) + at(b, axis)) / 2))) / 3 - 1;
    middles.set(key, middle);
    split(a, middle, c);
    split(middle, b, c);
  }

  function split(a: number, b: number, c: number): void {
    if (3 * count >= triangles.length) return;
    const ab = squared(a, b);
    const bc = squared(b, c);
    const ca = squared(c, a);
    // The factors settle ties, which rounding would settle otherwise.
    const least = Math.max(0.999 * Math.max(ab, bc, ca), longest * longest);
    if (ab > least) halve(a, b, c);
    else if (bc > least) halve(b, c, a);
    else if (ca > least) halve(c, a, b);
    else triangles.set([a, b, c], 3 * count++);
  }

  const middleOf = new Uint32Array(faces.length);
  for (let face = 0; face < faces.length; face++) {
    const stored = mesh.triangles.subarray(3 * faces[face], 3 * faces[face] + 3);
    const lowest = stored.indexOf(Math.min(stored[0], stored[1], stored[2]));
    const first = (middleOf[face] = count);
    split(stored[lowest], stored[(lowest + 1) % 3], stored[(lowest + 2) % 3]);
    if (3 * count >= triangles.length) return bisect(mesh, faces, 1.5 * longest);
    for (let piece = first, least = Infinity; piece < count && count > first + 1; piece++) {
      let distance = 0;
      for (let axis = 0; axis < 3; axis++) {
        let offset = 0;
        for (let i = 0; i < 3; i++) offset += at(triangles[3 * piece + i], axis) - at(stored[i], axis);
        distance += offset * offset;
      }
      if (distance < 0.999 * least) [least, middleOf[face]] = [distance, piece];
    }
  }
  const all = concatenate(Float64Array, [positions, Float64Array.from(added)]);
  return { surface: surfaceOf(all, triangles.slice(0, 3 * count)), middleOf };
}
