// Cuts are sought among a few thousand patches of triangles, so that the search costs the same on any mesh and sees
// the surface at one scale. Edge collapses would do that too, but their result changes when the mesh is rotated.
import { Doubles, fill, Ints } from '../../wasm/assembly/span';
import { Faces } from './faces';
import { Graph, tieBreaker, zero } from './graph';

/** A concave angle keeps triangles apart as a convex one of this many times the size does. */
const CREASE_BIAS = 4.0;

/** As `Terrain` in ../terrain.ts. */
@unmanaged
export class Patches {
  graph: Graph;
  patchOfFace: Ints;
  centres: Doubles;
  vectorAreas: Doubles;
  middles: Doubles;
  chords: Doubles;
  /** Six per patch (xx, yy, zz, xy, xz, yz): the sum of angle × length × direction² over its edges. */
  bending: Doubles;
}

/** Half by area and half by curvature, so that a thin limb has patches enough around it. The sum is at most the area. */
export function weighFaces(graph: Graph, weight: Doubles): void {
  let area = 0.0;
  let bending = 0.0;
  for (let face = 0; face < graph.size; face++) {
    area += graph.area[face];
    weight[face] = graph.area[face] / 2;
  }
  for (let link = 0; link < graph.links; link++) bending += abs(graph.bend[link]);
  // A sphere has 10, and a flat sheet nothing but rounding.
  const scale = area / (4 * max(bending, 1));
  for (let arc = 0; arc < 2 * graph.links; arc++) weight[graph.ends[arc]] += scale * abs(graph.bend[arc >> 1]);
}

/**
 * Joins each node to the neighbour with which it makes the roundest patch of at most the weight `limit`, but seldom
 * across a crease. Returns the number of groups.
 */
export function pairUp(graph: Graph, weight: Doubles, limit: f64, groupOf: Ints, groupWeight: Doubles): i32 {
  fill(groupOf, graph.size, -1);
  zero(groupWeight, graph.size);
  let count = 0;
  for (let node = 0; node < graph.size; node++) {
    if (groupOf[node] >= 0) continue;
    let best = -1;
    let bestFit = 0.0;
    for (let slot = graph.firstArc[node]; slot < graph.firstArc[node + 1]; slot++) {
      const link = graph.arcs[slot] >> 1;
      const other = graph.ends[graph.arcs[slot] ^ 1];
      const isTaken = groupOf[other] >= 0;
      const joint = weight[node] + (isTaken ? groupWeight[groupOf[other]] : weight[other]);
      if (joint > limit * tieBreaker(link)) continue;
      const angle = graph.bend[link] / graph.length[link];
      const crease = angle > 0 ? CREASE_BIAS * angle : angle;
      const roundness = graph.length[link] / sqrt((graph.area[node] + graph.area[other]) * joint);
      const fit = ((isTaken ? 0.5 : 1.0) * roundness * tieBreaker(link)) / (1 + crease * crease);
      if (fit <= bestFit) continue;
      best = other;
      bestFit = fit;
    }
    if (best >= 0 && groupOf[best] < 0) {
      groupWeight[count] = weight[best];
      groupOf[best] = count++;
    }
    groupOf[node] = best >= 0 ? groupOf[best] : count++;
    groupWeight[groupOf[node]] += weight[node];
  }
  return count;
}

/** `linkOf` is as `contract` gives it. */
export function measurePatches(faces: Faces, patches: Patches, linkOf: Ints): void {
  const fine = faces.graph;
  const graph = patches.graph;
  zero(patches.centres, 3 * graph.size);
  zero(patches.vectorAreas, 3 * graph.size);
  zero(patches.bending, 6 * graph.size);
  zero(patches.middles, 3 * graph.links);
  zero(patches.chords, 3 * graph.links);
  for (let face = 0; face < fine.size; face++) {
    const patch = patches.patchOfFace[face];
    const share = fine.area[face] / graph.area[patch] / 3;
    for (let i = 0; i < 3; i++) {
      const corner = faces.positions.from(3 * faces.triangles[3 * face + i]);
      for (let axis = 0; axis < 3; axis++) patches.centres[3 * patch + axis] += share * corner[axis];
      patches.vectorAreas[3 * patch + i] += fine.area[face] * faces.normals[3 * face + i];
    }
  }
  for (let edge = 0; edge < fine.links; edge++) {
    const from = faces.after(faces.corners[edge], 1);
    const to = faces.after(faces.corners[edge], 2);
    const x = to[0] - from[0];
    const y = to[1] - from[1];
    const z = to[2] - from[2];
    const half = fine.bend[edge] / (2 * fine.length[edge] * fine.length[edge]);
    for (let arc = 2 * edge; arc < 2 * edge + 2; arc++) {
      const tensor = patches.bending.from(6 * patches.patchOfFace[fine.ends[arc]]);
      tensor[0] += half * x * x;
      tensor[1] += half * y * y;
      tensor[2] += half * z * z;
      tensor[3] += half * x * y;
      tensor[4] += half * x * z;
      tensor[5] += half * y * z;
    }
    const link = linkOf[edge];
    if (link < 0) continue;
    const sign = graph.ends[2 * link] == patches.patchOfFace[fine.ends[2 * edge]] ? 1.0 : -1.0;
    const share = fine.length[edge] / graph.length[link] / 2;
    for (let axis = 0; axis < 3; axis++) {
      patches.middles[3 * link + axis] += share * (from[axis] + to[axis]);
      patches.chords[3 * link + axis] += sign * (to[axis] - from[axis]);
    }
  }
}
