import type { DescribeOptions, DescriptorName } from '../shape/options.js';
import type { ResolvedOptions } from '../shape/result-types.js';
import type { Timings } from '../support/task.js';

/** Plain data: store it with `JSON.stringify`. Shares run from 0 to 1. */
export interface Evaluation {
  formatVersion: 1;
  backend: 'gpu' | 'cpu';
  /** `scale`, `time` and `k` are `null` where they differ from mesh to mesh or from weight to weight. */
  options: Omit<ResolvedOptions, 'rule' | 'weight' | 'maxScore' | 'timeGivenAs' | 'scale' | 'time' | 'k'> &
    Pick<DescribeOptions, 'hksTimes' | 'frequencies' | 'energies'> & {
      scale: number | null;
      time: number | null;
      k: number | null;
      mirror: boolean;
      seed: number;
    };
  classes: { name: string; pairs: number; mirror: 'given' | 'derived' | 'none' }[];
  /** The transformations that were simulated, in whole or in part. */
  simulated: string[];
  /** Where every curve is sampled: 0, 0.05, …, 1. */
  overlaps: number[];
  weights: WeightEvaluation[];
  /** Unless they were not asked for. */
  maps?: MapEvaluation;
  /** The meshes that were analysed, and the eigensolves that they took. */
  meshes: number;
  solves: number;
  /** Meshes that could not be used. They count in no figure. */
  failures: { name: string; error: string }[];
  warnings: string[];
  timings: Timings;
}

/**
 * Of `correspond`, from each shape to its null shape. An error is the distance along the null shape from the mapped to the
 * true vertex, in hundredths of the root of its area. A mirrored map is wrong.
 */
export interface MapEvaluation {
  /** The mean over points, then over pairs. */
  error: number;
  /** Where every curve is sampled: 0, 0.5, …, 20. */
  thresholds: number[];
  /** For `all`, then per transformation: the share of points whose error is at most each threshold. */
  curves: { transformation: string; pairs: number; error: number; within: number[] }[];
  /** `leftOut` is the share of points that are not mapped, and so have no error. */
  shapes: {
    name: string;
    transformation: string;
    strength: number;
    error: number;
    leftOut: number;
    confidence: number;
  }[];
}

/** Means over transformed shapes, at overlap 0.75. */
export interface Repeatability {
  regions: number;
  correspondences: number;
  repeatability: number;
  /**
   * The share of the null shape's regions that are found again, by the direct map alone. `null` if it has none; absent from
   * an evaluation that version 0.1 stored.
   */
  recovered?: number | null;
}

/** Means over the shapes of one transformation, or of `all`, at each of `Evaluation.overlaps`. */
export interface RepeatabilityCurves {
  transformation: string;
  pairs: number;
  regions: number;
  correspondences: number[];
  repeatability: number[];
  /** At overlap 0.75. */
  recovered?: number | null;
}

export interface WeightEvaluation extends Repeatability {
  weight: string;
  maxScore: number | null;
  curves: RepeatabilityCurves[];
  /** The transformed shapes' regions by score and best overlap, without the empty cells. */
  histogram: HistogramCell[];
  descriptors: DescriptorEvaluation[];
  shapes: (Repeatability & { name: string; transformation: string; strength: number; nullRegions: number })[];
  /** The pairs that recover the least, the worst first. */
  worst?: WorstPair[];
}

export interface WorstPair {
  name: string;
  nullName: string;
  regions: number;
  nullRegions: number;
  recovered: number;
  /** PNGs as data URLs. Regions that match have one colour on both shapes, and those without a match are red. */
  pictures: [nullShape: string, shape: string];
}

export interface HistogramCell {
  score: [from: number, to: number];
  overlap: [from: number, to: number];
  regions: number;
}

/** For each null region, whether the region with the nearest descriptor overlaps it by at least ρ. */
export interface MatchingCurves {
  transformation: string;
  correctMatches: number[];
  matchingScore: number[];
}

export interface Roc {
  falsePositiveRate: number[];
  truePositiveRate: number[];
}

export interface DescriptorEvaluation {
  descriptor: DescriptorName;
  /** The size of the bag of features' vocabulary; `null` for the average. */
  words: number | null;
  /** Over the region pairs of all shapes together. `null` if none match, or all do. */
  equalErrorRate: number | null;
  /** At overlap 0.75. */
  matchingScore: number;
  roc: Roc;
  curves: MatchingCurves[];
}
