import type { Region } from '../../shape/result-types.js';
import type { TransformedShape } from '../dataset.js';
import type { DescriptorEvaluation, WeightEvaluation } from '../result-types.js';
import { ALL, atMatchingOverlap, CurveMeans } from './curves.js';
import { DescriptorTally } from './descriptor-tally.js';
import type { RegionTable } from './overlap.js';
import { bestOverlaps, correspondences, recovered, repeatability } from './repeatability.js';
import { ScoreHistogram } from './score-histogram.js';

export type RegionDescriptorKind = Pick<DescriptorEvaluation, 'descriptor' | 'words'>;

/** What one weight found on one shape. */
export interface Findings {
  regions: Region[];
  /** Per kind of descriptor, per region. */
  descriptors: number[][][];
}

/** Every measure of one weight. It keeps counts, and no mesh or region. */
export class WeightTally {
  private readonly curves = new CurveMeans();
  private readonly histogram = new ScoreHistogram();
  private readonly shapes: WeightEvaluation['shapes'] = [];
  private readonly descriptors: { kind: RegionDescriptorKind; tally: DescriptorTally }[];

  constructor(kinds: RegionDescriptorKind[]) {
    this.descriptors = kinds.map((kind) => ({ kind, tally: new DescriptorTally() }));
  }

  /** A lost part is not recovered by its twin, so that takes the `direct` overlaps. */
  add(
    shape: TransformedShape,
    overlaps: RegionTable,
    onNull: Findings,
    found: Findings,
    direct = overlaps,
  ): void {
    const { name, transformation, strength } = shape;
    this.curves.add(transformation, overlaps.length, (overlap) => correspondences(overlaps, overlap));
    bestOverlaps(overlaps).forEach((overlap, at) => this.histogram.add(found.regions[at].score, overlap));
    this.descriptors.forEach(({ tally }, at) =>
      tally.add(transformation, overlaps, onNull.descriptors[at], found.descriptors[at]),
    );
    this.shapes.push({
      name,
      transformation,
      strength,
      nullRegions: onNull.regions.length,
      regions: overlaps.length,
      correspondences: correspondences(overlaps),
      repeatability: repeatability(overlaps),
      recovered: recovered(direct, onNull.regions.length),
    });
  }

  private meanRecovered(name: string): number | null {
    const shares = this.shapes.flatMap((shape) =>
      name === ALL || shape.transformation === name ? (shape.recovered ?? []) : [],
    );
    return shares.length === 0 ? null : shares.reduce((sum, share) => sum + share) / shares.length;
  }

  /** Needs at least one pair. */
  summary(): Omit<WeightEvaluation, 'weight' | 'maxScore'> {
    const curves = this.curves.means().map(({ counts, shares, ...rest }) => ({
      ...rest,
      correspondences: counts,
      repeatability: shares,
      recovered: this.meanRecovered(rest.transformation),
    }));
    return {
      regions: curves[0].regions,
      correspondences: atMatchingOverlap(curves[0].correspondences),
      repeatability: atMatchingOverlap(curves[0].repeatability),
      recovered: curves[0].recovered,
      curves,
      histogram: this.histogram.cells(),
      descriptors: this.descriptors.map(({ kind, tally }) => ({ ...kind, ...tally.summary() })),
      shapes: this.shapes,
    };
  }
}
