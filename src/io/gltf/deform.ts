// What moves a primitive's vertices from where they are stored: morph targets, then a skin.
import { malformed } from '../failures.js';
import { type Matrix, mirrors, transformed } from '../placement.js';

/** Four joints and four weights for each vertex. A primitive may have several such sets. */
export interface Influences {
  joints: Float64Array;
  weights: Float64Array;
}

export function checkLength(values: Float64Array, length: number, name: string): Float64Array {
  if (values.length === length) return values;
  throw malformed(name, 'its count is not that of the attributes beside it');
}

export const morphed = (positions: Float64Array, offsets: Float64Array, weight: number): Float64Array =>
  checkLength(offsets, positions.length, 'targets').map((offset, at) => positions[at] + weight * offset);

/** `matrices` go, for each joint, from the mesh's space to the scene's. */
export function skinned(
  positions: Float64Array,
  sets: Influences[],
  matrices: Matrix[],
): { positions: Float64Array; isMirrored: boolean } {
  const vertexCount = positions.length / 3;
  const placed = new Float64Array(positions.length);
  const totals = new Float64Array(vertexCount);
  const jointWeights = new Float64Array(matrices.length);
  for (const { joints, weights } of sets) {
    checkLength(joints, 4 * vertexCount, 'JOINTS');
    checkLength(weights, 4 * vertexCount, 'WEIGHTS').forEach((weight, at) => {
      if (weight === 0) return;
      const [matrix, vertex] = [matrices[joints[at]], at >> 2];
      if (!matrix) throw malformed('JOINTS', `the skin has no joint ${joints[at]}`);
      for (let axis = 0; axis < 3; axis++)
        placed[3 * vertex + axis] += weight * transformed(matrix, positions, 3 * vertex, axis);
      totals[vertex] += weight;
      jointWeights[joints[at]] += weight;
    });
  }
  // Rounded weights do not quite sum to 1. A vertex with none follows the first joint, as in viewers.
  for (let at = 0; at < placed.length; at++) {
    const total = totals[Math.floor(at / 3)];
    placed[at] =
      total === 0 ? transformed(matrices[0], positions, at - (at % 3), at % 3) : placed[at] / total;
  }
  const balance = jointWeights.reduce(
    (sum, weight, joint) => sum + (mirrors(matrices[joint]) ? -weight : weight),
    0,
  );
  return { positions: placed, isMirrored: balance < 0 };
}
