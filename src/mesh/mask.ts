import { MeshMserError } from '../support/errors.js';
import type { Mesh } from './types.js';

export interface MaskedMesh {
  /** With all its vertices, so that results keep the file's indices. */
  mesh: Mesh;
  /** The vertices that had triangles, and lost them all. */
  maskedVertices: number;
}

export function checkMaskLength(mask: ArrayLike<number>, vertexCount: number): void {
  if (mask.length === vertexCount) return;
  throw new MeshMserError(
    'invalid-option',
    `The mask has ${mask.length} values, but the mesh has ${vertexCount} vertices. Give one value per vertex.`,
  );
}

/** Keeps the triangles none of whose corners has 0 or NaN. */
export function applyMask(mesh: Mesh, mask: ArrayLike<number>): MaskedMesh {
  const { triangles, positions } = mesh;
  checkMaskLength(mask, positions.length / 3);
  const kept = new Uint32Array(triangles.length);
  let length = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    if (!(mask[triangles[at]] && mask[triangles[at + 1]] && mask[triangles[at + 2]])) continue;
    for (let corner = at; corner < at + 3; corner++) kept[length++] = triangles[corner];
  }
  if (length === 0) {
    throw new MeshMserError(
      'invalid-option',
      'The mask leaves no triangle: each has a corner with 0 or NaN. Mark what should stay with 1.',
    );
  }
  const isLost = new Uint8Array(mask.length);
  for (const vertex of triangles) isLost[vertex] = 1;
  for (const vertex of kept.subarray(0, length)) isLost[vertex] = 0;
  const maskedVertices = isLost.reduce((sum, lost) => sum + lost, 0);
  const note = `The mask left out ${maskedVertices} of ${mask.length} vertices, and ${(triangles.length - length) / 3} of ${triangles.length / 3} triangles.`;
  return {
    mesh: { ...mesh, triangles: kept.slice(0, length), notes: [...(mesh.notes ?? []), note] },
    maskedVertices,
  };
}
