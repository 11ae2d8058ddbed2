// A bridge is a thin tube of little area that joins two places of a surface: where a scanner has welded a hand to a hip,
// or a chair's rung. The welded limbs are tubes on the same handle, so the thinnest is taken for the bridge.
import { DisjointSets } from '../../mesh/disjoint-sets.js';
import { triangleArea } from '../../mesh/geometry.js';
import { distanceBetween } from '../../mesh/shortest-paths.js';
import type { Surface } from '../../mesh/types.js';
import { Curve } from './curve.js';
import { groupByKey, handleLoops, type Groups, type Loop } from './handle-loops.js';

/** In units of √Ω. A person's wrist has about 0.13. */
const MAX_GIRTH = 0.2;
const MAX_SHARE = 0.03;
/** A tube ends where its girth grows faster than this with its length. On a plane it grows by 2π. */
const MAX_FLARE = 1.5;

interface Tube {
  triangles: number[];
  area: number;
}

/**
 * The tube on the side of a loop where the triangle `seed` lies, with the ring of triangles along the loop at least.
 * `excess` is how much more its girth has grown than a tube's may. Its area is infinite if it passes `maxArea`.
 */
function followTube(surface: Surface, cornersOfEdge: Groups, loop: Loop, seed: number, maxArea: number) {
  const { positions, triangles, edges, triangleEdges } = surface;
  const { first, places } = cornersOfEdge;
  const isOnLoop = new Set(loop.edges);
  const distance = new Map(loop.edges.flatMap((edge) => [0, 1].map((end) => [edges[2 * edge + end], 0])));
  const distanceOf = (vertex: number) => distance.get(vertex) ?? Infinity;
  const rim = new Curve(positions, loop.farthest);
  for (const edge of loop.edges) rim.add(edges[2 * edge], edges[2 * edge + 1]);
  const loopGirth = rim.girth();

  const taken = new Set<number>();
  const rimEdges = new Set(loop.edges);
  /** The triangles beside those taken, and the distance of the nearest corner of each. */
  const waiting = new Map([[seed, 0]]);
  const best = { count: 0, area: 0, excess: Infinity };
  let area = 0;
  let length = 0;
  let areaBefore = 0;
  for (let reached = 0; waiting.size > 0;) {
    let [[triangle, nearest]] = waiting;
    for (const [other, key] of waiting) if (key < nearest) [triangle, nearest] = [other, key];
    if (nearest > reached) {
      reached = nearest;
      const girth = rim.girth();
      length += (area - areaBefore) / Math.max(girth, loopGirth);
      areaBefore = area;
      const excess = girth - loopGirth - MAX_FLARE * length;
      if (excess < best.excess) Object.assign(best, { count: taken.size, area, excess });
      if (best.area > maxArea) break;
      if (excess > best.excess + loopGirth / 2)
        return { triangles: [...taken].slice(0, best.count), area: best.area, excess: best.excess };
    }
    waiting.delete(triangle);
    taken.add(triangle);
    area += triangleArea(surface, triangle);
    const corners = [0, 1, 2].map((side) => 3 * triangle + side);
    for (const corner of corners) {
      const vertex = triangles[corner];
      const paths = corners.map(
        (other) => distanceOf(triangles[other]) + distanceBetween(positions, vertex, triangles[other]),
      );
      distance.set(vertex, Math.min(...paths));
    }
    for (const corner of corners) {
      const edge = triangleEdges[corner];
      const [from, to] = [edges[2 * edge], edges[2 * edge + 1]];
      const isInner = rimEdges.delete(edge);
      if (!isInner) rimEdges.add(edge);
      rim.add(from, to, isInner ? -1 : 1);
      for (let at = first[edge]; at < first[edge + 1] && !isOnLoop.has(edge); at++) {
        const other = Math.floor(places[at] / 3);
        const key = Math.min(distanceOf(from), distanceOf(to), distanceOf(triangles[places[at]]));
        if (!taken.has(other)) waiting.set(other, key);
      }
    }
  }
  return { triangles: [...taken], area: Infinity, excess: -Infinity };
}

function tubeAround(surface: Surface, cornersOfEdge: Groups, loop: Loop, maxArea: number): Tube {
  const { first, places } = cornersOfEdge;
  const [edge] = loop.edges;
  const sides = Array.from(places.subarray(first[edge], first[edge + 1]), (corner) =>
    followTube(surface, cornersOfEdge, loop, Math.floor(corner / 3), maxArea),
  )
    .sort((a, b) => (a.excess < b.excess ? -1 : 1))
    .filter(({ excess }, rank) => rank === 0 || excess < 0);
  return {
    triangles: sides.flatMap(({ triangles }) => triangles),
    area: sides.reduce((sum, { area }) => sum + area, 0),
  };
}

function isInOnePiece({ first, places }: Groups, isRemoved: Uint8Array): boolean {
  const pieces = new DisjointSets(isRemoved.length);
  for (let edge = 0; edge + 1 < first.length; edge++) {
    for (let at = first[edge], kept = -1; at < first[edge + 1]; at++) {
      const triangle = Math.floor(places[at] / 3);
      if (isRemoved[triangle]) continue;
      if (kept >= 0) pieces.join(kept, triangle);
      kept = triangle;
    }
  }
  return pieces.count - isRemoved.reduce((sum, flag) => sum + flag, 0) === 1;
}

/** The triangles that are left without the bridges, still in one piece; or `undefined` if there is no bridge. */
export function withoutBridges(surface: Surface, totalArea: number): Uint32Array | undefined {
  const { triangles, edges, triangleEdges } = surface;
  const cornersOfEdge = groupByKey(triangleEdges, edges.length / 2);
  const { first, places } = cornersOfEdge;
  const loops = handleLoops(surface, cornersOfEdge, MAX_GIRTH * Math.sqrt(totalArea));
  const isFollowed = new Uint8Array(triangles.length / 3);
  const liesOnTube = (edge: number) =>
    places.subarray(first[edge], first[edge + 1]).some((corner) => isFollowed[Math.floor(corner / 3)]);
  let isRemoved = new Uint8Array(triangles.length / 3);
  const cutMarks: number[] = [];
  for (const loop of loops.sort((a, b) => a.length - b.length)) {
    // What is left of its mark once those of the cut handles are taken out, as in Gaussian elimination.
    const mark = cutMarks.reduce((left, cut) => Math.min(left, (left ^ cut) >>> 0), loop.mark >>> 0);
    if (mark === 0 || loop.edges.every(liesOnTube)) continue;
    const tube = tubeAround(surface, cornersOfEdge, loop, MAX_SHARE * totalArea);
    for (const triangle of tube.triangles) isFollowed[triangle] = 1;
    if (tube.area > MAX_SHARE * totalArea) continue;
    const trial = isRemoved.slice();
    for (const triangle of tube.triangles) trial[triangle] = 1;
    if (!isInOnePiece(cornersOfEdge, trial)) continue;
    isRemoved = trial;
    cutMarks.push(mark);
  }
  if (cutMarks.length === 0) return undefined;
  return triangles.filter((_, corner) => !isRemoved[Math.floor(corner / 3)]);
}
