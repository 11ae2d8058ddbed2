// Short loops that go around a handle, and so do not part the surface.
import { DisjointSets } from '../../mesh/disjoint-sets.js';
import { distanceBetween } from '../../mesh/shortest-paths.js';
import type { Surface } from '../../mesh/types.js';
import { seededRandom } from '../../support/random.js';

/** Loops are sought from vertices this far apart, as a share of the greatest length. */
const SPACING = 0.2;

export interface Loop {
  edges: number[];
  length: number;
  /** The exclusive or of its edges' marks. Loops part the surface together just if theirs sum to 0. */
  mark: number;
  /** The vertex across from where the search began. */
  farthest: number;
}

export type Groups = ReturnType<typeof groupByKey>;

/** For each of `count` keys, the places where it stands in `keys`: `places[first[key] … first[key + 1])`. */
export function groupByKey(keys: Uint32Array, count: number) {
  const first = new Uint32Array(count + 1);
  for (let at = 0; at < keys.length; at++) first[keys[at] + 1]++;
  for (let key = 0; key < count; key++) first[key + 1] += first[key];
  const cursor = first.slice();
  const places = new Uint32Array(keys.length);
  for (let at = 0; at < keys.length; at++) places[cursor[keys[at]]++] = at;
  return { first, places };
}

/**
 * Random bits per edge, whose exclusive or along a loop is 0 just if the loop parts the surface. Edges that a spanning
 * tree and a tree of triangles leave over get random bits, and each triangle passes its sum down its tree.
 */
function markEdges(surface: Surface, { first, places: corners }: Groups): Int32Array {
  const { edges, triangleEdges } = surface;
  const isSettled = new Uint8Array(edges.length / 2);
  const sets = new DisjointSets(surface.positions.length / 3);
  // Rims come first, so that a loop along one parts the surface, as if it were capped.
  for (const wantsRims of [true, false]) {
    for (let edge = 0; edge < isSettled.length; edge++) {
      if ((first[edge + 1] - first[edge] !== 2) !== wantsRims) continue;
      const before = sets.count;
      sets.join(edges[2 * edge], edges[2 * edge + 1]);
      if (wantsRims || sets.count < before) isSettled[edge] = 1;
    }
  }
  const marks = new Int32Array(isSettled.length);
  const random = seededRandom(0);
  const ROOT = -2;
  const edgeToParent = new Int32Array(triangleEdges.length / 3).fill(-1);
  const order = new Uint32Array(edgeToParent.length);
  for (let root = 0, at = 0, count = 0; root < order.length; root++) {
    if (edgeToParent[root] !== -1) continue;
    edgeToParent[root] = ROOT;
    for (order[count++] = root; at < count; at++) {
      for (let corner = 3 * order[at]; corner < 3 * order[at] + 3; corner++) {
        const edge = triangleEdges[corner];
        if (isSettled[edge]) continue;
        isSettled[edge] = 1;
        const other = Math.floor((corners[first[edge]] + corners[first[edge] + 1] - corner) / 3);
        if (edgeToParent[other] !== -1) marks[edge] = random() * 2 ** 32;
        else edgeToParent[(order[count++] = other)] = edge;
      }
    }
  }
  for (let at = order.length - 1; at >= 0; at--) {
    const corner = 3 * order[at];
    const edge = edgeToParent[order[at]];
    if (edge === ROOT) continue;
    marks[edge] =
      marks[triangleEdges[corner]] ^ marks[triangleEdges[corner + 1]] ^ marks[triangleEdges[corner + 2]];
  }
  return marks;
}

/** Searches the neighbourhood of a few vertices at a time, at a cost that does not grow with the rest of the surface. */
class LoopSearch {
  private readonly edges: Uint32Array;
  /** The ends of edges, by vertex. End e is of edge e >> 1, whose other end is e ^ 1. */
  private readonly ends: Groups;
  private readonly lengths: Float64Array;
  readonly distance: Float64Array;
  private readonly markOfPath: Int32Array;
  private readonly endBefore: Int32Array;
  private readonly isQueued: Uint8Array;
  reached: number[] = [];

  constructor(
    surface: Surface,
    private readonly marks: Int32Array,
  ) {
    const { positions, edges } = surface;
    const vertexCount = positions.length / 3;
    this.edges = edges;
    this.ends = groupByKey(edges, vertexCount);
    this.lengths = new Float64Array(marks.length);
    for (let edge = 0; edge < marks.length; edge++)
      this.lengths[edge] = distanceBetween(positions, edges[2 * edge], edges[2 * edge + 1]);
    this.distance = new Float64Array(vertexCount).fill(Infinity);
    this.markOfPath = new Int32Array(vertexCount);
    this.endBefore = new Int32Array(vertexCount);
    this.isQueued = new Uint8Array(vertexCount);
  }

  private spread(source: number, radius: number): void {
    const { edges, lengths, marks, distance, markOfPath, endBefore, isQueued } = this;
    const { first, places } = this.ends;
    for (const vertex of this.reached) distance[vertex] = Infinity;
    distance[source] = markOfPath[source] = 0;
    const reached = (this.reached = [source]);
    const queue = [source];
    for (let next = 0; next < queue.length; next++) {
      const vertex = queue[next];
      isQueued[vertex] = 0;
      for (let at = first[vertex]; at < first[vertex + 1]; at++) {
        const end = places[at];
        const other = edges[end ^ 1];
        const length = distance[vertex] + lengths[end >> 1];
        if (length >= distance[other] || length > radius) continue;
        if (distance[other] === Infinity) reached.push(other);
        distance[other] = length;
        markOfPath[other] = markOfPath[vertex] ^ marks[end >> 1];
        endBefore[other] = end;
        if (!isQueued[other]) queue.push(other);
        isQueued[other] = 1;
      }
    }
  }

  /** The shortest loops within `radius` of a vertex that do not part the surface, one for each mark. */
  loopsNear(source: number, radius: number): Loop[] {
    const { edges, lengths, marks, distance, markOfPath, endBefore } = this;
    const { first, places } = this.ends;
    this.spread(source, radius);
    const closing = new Map<number, { end: number; length: number }>();
    for (const vertex of this.reached) {
      for (let at = first[vertex]; at < first[vertex + 1]; at++) {
        const end = places[at];
        const mark = markOfPath[vertex] ^ marks[end >> 1] ^ markOfPath[edges[end ^ 1]];
        if (mark === 0) continue;
        const length = distance[vertex] + lengths[end >> 1] + distance[edges[end ^ 1]];
        if (length < (closing.get(mark)?.length ?? Infinity)) closing.set(mark, { end, length });
      }
    }
    return Array.from(closing, ([mark, { end }]) => {
      const loop = new Set([end >> 1]);
      for (let vertex of [edges[end], edges[end ^ 1]]) {
        // What both paths share is no part of the loop.
        for (; vertex !== source; vertex = edges[endBefore[vertex]])
          if (!loop.delete(endBefore[vertex] >> 1)) loop.add(endBefore[vertex] >> 1);
      }
      const length = [...loop].reduce((sum, edge) => sum + lengths[edge], 0);
      return { edges: [...loop], length, mark, farthest: edges[end] };
    });
  }
}

/** Loops of at most `maxLength` around the handles, many to a long one. `cornersOfEdge` groups `triangleEdges`. */
export function handleLoops(surface: Surface, cornersOfEdge: Groups, maxLength: number): Loop[] {
  const marks = markEdges(surface, cornersOfEdge);
  if (marks.every((mark) => mark === 0)) return [];
  const search = new LoopSearch(surface, marks);
  const isCovered = new Uint8Array(surface.positions.length / 3);
  const loops: Loop[] = [];
  // A loop with a mark has an edge with one.
  for (let edge = 0; edge < marks.length; edge++) {
    if (marks[edge] === 0 || isCovered[surface.edges[2 * edge]]) continue;
    loops.push(...search.loopsNear(surface.edges[2 * edge], (0.5 + SPACING) * maxLength));
    for (const vertex of search.reached)
      if (search.distance[vertex] < SPACING * maxLength) isCovered[vertex] = 1;
  }
  // From its far side, a loop pulls tight.
  const tighten = (loop: Loop) =>
    search
      .loopsNear(loop.farthest, Math.min(loop.length, maxLength) / 2)
      .find(({ mark, length }) => mark === loop.mark && length < loop.length) ?? loop;
  return loops
    .map(tighten)
    .map(tighten)
    .filter(({ length }) => length <= maxLength);
}
