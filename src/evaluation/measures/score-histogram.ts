import type { HistogramCell } from '../result-types.js';
import { OVERLAP_STEPS, OVERLAPS } from './curves.js';

const BINS_PER_DECADE = 8;

/** Counts regions by the logarithm of their score and by their best overlap. */
export class ScoreHistogram {
  private readonly columns = new Map<number, Uint32Array>();

  add(score: number, overlap: number): void {
    const key = Math.floor(Math.log10(score) * BINS_PER_DECADE);
    const column = this.columns.get(key) ?? new Uint32Array(OVERLAP_STEPS);
    this.columns.set(key, column);
    column[Math.min(Math.floor(overlap * OVERLAP_STEPS), OVERLAP_STEPS - 1)]++;
  }

  /** A score of 0 or infinity has no logarithm, and is shown in a column beside the others. */
  cells(): HistogramCell[] {
    const finite = [...this.columns.keys()].filter(Number.isFinite);
    const [lowest, highest] = finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [0, 0];
    return [...this.columns]
      .sort(([a], [b]) => a - b)
      .flatMap(([key, column]) => {
        const bin = Math.min(Math.max(key, lowest - 1), highest + 1);
        return Array.from(column, (regions, at): HistogramCell => ({
          score: [10 ** (bin / BINS_PER_DECADE), 10 ** ((bin + 1) / BINS_PER_DECADE)],
          overlap: [OVERLAPS[at], OVERLAPS[at + 1]],
          regions,
        })).filter(({ regions }) => regions > 0);
      });
  }
}
