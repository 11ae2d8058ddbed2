// Cuts are sought among a few thousand patches of triangles, so that the search costs the same on any mesh and sees
// the surface at one scale. Edge collapses would do that too, but their result changes when the mesh is rotated.
import { nextCorner, previousCorner } from '../mesh/edges.js';
import type { Faces } from './faces.js';
import { contract, tieBreaker, type Graph } from './graph.js';

export interface Patches extends Graph {
  patchOfFace: Uint32Array;
  /** Three per patch: its centroid, and the sum of its triangles' areas times their normals. */
  centres: Float64Array;
  vectorAreas: Float64Array;
  /** Six per patch (xx, yy, zz, xy, xz, yz): the sum of angle × length × direction² over its edges. */
  bending: Float64Array;
  /** Three per link: the middle of the border, and the sum of its edges as they run round the link's first patch. */
  middles: Float64Array;
  chords: Float64Array;
}

const PATCH_COUNT = 3000;

/** Half by area and half by curvature, so that a thin limb has patches enough around it. The sum is at most 1. */
function weighFaces({ area, ends, bend }: Faces): Float64Array {
  let total = 0;
  for (let link = 0; link < bend.length; link++) total += Math.abs(bend[link]);
  const weight = area.map((value) => value / 2);
  const share = area.reduce((sum, value) => sum + value);
  // A sphere has 10, and a flat sheet nothing but rounding.
  const scale = share / (4 * Math.max(total, 1));
  for (let arc = 0; arc < ends.length; arc++) weight[ends[arc]] += scale * Math.abs(bend[arc >> 1]);
  return weight;
}

/** Joins each light node to the neighbour with which it makes the roundest patch, but seldom across a crease. */
function pairUp(
  { size, firstArc, arcs, ends, area, length, bend }: Graph,
  weight: Float64Array,
  limit: number,
) {
  const groupOf = new Int32Array(size).fill(-1);
  const groupWeight = new Float64Array(size);
  let count = 0;
  for (let node = 0; node < size; node++) {
    if (groupOf[node] >= 0) continue;
    let best = -1;
    let bestFit = 0;
    for (let slot = firstArc[node]; slot < firstArc[node + 1]; slot++) {
      const link = arcs[slot] >> 1;
      const other = ends[arcs[slot] ^ 1];
      const taken = groupOf[other] >= 0;
      const joint = weight[node] + (taken ? groupWeight[groupOf[other]] : weight[other]);
      if (joint > limit * tieBreaker(link)) continue;
      const angle = bend[link] / length[link];
      const crease = (angle > 0 ? 4 : 1) * angle;
      const roundness = length[link] / Math.sqrt((area[node] + area[other]) * joint);
      const fit = ((taken ? 0.5 : 1) * roundness * tieBreaker(link)) / (1 + crease * crease);
      if (fit <= bestFit) continue;
      best = other;
      bestFit = fit;
    }
    if (best >= 0 && groupOf[best] < 0) groupWeight[(groupOf[best] = count++)] = weight[best];
    groupOf[node] = best >= 0 ? groupOf[best] : count++;
    groupWeight[groupOf[node]] += weight[node];
  }
  return { groupOf: new Uint32Array(groupOf.buffer), weight: groupWeight.slice(0, count) };
}

function groupFaces(faces: Faces) {
  const patchOfFace = new Uint32Array(faces.size);
  for (let face = 0; face < faces.size; face++) patchOfFace[face] = face;
  let graph: Graph = faces;
  let weight = weighFaces(faces);
  for (;;) {
    const paired = pairUp(graph, weight, 1.5 / PATCH_COUNT);
    const { groupOf } = paired;
    for (let face = 0; face < faces.size; face++) patchOfFace[face] = groupOf[patchOfFace[face]];
    weight = paired.weight;
    if (weight.length > 0.8 * graph.size) return { patchOfFace, count: weight.length };
    graph = contract(graph, groupOf, weight.length).graph;
  }
}

export function patchesOf(faces: Faces): Patches {
  const { positions, triangles } = faces.surface;
  const { patchOfFace, count } = groupFaces(faces);
  const { graph, linkOf } = contract(faces, patchOfFace, count);
  const centres = new Float64Array(3 * count);
  const vectorAreas = new Float64Array(3 * count);
  for (let face = 0; face < faces.size; face++) {
    const patch = patchOfFace[face];
    const share = faces.area[face] / graph.area[patch] / 3;
    for (let axis = 0; axis < 3; axis++) {
      for (let corner = 3 * face; corner < 3 * face + 3; corner++) {
        centres[3 * patch + axis] += share * positions[3 * triangles[corner] + axis];
      }
      vectorAreas[3 * patch + axis] += faces.area[face] * faces.normals[3 * face + axis];
    }
  }

  const bending = new Float64Array(6 * count);
  const middles = new Float64Array(3 * graph.length.length);
  const chords = new Float64Array(middles.length);
  for (let edge = 0; edge < linkOf.length; edge++) {
    const from = 3 * triangles[nextCorner(faces.corners[edge])];
    const to = 3 * triangles[previousCorner(faces.corners[edge])];
    const x = positions[to] - positions[from];
    const y = positions[to + 1] - positions[from + 1];
    const z = positions[to + 2] - positions[from + 2];
    const half = faces.bend[edge] / (2 * faces.length[edge] * faces.length[edge]);
    for (let arc = 2 * edge; arc < 2 * edge + 2; arc++) {
      const at = 6 * patchOfFace[faces.ends[arc]];
      bending[at] += half * x * x;
      bending[at + 1] += half * y * y;
      bending[at + 2] += half * z * z;
      bending[at + 3] += half * x * y;
      bending[at + 4] += half * x * z;
      bending[at + 5] += half * y * z;
    }
    const link = linkOf[edge];
    if (link < 0) continue;
    const sign = graph.ends[2 * link] === patchOfFace[faces.ends[2 * edge]] ? 1 : -1;
    const share = faces.length[edge] / graph.length[link] / 2;
    for (let axis = 0; axis < 3; axis++) {
      middles[3 * link + axis] += share * (positions[from + axis] + positions[to + axis]);
      chords[3 * link + axis] += sign * (positions[to + axis] - positions[from + axis]);
    }
  }
  return { ...graph, patchOfFace, centres, vectorAreas, bending, middles, chords };
}
