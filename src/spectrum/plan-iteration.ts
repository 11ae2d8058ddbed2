import type { ComputeBackend } from '../backend/types.js';
import { MeshMserError } from '../support/errors.js';
import { bandEigenBytes } from './band-eigen.js';
import { ampleBasisSize, leastBasisSize, roundUp } from './basis-size.js';
import type { Iteration } from './lanczos.js';
import { bytesPerReal, expectedFactorEntries } from './memory.js';
import type { SpectrumTarget } from './target.js';

/** Up to here a dense solve is as quick, and no symmetry can exhaust it. */
const DENSE_VERTICES = 200;
/** A Krylov space that fills more of the whole space loses its new directions in rounding. */
const MAX_BASIS_SHARE = 0.7;
/** The small eigenproblem's time grows with the cube of this, and its memory with the square. */
const MAX_PROJECTION_SIZE = 4096;
/** The pattern, and the operator's copy while it is factored or verified. */
const INDEX_BYTES_PER_VERTEX = 200;

/** Sizes the Krylov space to the mesh and the memory, or refuses. Null stands for a dense solve. */
export function planIteration(
  backend: ComputeBackend,
  size: number,
  target: SpectrumTarget,
  expected: number,
): Iteration | null {
  // A gap is a guess at the count: leave room for more.
  const most = Math.min(target.k - 1, Math.ceil(1.3 * expected));
  const width = backend.blockWidth(expected);
  const least = leastBasisSize(most, width);
  const dense = size <= DENSE_VERTICES || least + width > MAX_BASIS_SHARE * size;
  if ((dense ? size : least) > MAX_PROJECTION_SIZE) {
    throw new MeshMserError(
      'limit-exceeded',
      `k = ${most + 1} is more than this solver can hold; lower k to 2000 or less`,
    );
  }
  if (dense) return null;

  const useful = Math.min(ampleBasisSize(most, width), MAX_BASIS_SHARE * size - width, MAX_PROJECTION_SIZE);
  const vectorBytes = size * bytesPerReal(backend.precision);
  const fixedBytes =
    expectedFactorEntries(size) * bytesPerReal(backend.precision) +
    size * INDEX_BYTES_PER_VERTEX +
    (roundUp(most, width) + 2 * width) * vectorBytes +
    bandEigenBytes(useful);
  const budget = backend.memoryBudget();
  const capacity = Math.floor(Math.min(useful, (budget - fixedBytes) / vectorBytes) / width) * width;
  if (capacity < least) {
    const gigabytes = (bytes: number) => `${(bytes / 1e9).toFixed(1)} GB`;
    const need = `${size} vertices at k = ${most + 1} need about ${gigabytes(fixedBytes + least * vectorBytes)}`;
    const advice = `lower k or set maxVertices${backend.precision === 'f64' ? ', or use precision f32' : ''}`;
    throw new MeshMserError(
      'out-of-memory',
      `${need}, and the ${backend.kind.toUpperCase()} back end has ${gigabytes(budget)}; ${advice}`,
    );
  }
  return { target, expected, most, width, capacity };
}
