import type { Precision } from '../backend/public-types.js';
import { ampleBasisSize } from './basis-size.js';

const TYPICAL_BLOCK_WIDTH = 8;
/** The mesh, its operator, the pattern, a weight and its tree. */
const OTHER_BYTES_PER_VERTEX = 500;

export const bytesPerReal = (precision: Precision): number => (precision === 'f32' ? 4 : 8);

/** Nested dissection of a surface leaves O(log n) entries per row. */
export const expectedFactorEntries = (vertexCount: number): number =>
  vertexCount * Math.max(30, 7 * Math.log2(vertexCount) - 50);

/** About the most bytes that the analysis of a mesh holds at once. */
export function estimateMemory(vertexCount: number, k: number, precision: Precision): number {
  const vectors = Math.min(vertexCount, ampleBasisSize(k, TYPICAL_BLOCK_WIDTH)) + Math.min(vertexCount, k);
  const reals = expectedFactorEntries(vertexCount) + vertexCount * vectors;
  return Math.round(reals * bytesPerReal(precision) + vertexCount * OTHER_BYTES_PER_VERTEX);
}
