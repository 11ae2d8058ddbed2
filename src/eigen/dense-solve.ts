import type { Laplacian } from '../mesh/types.js';
import type { Runtime } from '../wasm/runtime.js';
import { BandEigen } from './band-eigen.js';

/**
 * All eigenvalues of a mesh too small for a Krylov space, at area 1 and without λ₀, from A^−½ W A^−½ in f64. `choose` says
 * how many of them to keep; their eigenvectors come row-major.
 */
export function solveDense(
  runtime: Runtime,
  { edges, weights, mass, area }: Laplacian,
  choose: (eigenvalues: Float64Array) => number,
): { eigenvalues: Float64Array; eigenvectors: Float64Array } {
  const size = mass.length;
  const rootMass = mass.map((value) => Math.sqrt(value / area));
  // Negated, so that BandEigen's descending order is ascending here.
  const entries = new Float64Array(size * size);
  weights.forEach((weight, edge) => {
    const low = Math.min(edges[2 * edge], edges[2 * edge + 1]);
    const high = Math.max(edges[2 * edge], edges[2 * edge + 1]);
    entries[high * size + low] += weight / (rootMass[low] * rootMass[high]);
    entries[low * size + low] -= weight / rootMass[low] ** 2;
    entries[high * size + high] -= weight / rootMass[high] ** 2;
  });
  // Sends the constant vector to the top, where it cannot mix with a tiny λ₁.
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++)
      entries[row * size + column] += rootMass[row] * rootMass[column];
  }

  return runtime.withScratch((scratch) => {
    const eigen = new BandEigen(runtime, scratch, { entries, stride: size, size, band: size - 1 });
    const all = eigen.values.subarray(1).map((value) => -value);
    const count = choose(all);
    const vectors = eigen.vectors(count + 1);
    const eigenvectors = new Float64Array(size * count);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < count; column++) {
        eigenvectors[row * count + column] = vectors[row * (count + 1) + column + 1] / rootMass[row];
      }
    }
    return { eigenvalues: all.slice(0, count), eigenvectors };
  });
}
