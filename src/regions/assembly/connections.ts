// How the triangles of a surface hang together.
import { fill, Ints } from '../../wasm/assembly/span';

/** In these union-find forests, a set's root is its lowest member. */
@inline
export function findSet(link: Ints, at: i32): i32 {
  while (link[at] != at) {
    link[at] = link[link[at]];
    at = link[at];
  }
  return at;
}

/** Returns whether the sets were two. */
@inline
export function joinSets(link: Ints, a: i32, b: i32): bool {
  const first = findSet(link, a);
  const second = findSet(link, b);
  link[max(first, second)] = min(first, second);
  return first != second;
}

export function separateSets(link: Ints, count: i32): void {
  for (let at = 0; at < count; at++) link[at] = at;
}

/** Lists the corners that face an edge with no other triangle, and returns their number. `degrees` is scratch per edge. */
export function listRimCorners(triangleEdges: Ints, cornerCount: i32, edgeCount: i32, degrees: Ints, corners: Ints): i32 {
  fill(degrees, edgeCount, 0);
  for (let corner = 0; corner < cornerCount; corner++) degrees[triangleEdges[corner]] += 1;
  let count = 0;
  for (let corner = 0; corner < cornerCount; corner++) if (degrees[triangleEdges[corner]] == 1) corners[count++] = corner;
  return count;
}

@inline
function turn(corner: i32, steps: i32): i32 {
  return corner + steps - select(3, 0, <i32>(<u32>corner % 3) + steps > 2);
}

/**
 * A fan is the corners at a vertex that shared edges connect, and a sheet is the triangles that they connect. Gives each
 * corner the first of its fan and each triangle the first of its sheet, and returns the number of fans. `facing` is scratch per edge.
 */
export function findFans(triangles: Ints, triangleEdges: Ints, cornerCount: i32, edgeCount: i32, fans: Ints, sheets: Ints, facing: Ints): i32 {
  separateSets(fans, cornerCount);
  separateSets(sheets, cornerCount / 3);
  fill(facing, edgeCount, -1);
  let count = cornerCount;
  for (let corner = 0; corner < cornerCount; corner++) {
    const other = facing[triangleEdges[corner]];
    facing[triangleEdges[corner]] = corner;
    if (other < 0) continue;
    const steps = triangles[turn(corner, 1)] == triangles[turn(other, 1)] ? 1 : 2;
    count -= i32(joinSets(fans, turn(corner, 1), turn(other, steps))) + i32(joinSets(fans, turn(corner, 2), turn(other, 3 - steps)));
    joinSets(sheets, corner / 3, other / 3);
  }
  for (let corner = 0; corner < cornerCount; corner++) fans[corner] = fans[fans[corner]];
  for (let triangle = 0; triangle < cornerCount / 3; triangle++) sheets[triangle] = sheets[sheets[triangle]];
  return count;
}
