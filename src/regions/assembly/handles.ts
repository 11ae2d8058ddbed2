// Short loops that go around a handle, and the tubes that they lie on. Each search touches only the neighbourhood that it needs.
import { Doubles, fill, groupByKey, Ints } from '../../wasm/assembly/span';
import { joinSets, separateSets } from './connections';
import { addSegment, clearMoments, girthOf, spannedArea } from './moments';

/** Words in the order in which ../mending/handle-search.ts writes them. End e is of edge e >> 1, whose other end is e ^ 1. */
@unmanaged
class Search {
  vertexCount: i32;
  edgeCount: i32;
  triangleCount: i32;
  positions: Doubles;
  triangles: Ints;
  edges: Ints;
  triangleEdges: Ints;
  /** The corners that face each edge, and the ends at each vertex, as `groupByKey` lays them out. */
  firstCorner: Ints;
  corners: Ints;
  firstEnd: Ints;
  ends: Ints;
  /** Per edge. The exclusive or of the marks along a loop is 0 just if the loop parts the surface. */
  marks: Ints;
  lengths: Doubles;
  edgeState: Ints;
  /** Per vertex. Distances are infinite but for the `reached`. */
  distance: Doubles;
  markOfPath: Ints;
  endBefore: Ints;
  isQueued: Ints;
  isCovered: Ints;
  reached: Ints;
  queue: Ints;
  /** Per triangle. */
  triangleState: Ints;
  waiting: Ints;
  keys: Doubles;
  /** What a call gives back. */
  list: Ints;
  numbers: Doubles;
  reachedCount: i32;
  /** States below it are from earlier calls. */
  stamp: i32;
}

/** Puts the edges of a spanning tree, and all that have not two triangles, in state 1. */
function spanVertices(s: Search): void {
  separateSets(s.queue, s.vertexCount);
  // Rims come first, so that a loop along one parts the surface, as if it were capped.
  for (let edge = 0; edge < s.edgeCount; edge++) {
    s.edgeState[edge] = i32(s.firstCorner[edge + 1] - s.firstCorner[edge] != 2);
    if (s.edgeState[edge]) joinSets(s.queue, s.edges[2 * edge], s.edges[2 * edge + 1]);
  }
  for (let edge = 0; edge < s.edgeCount; edge++) {
    if (joinSets(s.queue, s.edges[2 * edge], s.edges[2 * edge + 1])) s.edgeState[edge] = 1;
  }
}

/** The edges that a tree of vertices and a tree of triangles leave over get random marks, and each triangle passes its sum down its tree. Returns their number. */
function markEdges(s: Search): i32 {
  const UNSEEN = -1, ROOT = -2;
  const edgeToParent = s.triangleState, order = s.waiting;
  spanVertices(s);
  fill(s.marks, s.edgeCount, 0);
  fill(edgeToParent, s.triangleCount, UNSEEN);
  let random: u32 = 0;
  let leftOver = 0;
  for (let root = 0, at = 0, count = 0; root < s.triangleCount; root++) {
    if (edgeToParent[root] != UNSEEN) continue;
    edgeToParent[root] = ROOT;
    for (order[count++] = root; at < count; at++) {
      for (let corner = 3 * order[at]; corner < 3 * order[at] + 3; corner++) {
        const edge = s.triangleEdges[corner];
        if (s.edgeState[edge]) continue;
        s.edgeState[edge] = 1;
        const pair = s.corners.from(s.firstCorner[edge]);
        const other = (pair[0] + pair[1] - corner) / 3;
        if (edgeToParent[other] == UNSEEN) {
          edgeToParent[other] = edge;
          order[count++] = other;
        } else {
          random = rotl<u32>((random + 0x9e3779b9) * 0x21f0aaad, 15) * 0x735a2d97;
          s.marks[edge] = <i32>random;
          leftOver++;
        }
      }
    }
  }
  for (let at = s.triangleCount - 1; at >= 0; at--) {
    const sides = s.triangleEdges.from(3 * order[at]);
    if (edgeToParent[order[at]] != ROOT) s.marks[edgeToParent[order[at]]] = s.marks[sides[0]] ^ s.marks[sides[1]] ^ s.marks[sides[2]];
  }
  return leftOver;
}

/** Returns whether the surface has a handle, and no more than `mostHandles`. Each leaves two edges over. */
export function prepareSearch(s: Search, mostHandles: i32): bool {
  groupByKey(s.triangleEdges, 3 * s.triangleCount, s.edgeCount, s.firstCorner, s.corners);
  const leftOver = markEdges(s);
  if (leftOver == 0 || leftOver > 2 * mostHandles) return false;
  groupByKey(s.edges, 2 * s.edgeCount, s.vertexCount, s.firstEnd, s.ends);
  for (let edge = 0; edge < s.edgeCount; edge++) {
    const p = s.positions.from(3 * s.edges[2 * edge]), q = s.positions.from(3 * s.edges[2 * edge + 1]);
    s.lengths[edge] = sqrt((p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]) + (p[2] - q[2]) * (p[2] - q[2]));
  }
  for (let vertex = 0; vertex < s.vertexCount; vertex++) s.distance[vertex] = Infinity;
  fill(s.isQueued, s.vertexCount, 0);
  fill(s.isCovered, s.vertexCount, 0);
  fill(s.triangleState, s.triangleCount, 0);
  s.reachedCount = 0;
  s.stamp = 2;
  return true;
}

function forget(s: Search): void {
  for (let at = 0; at < s.reachedCount; at++) s.distance[s.reached[at]] = Infinity;
  s.reachedCount = 0;
}

/** Returns whether `distance` is the least so far. */
@inline
function reach(s: Search, vertex: i32, distance: f64): bool {
  if (distance >= s.distance[vertex]) return false;
  if (s.distance[vertex] == Infinity) s.reached[s.reachedCount++] = vertex;
  s.distance[vertex] = distance;
  return true;
}

function spread(s: Search, source: i32, radius: f64): void {
  forget(s);
  reach(s, source, 0);
  s.markOfPath[source] = 0;
  s.endBefore[source] = -1;
  s.queue[0] = source;
  for (let head = 0, size = 1; size > 0; ) {
    const vertex = s.queue[head];
    if (++head == s.vertexCount) head = 0;
    size--;
    s.isQueued[vertex] = 0;
    for (let at = s.firstEnd[vertex]; at < s.firstEnd[vertex + 1]; at++) {
      const end = s.ends[at];
      const other = s.edges[end ^ 1];
      const distance = s.distance[vertex] + s.lengths[end >> 1];
      if (distance > radius || !reach(s, other, distance)) continue;
      s.markOfPath[other] = s.markOfPath[vertex] ^ s.marks[end >> 1];
      s.endBefore[other] = end;
      if (s.isQueued[other]) continue;
      s.isQueued[other] = 1;
      const tail = head + size++;
      s.queue[tail < s.vertexCount ? tail : tail - s.vertexCount] = other;
    }
  }
}

/** The next edge that has a mark and lies beyond the `cover` of every search so far, or −1. Each loop with a mark has an edge with one. */
export function nextMarkedEdge(s: Search, from: i32): i32 {
  for (let edge = from; edge < s.edgeCount; edge++) if (s.marks[edge] != 0 && !s.isCovered[s.edges[2 * edge]]) return edge;
  return -1;
}

/**
 * Finds the shortest loop of each mark within `radius` of a vertex, for at most `most` marks. Returns their number, and lists
 * for each its mark and the end that closes it.
 */
export function findLoops(s: Search, source: i32, radius: f64, cover: f64, most: i32): i32 {
  spread(s, source, radius);
  let count = 0;
  for (let next = 0; next < s.reachedCount; next++) {
    const vertex = s.reached[next];
    if (s.distance[vertex] < cover) s.isCovered[vertex] = 1;
    for (let at = s.firstEnd[vertex]; at < s.firstEnd[vertex + 1]; at++) {
      const end = s.ends[at];
      const other = s.edges[end ^ 1];
      if (s.distance[other] == Infinity) continue;
      const mark = s.markOfPath[vertex] ^ s.marks[end >> 1] ^ s.markOfPath[other];
      if (mark == 0) continue;
      const length = s.distance[vertex] + s.lengths[end >> 1] + s.distance[other];
      let loop = 0;
      while (loop < count && s.list[2 * loop] != mark) loop++;
      if (loop == most || (loop < count && length >= s.numbers[loop])) continue;
      count = max(count, loop + 1);
      s.list[2 * loop] = mark;
      s.list[2 * loop + 1] = end;
      s.numbers[loop] = length;
    }
  }
  return count;
}

/** Lists the edges of the loop that an end closes, up to where its two paths meet, and returns their number. Gives its length too. */
export function traceLoop(s: Search, end: i32): i32 {
  let count = 0;
  s.list[count++] = end >> 1;
  s.numbers[0] = s.lengths[end >> 1];
  s.stamp += 2;
  for (let side = 0; side < 2; side++) {
    for (let step = s.endBefore[s.edges[end ^ side]]; step >= 0; step = s.endBefore[s.edges[step]]) {
      s.edgeState[step >> 1] = s.edgeState[step >> 1] == s.stamp ? 0 : s.stamp;
    }
  }
  for (let side = 0; side < 2; side++) {
    for (let step = s.endBefore[s.edges[end ^ side]]; step >= 0 && s.edgeState[step >> 1] == s.stamp; step = s.endBefore[s.edges[step]]) {
      s.list[count++] = step >> 1;
      s.numbers[0] += s.lengths[step >> 1];
    }
  }
  return count;
}

function addEdge(s: Search, rim: Doubles, origin: Doubles, edge: i32, sign: f64): void {
  const p = s.positions.from(3 * s.edges[2 * edge]), q = s.positions.from(3 * s.edges[2 * edge + 1]);
  addSegment(rim, p[0] - origin[0], p[1] - origin[1], p[2] - origin[2], q[0] - p[0], q[1] - p[1], q[2] - p[2], sign);
}

/** Carries the distances across a triangle, and returns its area. */
function crossTriangle(s: Search, triangle: i32): f64 {
  const vertices = s.triangles.from(3 * triangle);
  for (let side = 0; side < 3; side++) {
    const edge = s.triangleEdges[3 * triangle + side];
    for (let end = 2 * edge; end < 2 * edge + 2; end++) reach(s, s.edges[end], s.distance[s.edges[end ^ 1]] + s.lengths[edge]);
  }
  const p = s.positions.from(3 * vertices[0]), q = s.positions.from(3 * vertices[1]), r = s.positions.from(3 * vertices[2]);
  return spannedArea(q[0] - p[0], q[1] - p[1], q[2] - p[2], r[0] - p[0], r[1] - p[1], r[2] - p[2]);
}

/**
 * Takes triangles in order of distance on one `side` (0 or 1) of the loop in `list`, at least those that touch it, and lists
 * them up to where the girth, less `flare` times the length, is least. Returns their number, and gives their area and by how
 * much that least value exceeds the loop's girth. Beyond `maxArea` the search ends, and the area is infinite.
 */
export function followTube(s: Search, loopLength: i32, side: i32, flare: f64, maxArea: f64): i32 {
  // An edge in state `stamp` is on the rim, and in the next one on the loop. A triangle is then waiting, and taken.
  const stamp = (s.stamp += 2);
  const rim = s.numbers.from(2), origin = s.positions.from(3 * s.edges[2 * s.list[0]]);
  forget(s);
  clearMoments(rim);
  for (let at = 0; at < loopLength; at++) {
    const edge = s.list[at];
    s.edgeState[edge] = stamp + 1;
    for (let end = 2 * edge; end < 2 * edge + 2; end++) reach(s, s.edges[end], 0);
    addEdge(s, rim, origin, edge, 1);
  }
  const loopGirth = girthOf(rim);
  s.waiting[0] = s.corners[side ? s.firstCorner[s.list[0] + 1] - 1 : s.firstCorner[s.list[0]]] / 3;
  s.keys[s.waiting[0]] = 0;
  let count = 0, bestCount = 0;
  let area = 0.0, areaBefore = 0.0, length = 0.0, front = 0.0, bestArea = 0.0, bestExcess = Infinity;
  for (let waitingCount = 1; waitingCount > 0 && bestArea <= maxArea; ) {
    let nearest = 0;
    for (let at = 1; at < waitingCount; at++) if (s.keys[s.waiting[at]] < s.keys[s.waiting[nearest]]) nearest = at;
    const triangle = s.waiting[nearest];
    if (s.keys[triangle] > front) {
      front = s.keys[triangle];
      const girth = girthOf(rim);
      length += (area - areaBefore) / max(girth, loopGirth);
      areaBefore = area;
      const excess = girth - loopGirth - flare * length;
      if (excess < bestExcess) {
        bestCount = count;
        bestArea = area;
        bestExcess = excess;
      } else if (excess > bestExcess + loopGirth / 2) {
        s.numbers[0] = bestArea;
        s.numbers[1] = bestExcess;
        return bestCount;
      }
    }
    s.waiting[nearest] = s.waiting[--waitingCount];
    s.triangleState[triangle] = stamp + 1;
    s.list[count++] = triangle;
    area += crossTriangle(s, triangle);
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const edge = s.triangleEdges[corner];
      const state = s.edgeState[edge];
      addEdge(s, rim, origin, edge, state >= stamp ? -1 : 1);
      if (state == stamp + 1) continue;
      s.edgeState[edge] = state == stamp ? 0 : stamp;
      for (let at = s.firstCorner[edge]; at < s.firstCorner[edge + 1]; at++) {
        const other = s.corners[at] / 3;
        if (s.triangleState[other] == stamp + 1) continue;
        if (s.triangleState[other] != stamp) s.waiting[waitingCount++] = other;
        s.triangleState[other] = stamp;
        s.keys[other] = min(s.distance[s.triangles[s.corners[at]]], min(s.distance[s.edges[2 * edge]], s.distance[s.edges[2 * edge + 1]]));
      }
    }
  }
  s.numbers[0] = Infinity;
  s.numbers[1] = -Infinity;
  return count;
}

/** Lists the corners' vertices of the triangles that are not `isRemoved`. Returns their number, or 0 if the triangles are not in one piece. */
export function listRemainder(s: Search, isRemoved: Ints): i32 {
  let count = 0;
  for (let corner = 0; corner < 3 * s.triangleCount; corner++) if (!isRemoved[corner / 3]) s.list[count++] = s.triangles[corner];
  let pieces = count / 3;
  separateSets(s.waiting, s.triangleCount);
  for (let edge = 0; edge < s.edgeCount; edge++) {
    for (let at = s.firstCorner[edge], kept = -1; at < s.firstCorner[edge + 1]; at++) {
      const triangle = s.corners[at] / 3;
      if (isRemoved[triangle]) continue;
      if (kept >= 0) pieces -= i32(joinSets(s.waiting, kept, triangle));
      kept = triangle;
    }
  }
  return pieces == 1 ? count : 0;
}
