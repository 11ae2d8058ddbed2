// Logistic models of whether a region is found again, with overlap 0.9, on a transformed copy of its shape. They
// were fitted on the tuning classes of docs/detector.md, which also has their figures on the others.
import type { CrossSection } from './cross-sections.js';

const logistic = (logOdds: number) => 1 / (1 + Math.exp(-logOdds));

/** A narrow cut is placed well, unless holes have eaten into the part or the mesh is too coarse to place it. */
export function neckConfidence({ stoutness, missing, vertexCount }: CrossSection): number {
  return logistic(3.3 - 2.6 * Math.log(stoutness) - 37 * missing - 16 / Math.sqrt(vertexCount));
}

/** The paper's rule is most repeatable for a large region, with no other candidate close above it. */
export function paperConfidence(shareOfSurface: number, shareOfCandidateAbove: number): number {
  return logistic(2.7 + 0.56 * Math.log(shareOfSurface) - 2.7 * shareOfCandidateAbove);
}
