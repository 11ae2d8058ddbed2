import type { Precision } from '../backend/public-types.js';
import { MeshMserError } from '../support/errors.js';
import { SHIFT } from './factorize.js';

/** Of λ + σ. Correct pairs agree within about 10⁻⁵; a wrong one is off in its first digits. */
const MAX_DISAGREEMENT = 2e-3;
/** Below this, 1/θ − σ has lost more digits than the Rayleigh quotient, and on a thin neck could even be negative. */
const SMALL_EIGENVALUE = SHIFT / 20;

/** Checks λ₁, λ₂, … against their eigenvectors' Rayleigh quotients, and returns them with λ₀ = 0 in front. */
export function verifiedEigenvalues(
  estimates: Float64Array,
  quotients: Float64Array,
  precision: Precision,
): Float64Array {
  const eigenvalues = new Float64Array(estimates.length + 1);
  estimates.forEach((estimate, index) => {
    const quotient = quotients[index];
    if (!(Math.abs(quotient - estimate) <= MAX_DISAGREEMENT * (estimate + SHIFT))) {
      const finding = `eigenpair ${index + 1} fails its check (${estimate.toPrecision(4)} against ${quotient.toPrecision(4)})`;
      throw new MeshMserError('not-converged', `the eigensolver did not converge: ${finding}; lower k`);
    }
    const value = estimate < SMALL_EIGENVALUE && precision === 'f32' ? quotient : estimate;
    eigenvalues[index + 1] = Math.max(value, eigenvalues[index], Number.EPSILON);
  });
  return eigenvalues;
}
