// The boundary of a tree node is a level curve of the weight. It is traced through the triangles, as a path along the
// edges would have a length that depends on the meshing.
//
// A crossing is a triangle that a boundary passes: four times its index plus the side of its lone corner, which the
// boundary parts from the other two, all doubled, plus 1 if that corner lies within.
import { Doubles, fill, Ints } from '../../wasm/assembly/span';
import { joinSets } from './connections';
import { addSegment, clearMoments, girthOf, MOMENTS, spannedArea } from './moments';

/** Per node, as ../cross-sections.ts reads them. */
const MEASURES = 4;

@inline
function crossTriangles(triangles: Ints, triangleCount: i32, parent: Ints, nodeOfVertex: Ints, cursor: Ints, crossings: Ints, writes: bool): void {
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    const corners = triangles.from(3 * triangle);
    let a = nodeOfVertex[corners[0]];
    let b = nodeOfVertex[corners[1]];
    let c = nodeOfVertex[corners[2]];
    while (a != b || b != c) {
      // Children come before parents, so the lowest node holds no corner that is at another.
      const node = min(a, min(b, c));
      const hasA = i32(a == node);
      const hasB = i32(b == node);
      const hasC = i32(c == node);
      const side = (hasB ^ hasC) << (1 ^ hasA ^ hasB);
      if (writes) crossings[cursor[node]] = 8 * triangle + 2 * side + (hasA ^ hasB ^ hasC);
      cursor[node] += 1;
      const above = parent[node];
      a = select(above, a, hasA);
      b = select(above, b, hasB);
      c = select(above, c, hasC);
    }
  }
}

/** Sets each node's `cursor` to where its crossings start, and the one after the last to their total. Returns the most of one node. */
export function countCrossings(triangles: Ints, triangleCount: i32, parent: Ints, nodeCount: i32, nodeOfVertex: Ints, cursor: Ints): i32 {
  fill(cursor, nodeCount + 1, 0);
  crossTriangles(triangles, triangleCount, parent, nodeOfVertex, cursor, cursor, false);
  let most = 0;
  for (let node = 0, start = 0; node <= nodeCount; node++) {
    const count = cursor[node];
    most = max(most, count);
    cursor[node] = start;
    start += count;
  }
  return most;
}

/** Leaves each node's `cursor` at the end of its crossings. */
export function listCrossings(triangles: Ints, triangleCount: i32, parent: Ints, nodeOfVertex: Ints, cursor: Ints, crossings: Ints): void {
  crossTriangles(triangles, triangleCount, parent, nodeOfVertex, cursor, crossings, true);
}

/** The corner that comes `steps` after a crossing's lone one. */
@inline
function cornerOf(crossing: i32, steps: i32): i32 {
  const side = ((crossing >> 1) & 3) + steps;
  return 3 * (crossing >> 3) + select(side - 3, side, side > 2);
}

/** Links the crossings from `start` to `end` that share an edge. They are counted from `start` in `link`. */
function closeLoops(triangleEdges: Ints, crossings: Ints, start: i32, end: i32, lastOnEdge: Ints, link: Ints): void {
  for (let at = start; at < end; at++) {
    link[at - start] = at - start;
    for (let steps = 1; steps <= 2; steps++) {
      const edge = triangleEdges[cornerOf(crossings[at], steps)];
      if (lastOnEdge[edge] >= start) joinSets(link, lastOnEdge[edge] - start, at - start);
      lastOnEdge[edge] = at;
    }
  }
}

/** Where a level lies between two others. Under a weight on the edges, it need not lie between them. */
@inline
function along(level: f64, from: f64, to: f64): f64 {
  const exact = (level - from) / (to - from);
  return exact >= 0 && exact <= 1 ? exact : 0.5;
}

/**
 * Adds a crossing's segment to a loop's moments, which are about `origin`. Returns how
 * much more of the triangle lies on the side of the lone corner than that corner's third.
 */
@inline
function addCrossing(positions: Doubles, triangles: Ints, crossing: i32, cut: f64, levelOfVertex: Doubles, origin: Doubles, moments: Doubles): f64 {
  const lone = triangles[cornerOf(crossing, 0)];
  const next = triangles[cornerOf(crossing, 1)];
  const last = triangles[cornerOf(crossing, 2)];
  const s = along(cut, levelOfVertex[lone], levelOfVertex[next]);
  const t = along(cut, levelOfVertex[lone], levelOfVertex[last]);
  const p = positions.from(3 * lone);
  const q = positions.from(3 * next);
  const r = positions.from(3 * last);
  const ux = q[0] - p[0], uy = q[1] - p[1], uz = q[2] - p[2];
  const vx = r[0] - p[0], vy = r[1] - p[1], vz = r[2] - p[2];
  addSegment(moments, p[0] - origin[0] + s * ux, p[1] - origin[1] + s * uy, p[2] - origin[2] + s * uz, t * vx - s * ux, t * vy - s * uy, t * vz - s * uz, 1);
  return spannedArea(ux, uy, uz, vx, vy, vz) * (s * t - 1.0 / 3);
}

/**
 * Gives each node, whose curve lies at `cuts`: the length of its longest loop; that loop's girth; the
 * length of all its loops; and the area within them less that of its vertices. `fullLevel` and `fullOfVertex` are the
 * tree's before it was thinned. Scratch: `levelOfVertex`, `lastOnEdge`, and `link` and `moments` per crossing of one node.
 */
export function measureBoundaries(positions: Doubles, vertexCount: i32, triangles: Ints, triangleEdges: Ints, edgeCount: i32, fullLevel: Doubles, fullOfVertex: Ints, cuts: Doubles, nodeCount: i32, ends: Ints, crossings: Ints, measures: Doubles, levelOfVertex: Doubles, lastOnEdge: Ints, link: Ints, moments: Doubles): void {
  for (let vertex = 0; vertex < vertexCount; vertex++) levelOfVertex[vertex] = fullLevel[fullOfVertex[vertex]];
  fill(lastOnEdge, edgeCount, -1);
  for (let node = 0, start = 0; node < nodeCount; start = ends[node++]) {
    const count = ends[node] - start;
    const measure = measures.from(MEASURES * node);
    for (let at = 0; at < MEASURES; at++) measure[at] = 0;
    if (count == 0) continue;
    closeLoops(triangleEdges, crossings, start, start + count, lastOnEdge, link);
    const origin = positions.from(3 * triangles[cornerOf(crossings[start], 0)]);
    for (let at = 0; at < count; at++) {
      // A loop is named by its first crossing, and links lead to earlier ones.
      link[at] = link[link[at]];
      const sums = moments.from(MOMENTS * link[at]);
      if (link[at] == at) clearMoments(sums);
      const crossing = crossings[start + at];
      const gain = addCrossing(positions, triangles, crossing, cuts[node], levelOfVertex, origin, sums);
      measure[3] += gain * <f64>(2 * (crossing & 1) - 1);
    }
    for (let at = 0; at < count; at++) {
      if (link[at] != at) continue;
      const sums = moments.from(MOMENTS * at);
      const length = sums[0];
      measure[2] += length;
      if (length <= measure[0]) continue;
      measure[0] = length;
      measure[1] = girthOf(sums);
    }
  }
}
