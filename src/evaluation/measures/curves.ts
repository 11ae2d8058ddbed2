import { MATCHING_OVERLAP } from './repeatability.js';

export const OVERLAP_STEPS = 20;
/** Where every curve is sampled. */
export const OVERLAPS: readonly number[] = Array.from(
  { length: OVERLAP_STEPS + 1 },
  (_, at) => at / OVERLAP_STEPS,
);

export const atMatchingOverlap = (curve: number[]): number => curve[OVERLAPS.indexOf(MATCHING_OVERLAP)];

/** The name under which all transformations are averaged together. */
export const ALL = 'all';

interface Sums {
  pairs: number;
  regions: number;
  counts: number[];
  shares: number[];
}

/** Averages, per transformation, how many of a shape's regions pass at each overlap, and what share. */
export class CurveMeans {
  private readonly sums = new Map<string, Sums>();

  add(transformation: string, regions: number, passingAt: (overlap: number) => number): void {
    const counts = OVERLAPS.map(passingAt);
    for (const name of new Set([ALL, transformation])) {
      const zeros = () => OVERLAPS.map(() => 0);
      const sums = this.sums.get(name) ?? { pairs: 0, regions: 0, counts: zeros(), shares: zeros() };
      this.sums.set(name, sums);
      sums.pairs++;
      sums.regions += regions;
      counts.forEach((count, at) => {
        sums.counts[at] += count;
        sums.shares[at] += count / Math.max(regions, 1);
      });
    }
  }

  /** `all` comes first. */
  means(): (Sums & { transformation: string })[] {
    return [...this.sums].map(([transformation, { pairs, regions, counts, shares }]) => ({
      transformation,
      pairs,
      regions: regions / pairs,
      counts: counts.map((sum) => sum / pairs),
      shares: shares.map((sum) => sum / pairs),
    }));
  }
}
