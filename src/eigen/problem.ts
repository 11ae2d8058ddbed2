// The problem Kφ = λMφ as data, and the operator that Lanczos iterates on in its place.
//
// With A the diagonal of M's row sums and N = A^−½ M A^−½, the operator A^½ (K + σM)⁻¹ A^½ N is self-adjoint in the
// inner product of N, which for a diagonal M is the plain one. It has the eigenvectors A^½ φ and the eigenvalues
// θ = 1/(λ + σ), so the low end of the spectrum is its dominant part, however large λmax is.
//
// For many pairs, orthogonalising costs far more than solving. A power of the operator with a large shift then pays:
// θ = (σ/(λ + σ))^power falls more steeply past the last pair, so the basis is smaller, yet spans a range that f32 holds.
import type { KrylovOperator } from '../backend/types.js';
import { factorize } from '../sparse/factor.js';
import { compressRows, type CompressedRows, type SparseMatrix } from '../sparse/matrix.js';
import type { Pattern } from '../sparse/pattern.js';
import type { Precision, Reals } from '../wasm/reals.js';
import type { Runtime } from '../wasm/runtime.js';

/** Both matrices are in the difference form of `SparseMatrix`, over the same edges. */
export interface Eigenproblem {
  edges: Uint32Array;
  /**
   * K, positive semi-definite. Without row sums it has a null vector, the constant one, which is known and so is not
   * solved for. The graph must then be connected, and M's row sums must add up to 1.
   */
  stiffness: { weights: Float64Array; rowSums?: Float64Array };
  /** M, positive definite, with positive row sums. Without weights it is diagonal. */
  mass: { weights?: Float64Array; rowSums: Float64Array };
  /**
   * σ, near the first eigenvalue that is not 0. Smaller would let that one drown the rest in f32, and larger would cost
   * it digits in λ = 1/θ − σ.
   */
  shift: number;
}

/** How the problem's eigenvalues become the operator's. */
export interface Transform {
  shift: number;
  /** Solves per step. */
  power: number;
}

export const eigenvalueOf = (theta: number, { shift, power }: Transform): number =>
  power === 1 ? 1 / theta - shift : shift * (Math.max(0, theta) ** (-1 / power) - 1);

export const sizeOf = ({ mass }: Eigenproblem): number => mass.rowSums.length;

export const hasNullVector = ({ stiffness }: Eigenproblem): boolean => !stiffness.rowSums;

function addMultiple(sums: Float64Array, factor: number, values: Float64Array): void {
  for (let index = 0; index < sums.length; index++) sums[index] += factor * values[index];
}

/** K + σM; under a power, divided by σ. */
function shifted({ edges, stiffness, mass }: Eigenproblem, { shift, power }: Transform): SparseMatrix {
  const [ofStiffness, ofMass] = power === 1 ? [1, shift] : [1 / shift, 1];
  const sum = (first: Float64Array | undefined, second: Float64Array | undefined, length: number) => {
    const values = new Float64Array(length);
    if (first) addMultiple(values, ofStiffness, first);
    if (second) addMultiple(values, ofMass, second);
    return values;
  };
  const weights =
    mass.weights || power > 1 ? sum(stiffness.weights, mass.weights, edges.length / 2) : stiffness.weights;
  return { edges, weights, rowSums: sum(stiffness.rowSums, mass.rowSums, mass.rowSums.length) };
}

/** N in elimination order, unless it is the identity. */
function metricOf({ edges, mass }: Eigenproblem, vertexOfRow: Uint32Array): CompressedRows | undefined {
  if (!mass.weights) return undefined;
  const rowOfVertex = new Uint32Array(vertexOfRow.length);
  vertexOfRow.forEach((vertex, row) => (rowOfVertex[vertex] = row));
  const metric = compressRows({ edges, weights: mass.weights, rowSums: mass.rowSums }, rowOfVertex);
  const { rowStart, columns, values } = metric;
  for (let row = 0; row < vertexOfRow.length; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
      values[entry] /= Math.sqrt(mass.rowSums[vertexOfRow[row]] * mass.rowSums[vertexOfRow[columns[entry]]]);
  }
  return metric;
}

function gatherRoots(roots: Reals, values: Float64Array, indices: Uint32Array): void {
  for (let at = 0; at < roots.length; at++) roots[at] = Math.sqrt(values[indices[at]]);
}

/** `pattern` is that of the problem's edges. Call `dispose` when done. */
export function shiftInvert(
  runtime: Runtime,
  pattern: Pattern,
  problem: Eigenproblem,
  precision: Precision,
  transform: Transform = { shift: problem.shift, power: 1 },
): KrylovOperator {
  const { size, vertexOfRow } = pattern;
  const { rowSums } = problem.mass;
  const rootMass = precision === 'f32' ? new Float32Array(size) : new Float64Array(size);
  gatherRoots(rootMass, rowSums, vertexOfRow);
  const metric = metricOf(problem, vertexOfRow);
  const factor = factorize(runtime, pattern, shifted(problem, transform), precision);
  return { ...factor, rootMass, hasNullVector: hasNullVector(problem), metric };
}
