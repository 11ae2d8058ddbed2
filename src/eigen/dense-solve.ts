// For a problem that is too small for a Krylov space: with M = LLᵀ, the eigenpairs of L⁻¹ K L⁻ᵀ, in f64.
import type { SparseMatrix } from '../sparse/matrix.js';
import type { Runtime } from '../wasm/runtime.js';
import { BandEigen } from './band-eigen.js';
import { hasNullVector, sizeOf, type Eigenproblem } from './problem.js';

/** Row-major, both triangles. */
function denseOf(
  size: number,
  edges: Uint32Array,
  { weights, rowSums }: Partial<SparseMatrix>,
): Float64Array {
  const entries = new Float64Array(size * size);
  rowSums?.forEach((sum, row) => (entries[row * (size + 1)] = sum));
  for (let end = 0; weights && end < edges.length; end++) {
    entries[edges[end] * (size + 1)] += weights[end >> 1];
    entries[edges[end] * size + edges[end ^ 1]] -= weights[end >> 1];
  }
  return entries;
}

/** L, in the lower triangle of `entries`. Row i has only zeros before column first[i]. */
class Cholesky {
  private readonly first: Uint32Array;

  constructor(
    private readonly entries: Float64Array,
    private readonly size: number,
  ) {
    this.first = new Uint32Array(size);
    for (let row = 0; row < size; row++) {
      const line = entries.subarray(row * size);
      const first = (this.first[row] = line.findIndex((value) => value !== 0));
      for (let column = first; column <= row; column++) {
        let rest = line[column];
        for (let inner = first; inner < column; inner++) rest -= line[inner] * entries[column * size + inner];
        line[column] = column < row ? rest / entries[column * (size + 1)] : Math.sqrt(rest);
      }
    }
  }

  /** X := L⁻¹X or L⁻ᵀX, for a row-major X. */
  divide(x: Float64Array, transposed: boolean): void {
    const { entries, size } = this;
    const width = x.length / size;
    for (let step = 0; step < size; step++) {
      const row = transposed ? size - 1 - step : step;
      const scale = () => {
        for (let at = row * width; at < (row + 1) * width; at++) x[at] /= entries[row * (size + 1)];
      };
      if (transposed) scale();
      for (let column = this.first[row]; column < row; column++) {
        const [to, from] = transposed ? [column * width, row * width] : [row * width, column * width];
        const factor = entries[row * size + column];
        for (let index = 0; index < width; index++) x[to + index] -= factor * x[from + index];
      }
      if (!transposed) scale();
    }
  }
}

/** All eigenvalues but a null vector's. `choose` says how many of them to keep; their eigenvectors come row-major. */
export function solveDense(
  runtime: Runtime,
  problem: Eigenproblem,
  choose: (eigenvalues: Float64Array) => number,
): { eigenvalues: Float64Array; eigenvectors: Float64Array } {
  const size = sizeOf(problem);
  const skipped = Number(hasNullVector(problem));
  const { rowSums } = problem.mass;
  const root = new Cholesky(denseOf(size, problem.edges, problem.mass), size);
  // Negated, so that BandEigen's descending order is ascending here.
  const half = denseOf(size, problem.edges, problem.stiffness).map((value) => -value);
  // Sends the null vector to the top, where it cannot mix with a tiny λ₁.
  for (let at = 0; skipped && at < half.length; at++)
    half[at] += rowSums[Math.floor(at / size)] * rowSums[at % size];
  root.divide(half, false);
  const entries = half.map((_, at) => half[(at % size) * size + Math.floor(at / size)]);
  root.divide(entries, false);

  return runtime.withScratch((scratch) => {
    const eigen = new BandEigen(runtime, scratch, { entries, stride: size, size, band: size - 1 });
    const all = eigen.values.subarray(skipped).map((value) => -value);
    const count = choose(all);
    const vectors = eigen.vectors(count + skipped);
    const eigenvectors = vectors.filter((_, at) => at % (count + skipped) >= skipped);
    root.divide(eigenvectors, true);
    return { eigenvalues: all.slice(0, count), eigenvectors };
  });
}
