// Passes over a mesh's indices. Chains are linked lists in two arrays, `first` and `next`, and end in −1.
import { fill, Ints, pieceEnd, Span } from '../../wasm/assembly/span';

export function countUp(indices: Ints, count: i32): void {
  for (let index = 0; index < count; index++) indices[index] = index;
}

@inline
function chainCorner(corner: i32, from: i32, to: i32, upper: Ints, first: Ints, next: Ints): void {
  const lower = min(from, to);
  upper[corner] = from + to - lower;
  next[corner] = first[lower];
  first[lower] = corner;
}

/** Chains each corner to the lower end of the edge that faces it, and keeps the upper end. `done` triangles count from the last. */
function chainCorners(triangles: Ints, triangleCount: i32, upper: Ints, first: Ints, next: Ints, done: i32): void {
  for (const end = pieceEnd(done, triangleCount); done < end; done++) {
    const corner = 3 * (triangleCount - 1 - done);
    const vertices = triangles.from(corner);
    const a = vertices[0];
    const b = vertices[1];
    const c = vertices[2];
    chainCorner(corner + 2, a, b, upper, first, next);
    chainCorner(corner + 1, c, a, upper, first, next);
    chainCorner(corner, b, c, upper, first, next);
  }
  if (done < triangleCount) chainCorners(triangles, triangleCount, upper, first, next, done);
}

/** With the latest edge into each vertex at hand, a corner takes one look-up, whatever the valence. */
function numberEdges(vertexCount: i32, edges: Ints, triangleEdges: Ints, first: Ints, latest: Ints, next: Ints, lower: i32, count: i32): i32 {
  for (const end = pieceEnd(lower, vertexCount); lower < end; lower++) {
    const start = count;
    for (let corner = first[lower]; corner >= 0; corner = next[corner]) {
      const upper = triangleEdges[corner];
      if (latest[upper] < start) {
        edges[2 * count] = lower;
        edges[2 * count + 1] = upper;
        latest[upper] = count++;
      }
      triangleEdges[corner] = latest[upper];
    }
  }
  return lower < vertexCount ? numberEdges(vertexCount, edges, triangleEdges, first, latest, next, lower, count) : count;
}

/** Returns the number of edges. `first` and `latest` are scratch per vertex, and `next` per corner. */
export function findEdges(triangles: Ints, cornerCount: i32, vertexCount: i32, edges: Ints, triangleEdges: Ints, first: Ints, latest: Ints, next: Ints): i32 {
  fill(first, vertexCount, -1);
  fill(latest, vertexCount, -1);
  chainCorners(triangles, cornerCount / 3, triangleEdges, first, next, 0);
  return numberEdges(vertexCount, edges, triangleEdges, first, latest, next, 0, 0);
}

/** `tally` receives the numbers of edges with one triangle, and with more than two. */
export function countTrianglesPerEdge(triangleEdges: Ints, cornerCount: i32, edgeCount: i32, degrees: Ints, tally: Ints): void {
  fill(degrees, edgeCount, 0);
  fill(tally, 2, 0);
  for (let corner = 0; corner < cornerCount; corner++) degrees[triangleEdges[corner]] += 1;
  for (let edge = 0; edge < edgeCount; edge++) {
    if (degrees[edge] === 1) tally[0] += 1;
    else if (degrees[edge] > 2) tally[1] += 1;
  }
}

/** Chains each triangle to its lowest edge, unless it has a repeated corner. `done` triangles count from the last. */
function chainTriangles(triangleEdges: Ints, triangleCount: i32, isFaulty: Span<u8>, tally: Ints, first: Ints, next: Ints, done: i32): void {
  for (const end = pieceEnd(done, triangleCount); done < end; done++) {
    const triangle = triangleCount - 1 - done;
    const sides = triangleEdges.from(3 * triangle);
    const isDegenerate = sides[0] === sides[1] || sides[1] === sides[2] || sides[2] === sides[0];
    isFaulty[triangle] = <u8>isDegenerate;
    if (isDegenerate) {
      tally[0] += 1;
      continue;
    }
    const lowest = min(sides[0], min(sides[1], sides[2]));
    next[triangle] = first[lowest];
    first[lowest] = triangle;
  }
  if (done < triangleCount) chainTriangles(triangleEdges, triangleCount, isFaulty, tally, first, next, done);
}

function markDuplicates(triangleEdges: Ints, edgeCount: i32, isFaulty: Span<u8>, tally: Ints, first: Ints, seenWith: Ints, next: Ints, lowest: i32): void {
  for (const end = pieceEnd(lowest, edgeCount); lowest < end; lowest++) {
    if (first[lowest] < 0 || next[first[lowest]] < 0) continue;
    for (let triangle = first[lowest]; triangle >= 0; triangle = next[triangle]) {
      const sides = triangleEdges.from(3 * triangle);
      const highest = max(sides[0], max(sides[1], sides[2]));
      if (seenWith[highest] === lowest) {
        isFaulty[triangle] = 1;
        tally[1] += 1;
      }
      seenWith[highest] = lowest;
    }
  }
  if (lowest < edgeCount) markDuplicates(triangleEdges, edgeCount, isFaulty, tally, first, seenWith, next, lowest);
}

/**
 * `tally` receives the numbers of triangles with a repeated corner, and of duplicates. Two edges fix a triangle, so
 * triangles are chained to their lowest edge and told apart by their highest.
 * `first` and `seenWith` are scratch per edge, and `next` per triangle.
 */
export function findFaults(triangleEdges: Ints, triangleCount: i32, edgeCount: i32, isFaulty: Span<u8>, tally: Ints, first: Ints, seenWith: Ints, next: Ints): void {
  fill(first, edgeCount, -1);
  fill(seenWith, edgeCount, -1);
  fill(tally, 2, 0);
  chainTriangles(triangleEdges, triangleCount, isFaulty, tally, first, next, 0);
  markDuplicates(triangleEdges, edgeCount, isFaulty, tally, first, seenWith, next, 0);
}

@inline
function findRoot(parent: Ints, vertex: i32): i32 {
  while (parent[vertex] !== vertex) {
    parent[vertex] = parent[parent[vertex]];
    vertex = parent[vertex];
  }
  return vertex;
}

/** Returns how many of `count` sets are left. */
function joinEnds(edges: Ints, edgeCount: i32, roots: Ints, edge: i32, count: i32): i32 {
  for (const end = pieceEnd(edge, edgeCount); edge < end; edge++) {
    const a = findRoot(roots, edges[2 * edge]);
    const b = findRoot(roots, edges[2 * edge + 1]);
    if (a === b) continue;
    roots[max(a, b)] = min(a, b);
    count--;
  }
  return edge < edgeCount ? joinEnds(edges, edgeCount, roots, edge, count) : count;
}

/** Gives each vertex the lowest one that it is connected to, and returns the number of such roots. */
export function connectVertices(edges: Ints, edgeCount: i32, vertexCount: i32, roots: Ints): i32 {
  countUp(roots, vertexCount);
  const count = joinEnds(edges, edgeCount, roots, 0, vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) roots[vertex] = roots[roots[vertex]];
  return count;
}
