import type { DescriptorEvaluation } from '../result-types.js';
import { atMatchingOverlap, CurveMeans } from './curves.js';
import type { RegionTable } from './overlap.js';
import { MATCHING_OVERLAP } from './repeatability.js';
import { RocCounter } from './roc.js';

/** How well one region descriptor tells matching regions from the others, over many pairs of shapes. */
export class DescriptorTally {
  private readonly roc = new RocCounter();
  private readonly matches = new CurveMeans();

  add(
    transformation: string,
    overlaps: RegionTable,
    nullDescriptors: number[][],
    descriptors: number[][],
  ): void {
    const firstMatchOverlaps = nullDescriptors.map((nullDescriptor, i) => {
      const first = { distance: Infinity, overlap: -1 };
      descriptors.forEach((descriptor, j) => {
        const distance = Math.hypot(...descriptor.map((value, at) => value - nullDescriptor[at]));
        this.roc.add(distance, overlaps[j][i] >= MATCHING_OVERLAP);
        if (distance < first.distance) Object.assign(first, { distance, overlap: overlaps[j][i] });
      });
      return first.overlap;
    });
    this.matches.add(
      transformation,
      nullDescriptors.length,
      (least) => firstMatchOverlaps.filter((overlap) => overlap >= least).length,
    );
  }

  summary(): Omit<DescriptorEvaluation, 'descriptor' | 'words'> {
    const curves = this.matches.means().map(({ transformation, counts, shares }) => ({
      transformation,
      correctMatches: counts,
      matchingScore: shares,
    }));
    return { matchingScore: atMatchingOverlap(curves[0].matchingScore), ...this.roc.summary(), curves };
  }
}
