import { DisjointSets } from './disjoint-sets.js';
import { indexRange } from './indices.js';
import { PositionTable } from './position-table.js';
import type { Surface } from './types.js';

/** The next index from `start` on that holds 1, or −1. `indexOf` skips a long gap without waiting for the JIT. */
const nextOne = (values: Uint8Array | Uint32Array, start: number) =>
  values[start] === 1 ? start : values.indexOf(1, start);

/** Maps each vertex of an open edge to the first such vertex at its position. Null if no two of them meet. */
export function matchOpenVertices({ positions, edges }: Surface, degrees: Uint32Array): Uint32Array | null {
  const vertexCount = positions.length / 3;
  const isOpen = new Uint8Array(vertexCount);
  for (let edge = nextOne(degrees, 0); edge >= 0; edge = nextOne(degrees, edge + 1)) {
    isOpen[edges[2 * edge]] = isOpen[edges[2 * edge + 1]] = 1;
  }
  const places = new PositionTable(positions);
  const target = indexRange(vertexCount);
  let matched = false;
  for (let vertex = nextOne(isOpen, 0); vertex >= 0; vertex = nextOne(isOpen, vertex + 1)) {
    target[vertex] = places.firstAt(vertex);
    matched ||= target[vertex] !== vertex;
  }
  return matched ? target : null;
}

/** A sheet is a set of triangles joined across edges that have exactly two. */
function findSheets({ triangleEdges }: Surface, degrees: Uint32Array): DisjointSets {
  const sheets = new DisjointSets(triangleEdges.length / 3);
  const earlier = new Int32Array(degrees.length).fill(-1);
  for (let corner = 0; corner < triangleEdges.length; corner++) {
    const edge = triangleEdges[corner];
    const triangle = (corner / 3) | 0;
    if (degrees[edge] === 2 && earlier[edge] >= 0) sheets.join(earlier[edge], triangle);
    earlier[edge] = triangle;
  }
  return sheets;
}

/** The triangles of each sheet that has no rim, which is when it holds each of its edges an even number of times. */
function closedSheets(surface: Surface, sheetOf: Uint32Array): { first: number[]; next: Int32Array } {
  const head = new Int32Array(sheetOf.length).fill(-1);
  const next = new Int32Array(sheetOf.length);
  for (let triangle = sheetOf.length - 1; triangle >= 0; triangle--) {
    next[triangle] = head[sheetOf[triangle]];
    head[sheetOf[triangle]] = triangle;
  }
  const oddIn = new Int32Array(surface.edges.length / 2).fill(-1);
  const first: number[] = [];
  for (let sheet = 0; sheet < head.length; sheet++) {
    let odd = 0;
    for (let triangle = head[sheet]; triangle >= 0; triangle = next[triangle]) {
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const edge = surface.triangleEdges[corner];
        oddIn[edge] = oddIn[edge] === sheet ? -1 : sheet;
        odd += oddIn[edge] === sheet ? 1 : -1;
      }
    }
    if (head[sheet] >= 0 && odd === 0) first.push(sheet);
  }
  return { first, next };
}

/**
 * In a file of loose triangles every edge is open, so welding also joins solids that touch at a point or along an
 * edge. This redoes the weld so that each closed sheet of `welded` is joined only to itself.
 *
 * `stored` holds the triangles of `welded` as they were before `target` was applied. Null if nothing needs redoing.
 */
export function keepSolidsApart(
  welded: Surface,
  degrees: Uint32Array,
  stored: Uint32Array,
  target: Uint32Array,
): Uint32Array | null {
  const sheets = findSheets(welded, degrees);
  if (sheets.count === 1) return null;
  const { first, next } = closedSheets(welded, sheets.roots());
  if (first.length === 0) return null;

  const copies = new DisjointSets(target.length);
  const copyAt = new Uint32Array(target.length);
  const groupAt = new Int32Array(target.length).fill(-1);
  const isPlaced = new Uint8Array(target.length);
  const isDone = new Uint8Array(next.length);
  const weldWithin = (group: number, triangle: number) => {
    isDone[triangle] = 1;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const vertex = stored[corner];
      const place = target[vertex];
      if (groupAt[place] === group) copies.join(copyAt[place], vertex);
      groupAt[place] = group;
      copyAt[place] = vertex;
      isPlaced[vertex] = 1;
    }
  };
  for (const sheet of first) {
    for (let triangle = sheet; triangle >= 0; triangle = next[triangle]) weldWithin(sheet, triangle);
  }
  for (let triangle = 0; triangle < next.length; triangle++) {
    if (!isDone[triangle]) weldWithin(next.length, triangle);
  }
  // The corners of dropped triangles still follow a copy that is in use.
  for (let vertex = 0; vertex < target.length; vertex++) {
    const place = target[vertex];
    if (!isPlaced[vertex]) copies.join(vertex, groupAt[place] >= 0 ? copyAt[place] : place);
  }
  return copies.roots();
}
