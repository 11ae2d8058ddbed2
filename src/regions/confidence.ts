// Logistic models of whether a region is found again, with overlap 0.9, on a transformed copy of its shape.
// `npm run bench -- detector confidence` fits them on the tuning classes, and scores them on the others.
import type { CrossSection } from './cross-sections.js';
import type { Cut } from './cuts.js';

export const COEFFICIENTS = {
  necks: { constant: 3.3, stoutness: -2.6, missing: -37, coarseness: -16 },
  paper: { constant: 2.7, share: 0.56, crowding: -2.7 },
};

const logistic = (logOdds: number) => 1 / (1 + Math.exp(-logOdds));

/** A narrow cut is placed well, unless holes have eaten into the part or the mesh is too coarse to place it. */
export function neckConfidence({ stoutness }: Cut, { missing, vertexCount }: CrossSection): number {
  const by = COEFFICIENTS.necks;
  return logistic(
    by.constant +
      by.stoutness * Math.log(stoutness) +
      by.missing * missing +
      by.coarseness / Math.sqrt(vertexCount),
  );
}

/** The paper's rule is most repeatable for a large region, with no other candidate close above it. */
export function paperConfidence(shareOfSurface: number, shareOfCandidateAbove: number): number {
  const by = COEFFICIENTS.paper;
  return logistic(by.constant + by.share * Math.log(shareOfSurface) + by.crowding * shareOfCandidateAbove);
}
