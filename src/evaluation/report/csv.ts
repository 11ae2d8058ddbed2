import { toCsv } from '../../support/csv.js';
import type { Evaluation, WeightEvaluation } from '../result-types.js';
import { checkVersion } from './check-version.js';

type Row = Record<string, string | number | null>;

/** Each file is one long table, with a row per measurement. */
const FILES: Record<string, (weight: WeightEvaluation, overlaps: number[]) => Row[]> = {
  summary: ({ maxScore, regions, correspondences, repeatability, recovered = null }) => [
    { maxScore, regions, correspondences, repeatability, recovered },
  ],
  shapes: ({ shapes }) => shapes.map((shape) => ({ ...shape })),
  repeatability: ({ curves }, overlaps) =>
    curves.flatMap(({ transformation, regions, correspondences, repeatability }) =>
      overlaps.map((overlap, at) => ({
        transformation,
        overlap,
        regions,
        correspondences: correspondences[at],
        repeatability: repeatability[at],
      })),
    ),
  histogram: ({ histogram }) =>
    histogram.map(({ score: [scoreFrom, scoreTo], overlap: [overlapFrom, overlapTo], regions }) => ({
      scoreFrom,
      scoreTo,
      overlapFrom,
      overlapTo,
      regions,
    })),
  descriptors: ({ descriptors }) =>
    descriptors.map(({ descriptor, words, equalErrorRate, matchingScore }) => ({
      descriptor,
      words,
      equalErrorRate,
      matchingScore,
    })),
  roc: ({ descriptors }) =>
    descriptors.flatMap(({ descriptor, words, roc }) =>
      roc.falsePositiveRate.map((falsePositiveRate, at) => ({
        descriptor,
        words,
        falsePositiveRate,
        truePositiveRate: roc.truePositiveRate[at],
      })),
    ),
  matching: ({ descriptors }, overlaps) =>
    descriptors.flatMap(({ descriptor, words, curves }) =>
      curves.flatMap(({ transformation, correctMatches, matchingScore }) =>
        overlaps.map((overlap, at) => ({
          descriptor,
          words,
          transformation,
          overlap,
          correctMatches: correctMatches[at],
          matchingScore: matchingScore[at],
        })),
      ),
    ),
};

/** CSV text by the name of its table. A table of what was not measured is empty. */
export function evaluationCsv(evaluation: Evaluation): Record<string, string> {
  checkVersion(evaluation);
  const { formatVersion, weights, overlaps, maps } = evaluation;
  const files: Record<string, string> = {};
  for (const [name, rowsOf] of Object.entries(FILES)) {
    const rows = weights.flatMap((result) =>
      rowsOf(result, overlaps).map((row, at): Row => {
        const map = name === 'shapes' && maps?.shapes[at];
        return {
          weight: result.weight,
          ...row,
          formatVersion,
          ...(map && { mapError: map.error, mapConfidence: map.confidence }),
        };
      }),
    );
    // Empty, not missing: saved over an earlier run's files, it must leave none of them behind.
    files[name] = '';
    if (rows.length === 0) continue;
    files[name] = toCsv([
      Object.keys(rows[0]),
      ...rows.map((row) => Object.values(row).map((cell) => cell ?? '')),
    ]);
  }
  return files;
}
