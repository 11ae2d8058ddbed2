// A bridge is a thin tube of little area that joins two places of a surface: where a scanner has welded a hand to a hip,
// or a chair's rung. The welded limbs are tubes on the same handle, so the thinnest is taken for the bridge.
import type { Surface } from '../../mesh/types.js';
import { HandleSearch } from './handle-search.js';

/** In units of √Ω. A person's wrist has about 0.13, and a knee 0.27. */
const MAX_GIRTH = 0.2;
/** As much as a hole may take. */
const MAX_SHARE = 0.03;
/** A tube ends where its girth grows faster than this with its length. On a plane it grows by 2π. */
const MAX_FLARE = 1.5;

function markEdges(marks: Uint8Array, { triangleEdges }: Surface, triangles: Uint32Array): void {
  for (let at = 0; at < triangles.length; at++) {
    for (let side = 0; side < 3; side++) marks[triangleEdges[3 * triangles[at] + side]] = 1;
  }
}

function addTo(counts: Int32Array, indices: Uint32Array, amount: number): void {
  for (let at = 0; at < indices.length; at++) counts[indices[at]] += amount;
}

/** The triangles that are left without the bridges, still in one piece; or `undefined` if there is no bridge. */
export function withoutBridges(surface: Surface, totalArea: number): Uint32Array | undefined {
  const search = new HandleSearch(surface);
  const loops = search.loops(MAX_GIRTH * Math.sqrt(totalArea));
  // Of sheets that only vertices hold together, nothing can safely be taken.
  if (loops.length === 0 || !search.remainder()) return undefined;
  const isFollowed = new Uint8Array(surface.edges.length / 2);
  const cutMarks: number[] = [];
  let remainder: Uint32Array | undefined;
  for (const loop of loops) {
    // What is left of its mark once those of the cut handles are taken out, as in Gaussian elimination.
    const mark = cutMarks.reduce((left, cut) => Math.min(left, (left ^ cut) >>> 0), loop.mark);
    if (mark === 0 || loop.edges.every((edge) => isFollowed[edge])) continue;
    // A side that widens at once is left alone, unless both do.
    const sides = search
      .tubesBeside(loop, MAX_FLARE, MAX_SHARE * totalArea)
      .sort((a, b) => (a.excess < b.excess ? -1 : 1))
      .filter(({ excess }, rank) => rank === 0 || excess < 0);
    for (const { triangles } of sides) markEdges(isFollowed, surface, triangles);
    if (sides.reduce((sum, { area }) => sum + area, 0) > MAX_SHARE * totalArea) continue;
    for (const { triangles } of sides) addTo(search.removals, triangles, 1);
    const rest = search.remainder();
    if (rest) cutMarks.push(mark);
    else for (const { triangles } of sides) addTo(search.removals, triangles, -1);
    remainder = rest ?? remainder;
  }
  return remainder;
}
