import { DisjointSets } from '../mesh/disjoint-sets.js';
import { indexRange } from '../mesh/indices.js';
import { orientOutwards } from '../mesh/orientation.js';
import type { RepairedMesh } from '../mesh/repair.js';
import type { Mesh, Surface } from '../mesh/types.js';
import { groupBy } from './graph.js';

/** All of a mesh that repair keeps, however small the shell: welded, and facing outwards. */
export interface SoundSurface {
  surface: Surface;
  /** Per triangle of `surface`, its index in the mesh. */
  triangleOfFace: Uint32Array;
  /** Per triangle of the mesh, its index in `surface`. One that repair dropped has its twin's or a neighbour's, or else 0. */
  faceOfTriangle: Uint32Array;
}

/** Repair keeps the order of the triangles and of their corners, so the two lists are walked side by side. */
export function soundSurface(mesh: Mesh, { whole, weldedTo }: RepairedMesh): SoundSurface {
  const sound = whole.triangles;
  if (sound.length === mesh.triangles.length) {
    const all = indexRange(sound.length / 3);
    return { surface: orientOutwards(whole), triangleOfFace: all, faceOfTriangle: all };
  }
  const vertexAt = (corner: number) => (weldedTo ? weldedTo[mesh.triangles[corner]] : mesh.triangles[corner]);
  const triangleOfFace = new Uint32Array(sound.length / 3);
  const faceOfTriangle = new Uint32Array(mesh.triangles.length / 3);
  const dropped: number[] = [];
  for (let triangle = 0, face = 0; triangle < faceOfTriangle.length; triangle++) {
    let isKept = true;
    for (let i = 0; i < 3; i++) isKept &&= vertexAt(3 * triangle + i) === sound[3 * face + i];
    if (isKept) triangleOfFace[(faceOfTriangle[triangle] = face++)] = triangle;
    else dropped.push(triangle);
  }

  const { first, members } = groupBy(sound, whole.positions.length / 3);
  for (const triangle of dropped) {
    const corners = [0, 1, 2].map((i) => vertexAt(3 * triangle + i));
    let mostShared = 0;
    for (const vertex of corners.toSorted((a, b) => a - b)) {
      for (let at = first[vertex]; at < first[vertex + 1]; at++) {
        const face = Math.floor(members[at] / 3);
        let shared = 0;
        for (let i = 0; i < 3; i++) if (corners.includes(sound[3 * face + i])) shared++;
        if (shared > mostShared) [mostShared, faceOfTriangle[triangle]] = [shared, face];
      }
    }
  }
  return { surface: orientOutwards(whole), triangleOfFace, faceOfTriangle };
}

/** The triangles of each shell, ascending. A shell hangs together by edges: a shared vertex is not enough. */
export function shellsOf({ edges, triangleEdges }: Surface): Uint32Array[] {
  const count = triangleEdges.length / 3;
  const sets = new DisjointSets(count);
  const earlier = new Int32Array(edges.length / 2).fill(-1);
  for (let corner = 0; corner < triangleEdges.length; corner++) {
    const face = (corner / 3) | 0;
    if (earlier[triangleEdges[corner]] >= 0) sets.join(earlier[triangleEdges[corner]], face);
    earlier[triangleEdges[corner]] = face;
  }
  if (sets.count === 1) return [indexRange(count)];
  const { first, members } = groupBy(sets.roots(), count);
  const shells: Uint32Array[] = [];
  for (let root = 0; shells.length < sets.count; root++) {
    if (first[root + 1] > first[root]) shells.push(members.subarray(first[root], first[root + 1]));
  }
  return shells;
}

/** The three corners of each of these triangles. */
export function cornersOf(triangles: Uint32Array, faces: Uint32Array): Uint32Array {
  const corners = new Uint32Array(3 * faces.length);
  for (let at = 0; at < corners.length; at++) corners[at] = triangles[3 * faces[(at / 3) | 0] + (at % 3)];
  return corners;
}
