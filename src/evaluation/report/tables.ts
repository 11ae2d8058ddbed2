import { atMatchingOverlap } from '../measures/curves.js';
import type { DescriptorEvaluation, Evaluation, WeightEvaluation } from '../result-types.js';
import { checkVersion } from './check-version.js';

/** Cells are rounded for reading. */
export interface EvaluationTable {
  title: string;
  header: string[];
  rows: string[][];
}

export const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

export const descriptorLabel = ({ descriptor, words }: DescriptorEvaluation): string =>
  words === null ? `${descriptor} average` : `${descriptor} ${words} words`;

function formatScore(score: number | null): string {
  if (score === null) return '-';
  return score >= 1e4 ? score.toExponential() : String(score);
}

/** What repeatability hides: a shape that has lost all regions but one may still score 100%. */
function recoveryTables(weights: WeightEvaluation[]): EvaluationTable[] {
  const columns = ({ curves }: WeightEvaluation) => (curves.length === 2 ? curves.slice(0, 1) : curves);
  const tables = [
    {
      title: "The null shape's regions that are recovered, at overlap 0.75",
      header: ['weight', ...columns(weights[0]).map(({ transformation }) => transformation)],
      rows: weights.map((result) => [
        result.weight,
        ...columns(result).map(({ recovered }) => (typeof recovered === 'number' ? percent(recovered) : '-')),
      ]),
    },
    {
      title: 'The worst pairs',
      header: ['weight', 'shape', 'null regions', 'regions', 'recovered'],
      rows: weights.flatMap(({ weight, worst = [] }) =>
        (weights.length > 1 ? worst.slice(0, 1) : worst).map(({ name, nullRegions, regions, recovered }) => [
          weight,
          name,
          String(nullRegions),
          String(regions),
          percent(recovered),
        ]),
      ),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

/** The paper's Tables 1 and 2, the matching score, and repeatability per transformation. */
export function evaluationTables(evaluation: Evaluation): EvaluationTable[] {
  checkVersion(evaluation);
  const { weights } = evaluation;
  const tables: EvaluationTable[] = [
    {
      title: 'Repeatability at overlap 0.75',
      header: ['weight', 'max score', 'regions', 'correspondences', 'repeatability'],
      rows: weights.map(({ weight, maxScore, regions, correspondences, repeatability }) => [
        weight,
        formatScore(maxScore),
        regions.toFixed(1),
        correspondences.toFixed(1),
        percent(repeatability),
      ]),
    },
  ];
  const transformations = weights[0].curves.slice(1).map(({ transformation }) => transformation);
  if (transformations.length > 1) {
    tables.push({
      title: 'Repeatability per transformation (regions in brackets)',
      header: ['weight', ...transformations],
      rows: weights.map(({ weight, curves }) => [
        weight,
        ...curves
          .slice(1)
          .map(
            ({ repeatability, regions }) =>
              `${percent(atMatchingOverlap(repeatability))} (${regions.toFixed(1)})`,
          ),
      ]),
    });
  }
  const perDescriptor = (title: string, cell: (descriptor: DescriptorEvaluation) => string) => ({
    title,
    header: ['weight', ...weights[0].descriptors.map(descriptorLabel)],
    rows: weights.map(({ weight, descriptors }) => [weight, ...descriptors.map(cell)]),
  });
  if (weights[0].descriptors.length > 0) {
    tables.push(
      perDescriptor('Equal error rate', ({ equalErrorRate }) => equalErrorRate?.toFixed(3) ?? '-'),
      perDescriptor('Matching score at overlap 0.75', ({ matchingScore }) => percent(matchingScore)),
    );
  }
  if (weights[0].recovered !== undefined) tables.push(...recoveryTables(weights));
  const { maps } = evaluation;
  if (maps) {
    const limits = [2, 5, 10];
    tables.push({
      title: 'Error of the dense map, in hundredths of the root of the area',
      header: ['transformation', 'pairs', 'mean', ...limits.map((limit) => `within ${limit}`)],
      rows: maps.curves
        .slice(maps.curves.length === 2 ? 1 : 0)
        .map(({ transformation, pairs, error, within }) => [
          transformation,
          String(pairs),
          error.toFixed(2),
          ...limits.map((limit) => percent(within[maps.thresholds.indexOf(limit)])),
        ]),
    });
  }
  return tables;
}
