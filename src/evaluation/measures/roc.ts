import type { Roc } from '../result-types.js';

// Distances are counted in bins 0.14% wide, so that memory does not grow with the number of region pairs.
const BINS_PER_OCTAVE = 512;
/** How far a curve must advance, along both axes together, for another point to be stored. */
const POINT_SPACING = 0.01;

/** The receiver operating characteristic of a threshold on the distance between descriptors. */
export class RocCounter {
  private readonly bins = new Map<number, { matching: number; other: number }>();
  private matching = 0;
  private other = 0;

  add(distance: number, isMatch: boolean): void {
    const key = Math.floor(Math.log2(distance) * BINS_PER_OCTAVE);
    const bin = this.bins.get(key) ?? { matching: 0, other: 0 };
    this.bins.set(key, bin);
    const kind = isMatch ? 'matching' : 'other';
    bin[kind]++;
    this[kind]++;
  }

  summary(): { equalErrorRate: number | null; roc: Roc } {
    if (this.matching === 0 || this.other === 0) {
      return { equalErrorRate: null, roc: { falsePositiveRate: [], truePositiveRate: [] } };
    }
    const roc = { falsePositiveRate: [0], truePositiveRate: [0] };
    let equalErrorRate: number | null = null;
    let [falsePositives, truePositives, stored] = [0, 0, 0];
    for (const [, { matching, other }] of [...this.bins].sort(([a], [b]) => a - b)) {
      falsePositives += other;
      truePositives += matching;
      const [falseRate, trueRate] = [falsePositives / this.other, truePositives / this.matching];
      // The two errors are equal where the rates sum to 1: interpolate within the step that passes it.
      const progress = falseRate + trueRate;
      if (equalErrorRate === null && progress >= 1) {
        const [falseStep, trueStep] = [other / this.other, matching / this.matching];
        equalErrorRate = Math.max(0, falseRate - (falseStep * (progress - 1)) / (falseStep + trueStep));
      }
      if (progress - stored < POINT_SPACING && progress < 2) continue;
      stored = progress;
      roc.falsePositiveRate.push(falseRate);
      roc.truePositiveRate.push(trueRate);
    }
    return { equalErrorRate, roc };
  }
}
