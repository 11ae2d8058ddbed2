import type { Mesh } from './types.js';
import { openMeshKernels } from './kernels.js';

/** 0 … length − 1. */
export function indexRange(length: number): Uint32Array {
  const work = openMeshKernels();
  const indices = work.reserve(length, 4);
  work.kernels.countUp(indices, length);
  return work.integers(indices, length);
}

export function renumber(indices: Uint32Array, target: Uint32Array): Uint32Array {
  const renumbered = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++) renumbered[at] = target[indices[at]];
  return renumbered;
}

/** Those of these ascending indices that are less than `end`. */
export function below(indices: Uint32Array, end: number): Uint32Array {
  let count = indices.length;
  while (count > 0 && indices[count - 1] >= end) count--;
  return indices.subarray(0, count);
}

export function sumAt(values: Float64Array, indices: Uint32Array): number {
  let sum = 0;
  for (let at = 0; at < indices.length; at++) sum += values[indices[at]];
  return sum;
}

/** Ascending. */
export function usedVertices(triangles: Uint32Array, vertexCount: number): Uint32Array {
  const isUsed = new Uint8Array(vertexCount);
  for (let corner = 0; corner < triangles.length; corner++) isUsed[triangles[corner]] = 1;
  const used = new Uint32Array(vertexCount);
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) if (isUsed[vertex]) used[count++] = vertex;
  return used.slice(0, count);
}

/** Some triangles as a mesh of their own, and the old index of each of its vertices. */
export function extractTriangles(
  positions: Float64Array,
  triangles: Uint32Array,
): { mesh: Mesh; vertices: Uint32Array } {
  const vertices = usedVertices(triangles, positions.length / 3);
  const newIndex = new Uint32Array(positions.length / 3);
  const kept = new Float64Array(3 * vertices.length);
  for (let index = 0; index < vertices.length; index++) {
    newIndex[vertices[index]] = index;
    for (let axis = 0; axis < 3; axis++) kept[3 * index + axis] = positions[3 * vertices[index] + axis];
  }
  return { mesh: { positions: kept, triangles: renumber(triangles, newIndex) }, vertices };
}
