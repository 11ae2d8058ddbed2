/** How much of the spectrum is wanted, at area 1. */
export interface SpectrumTarget {
  /** Counts φ₀. With `gap`, the most that is allowed. */
  k: number;
  /** End with the first eigenvalue that lies more than this above λ₁. */
  gap?: number;
}

/** How many of the ascending λ₁, λ₂, … the target asks for; more than are given, if they do not reach its gap. */
export function wantedPairs({ k, gap = Infinity }: SpectrumTarget, eigenvalues: Float64Array): number {
  const beyond = eigenvalues.findIndex((value) => value - eigenvalues[0] > gap);
  return beyond < 0 ? k - 1 : Math.min(k - 1, beyond + 1);
}

/** A guess at wantedPairs by Weyl's law, λᵢ ≈ 4πi; limbs add a few low eigenvalues. */
export function expectedPairs({ k, gap = Infinity }: SpectrumTarget): number {
  return Math.min(k - 1, Math.ceil((1.05 * gap) / (4 * Math.PI)) + 3);
}
