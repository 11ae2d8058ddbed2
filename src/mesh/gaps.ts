// Finds the vertices that face each other across a gap between open edges, without collapsing anything real.
import { DisjointSets } from './disjoint-sets.js';
import { usedVertices } from './indices.js';
import { PointTree, squaredDistance } from '../support/point-tree.js';
import type { Surface } from './types.js';

/** A gap is narrower than this share of the edges beside it. Anything wider is the mesh's own detail. */
const GAP_SHARE = 0.5;
/** Per vertex. A hub with more copies than this is joined through their neighbours, or in the next round. */
const NEIGHBOURS = 8;

/** How far a finer seam bulges from a coarser one, as a share of the coarse edge: an arc of 23°. */
const SAG = 0.05;

/** Two vertices each, by ascending width. */
interface Gaps {
  ends: Uint32Array;
  widths: Float64Array;
}

/** The open edges of a surface, and the vertices near each other on them. */
export class Rim {
  /** Two vertices per open edge. */
  readonly ends: Uint32Array;
  private readonly vertices: Uint32Array;
  private readonly tree: PointTree;
  /** Per vertex, the widest gap that its longest open edge allows. */
  private readonly reach: Float64Array;
  private knownCorners: number[] | undefined;
  private readonly found = new Uint32Array(NEIGHBOURS);
  private readonly widths = new Float64Array(NEIGHBOURS);

  constructor(
    readonly surface: Surface,
    private readonly degrees: Uint32Array,
  ) {
    const { positions, edges } = surface;
    const ends: number[] = [];
    this.reach = new Float64Array(positions.length / 3);
    for (let edge = degrees.indexOf(1); edge >= 0; edge = degrees.indexOf(1, edge + 1)) {
      const from = edges[2 * edge];
      const to = edges[2 * edge + 1];
      const reach = GAP_SHARE * Math.sqrt(squaredDistance(positions, from, to));
      this.reach[from] = Math.max(this.reach[from], reach);
      this.reach[to] = Math.max(this.reach[to], reach);
      ends.push(from, to);
    }
    this.ends = Uint32Array.from(ends);
    this.vertices = usedVertices(this.ends, positions.length / 3);
    this.tree = new PointTree(positions, this.vertices);
  }

  private get corners(): number[] {
    return (this.knownCorners ??= openCorners(this.surface, this.degrees));
  }

  /** False for nearly every clean mesh, which then needs no pass over all its edges. */
  hasGaps(): boolean {
    return this.vertices.some((vertex) => this.gapsAt(vertex, Infinity) > 0);
  }

  /**
   * Joins vertices across gaps of up to `tolerance`, the narrowest first. `target` is the vertex that stands for each,
   * and `widths` holds at that vertex the widest gap that was crossed. Null if nothing is joined.
   */
  join(tolerance: number): { target: Uint32Array; widths: Float64Array } | null {
    const gaps = this.gapsWithin(tolerance);
    if (gaps.widths.length === 0) return null;
    const shortest = shortestEdges(this.surface, this.reach);
    const sets = new DisjointSets(shortest.length);
    const widths = new Float64Array(shortest.length);
    const isJoined = new Uint8Array(shortest.length);
    let isSlit: ReturnType<typeof slitTest> | undefined;
    gaps.widths.forEach((width, gap) => {
      const first = gaps.ends[2 * gap];
      const second = gaps.ends[2 * gap + 1];
      const a = sets.find(first);
      const b = sets.find(second);
      if (a === b) return;
      // Copies pool their edges before a tiny edge's turn comes, so its two ends stay apart in loose triangles too.
      const edge = Math.min(shortest[a], shortest[b]);
      if (!(width < GAP_SHARE * edge)) {
        if (isJoined[first] || isJoined[second]) return;
        if (!(isSlit ??= slitTest(this.surface.positions, this.ends, this.corners))(first, second, width))
          return;
      }
      sets.join(a, b);
      shortest[Math.min(a, b)] = edge;
      widths[Math.min(a, b)] = width;
      isJoined[first] = isJoined[second] = 1;
    });
    return sets.count < shortest.length ? { target: sets.roots(), widths } : null;
  }

  /** The open edges along which a vertex of another lies. Welding vertices cannot close such a seam. */
  junctions(): FacingEdges[] {
    const { ends, found, widths, surface } = this;
    const edges: FacingEdges[] = [];
    for (let end = 0; end < ends.length; end += 2) {
      const from = ends[end];
      const to = ends[end + 1];
      const length = Math.sqrt(squaredDistance(surface.positions, from, to));
      const count = this.tree.nearest(from, length, found, widths);
      for (let at = 0; at < count; at++) {
        const { share, distance: width } = beside(surface.positions, from, to, found[at]);
        if (!(share > SAG && share < 1 - SAG && width < SAG * length)) continue;
        // The far side of a thin strip is no nearer than the edge's own triangle is high.
        const apex = surface.triangles[this.corners[end / 2]];
        if (width >= GAP_SHARE * beside(surface.positions, from, to, apex).distance) continue;
        edges.push({ sides: [from, found[at]], length, width });
        break;
      }
    }
    return edges;
  }

  /** Writes to `found` and `widths` the earlier vertices that lie across a gap, and returns their number. */
  private gapsAt(vertex: number, tolerance: number): number {
    const { found, widths, reach } = this;
    const near = this.tree.nearest(vertex, Math.min(tolerance, reach[vertex]), found, widths);
    let count = 0;
    for (let at = 0; at < near; at++) {
      found[count] = found[at];
      widths[count] = Math.sqrt(widths[at]);
      if (found[at] < vertex && widths[count] <= reach[found[at]]) count++;
    }
    return count;
  }

  private gapsWithin(tolerance: number): Gaps {
    const ends: number[] = [];
    const widths: number[] = [];
    for (const vertex of this.vertices) {
      const count = this.gapsAt(vertex, tolerance);
      for (let at = 0; at < count; at++) {
        ends.push(this.found[at], vertex);
        widths.push(this.widths[at]);
      }
    }
    const order = Uint32Array.from(widths.keys()).sort((a, b) => widths[a] - widths[b] || a - b);
    return {
      ends: new Uint32Array(ends.length).map((_, at) => ends[2 * order[at >> 1] + (at & 1)]),
      widths: new Float64Array(order.length).map((_, at) => widths[order[at]]),
    };
  }
}

/** How far along an edge a vertex lies, from 0 to 1, and how far from its line. */
function beside(positions: Float64Array, from: number, to: number, vertex: number) {
  const whole = squaredDistance(positions, from, to);
  const near = squaredDistance(positions, from, vertex);
  const share = (whole + near - squaredDistance(positions, to, vertex)) / (2 * whole);
  return { share, distance: Math.sqrt(Math.max(0, near - share * share * whole)) };
}

/** At the vertices whose `reach` is not 0. */
function shortestEdges({ positions, edges }: Surface, reach: Float64Array): Float64Array {
  const lengths = new Float64Array(reach.length).fill(Infinity);
  for (let end = 0; end < edges.length; end += 2) {
    const from = edges[end];
    const to = edges[end + 1];
    if (reach[from] === 0 && reach[to] === 0) continue;
    const length = Math.sqrt(squaredDistance(positions, from, to));
    if (length < lengths[from]) lengths[from] = length;
    if (length < lengths[to]) lengths[to] = length;
  }
  return lengths;
}

/** The corner that faces each open edge, in the order of the edges. */
function openCorners({ triangleEdges }: Surface, degrees: Uint32Array): number[] {
  const corners: number[] = [];
  for (let corner = 0; corner < triangleEdges.length; corner++) {
    if (degrees[triangleEdges[corner]] === 1) corners.push(corner);
  }
  return corners.sort((a, b) => triangleEdges[a] - triangleEdges[b]);
}

/**
 * Tells whether two vertices end the two sides of a slit: long open edges, of different triangles, from one vertex.
 * These are joined whatever else lies at them, or a sliver at a seam would hold it open.
 */
function slitTest(positions: Float64Array, ends: Uint32Array, corners: number[]) {
  // A list per vertex of its places in `ends`.
  const head = new Int32Array(positions.length / 3).fill(-1);
  const next = new Int32Array(ends.length);
  ends.forEach((vertex, end) => {
    next[end] = head[vertex];
    head[vertex] = end;
  });
  const triangleAt = (end: number) => Math.floor(corners[end >> 1] / 3);
  return (first: number, second: number, width: number): boolean => {
    for (let one = head[first]; one >= 0; one = next[one]) {
      const apex = ends[one ^ 1];
      if (width >= GAP_SHARE * Math.sqrt(squaredDistance(positions, first, apex))) continue;
      for (let other = head[second]; other >= 0; other = next[other]) {
        if (ends[other ^ 1] === apex && triangleAt(one) !== triangleAt(other)) return true;
      }
    }
    return false;
  };
}

/** Two open edges that face each other. */
export interface FacingEdges {
  /** A vertex of each. */
  sides: [number, number];
  length: number;
  width: number;
}

/** The open edges that `tolerance` would close. */
export function facingEdges(rim: Rim, tolerance: number): FacingEdges[] {
  const joined = rim.join(tolerance);
  if (!joined) return [];
  const { target, widths } = joined;
  const pairs: FacingEdges[] = [];
  const waiting = new Map<number, number>();
  for (let end = 0; end < rim.ends.length; end += 2) {
    const from = target[rim.ends[end]];
    const to = target[rim.ends[end + 1]];
    const width = Math.max(widths[from], widths[to]);
    if (width === 0) continue;
    const key = Math.min(from, to) * target.length + Math.max(from, to);
    const partner = waiting.get(key);
    if (partner === undefined) waiting.set(key, rim.ends[end]);
    else {
      const length = Math.sqrt(squaredDistance(rim.surface.positions, from, to));
      pairs.push({ sides: [partner, rim.ends[end]], length, width });
      waiting.delete(key);
    }
  }
  return pairs;
}
