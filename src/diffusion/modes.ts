import type { Eigenbasis, KernelRequest, Reals } from '../backend/types.js';

/**
 * The eigenpairs that a sum runs over, on the surface scaled to area 1. There a time t is the scale t / area, and
 * each kernel returns to the file's units by one factor, which is applied in f64.
 */
export interface Modes {
  basis: Eigenbasis;
  /** λ₁, λ₂, … at area 1: at least one, and no more than the basis holds. */
  eigenvalues: Float64Array;
  /** In the file's units. */
  area: number;
  /** A coefficient this far below the largest one of its sum is lost in rounding. */
  negligible: number;
}

export const NEGLIGIBLE = { f32: 1e-9, f64: 1e-17 };

/** One coefficient per mode for each sum. */
export type Coefficients = readonly Float64Array[];

/** The outputs of a kernel, each with a value per vertex or edge. They are views of one array. */
export async function sumModes(
  { basis }: Modes,
  coefficients: Coefficients,
  request: Omit<KernelRequest, 'table' | 'sums'>,
): Promise<Reals[]> {
  const table = new Float64Array(coefficients.length * basis.count);
  coefficients.forEach((row, sum) => table.set(row, sum * basis.count));
  const values = await basis.evaluate({ ...request, table, sums: coefficients.length });
  const rows = request.edges ? request.edges.length / 2 : basis.vertexCount;
  return Array.from({ length: values.length / rows }, (_, output) =>
    values.subarray(output * rows, (output + 1) * rows),
  );
}

/** e^(−(λ − shift) · scale) per mode. Negligible ones are zero, which spares the kernels their terms. */
export function decay({ eigenvalues, negligible }: Modes, scale: number, shift: number): Float64Array {
  return eigenvalues.map((eigenvalue) => {
    const coefficient = Math.exp((shift - eigenvalue) * scale);
    return coefficient < negligible ? 0 : coefficient;
  });
}

/** offset + factor · values, in f64. */
export function rescale(values: Reals, factor: number, offset = 0): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = offset + factor * values[i];
  return result;
}
