import type { RegionTable } from './overlap.js';

/** The overlap at which the paper's tables call two regions the same. */
export const MATCHING_OVERLAP = 0.75;

/** For each region of the transformed shape, its largest overlap with a null region. */
export function bestOverlaps(overlaps: RegionTable): number[] {
  return overlaps.map((row) => row.reduce((best, overlap) => Math.max(best, overlap), 0));
}

/** How many of the transformed shape's regions overlap some null region by more than `overlap`. */
export function correspondences(overlaps: RegionTable, overlap = MATCHING_OVERLAP): number {
  return bestOverlaps(overlaps).filter((best) => best > overlap).length;
}

/** Their share of the transformed shape's regions. A shape without regions repeats nothing, and scores 0. */
export function repeatability(overlaps: RegionTable, overlap = MATCHING_OVERLAP): number {
  return overlaps.length === 0 ? 0 : correspondences(overlaps, overlap) / overlaps.length;
}

/** The share of the null shape's regions that some region overlaps by more than `overlap`; `null` if it has none. */
export function recovered(
  overlaps: RegionTable,
  nullRegions: number,
  overlap = MATCHING_OVERLAP,
): number | null {
  let count = 0;
  for (let region = 0; region < nullRegions; region++)
    if (overlaps.some((row) => row[region] > overlap)) count++;
  return nullRegions === 0 ? null : count / nullRegions;
}
