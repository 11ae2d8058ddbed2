// The report's plots as plain data. draw-figures.js hands them to Observable Plot in the reader's browser.
import type { PlotOptions } from '@observablehq/plot';
import { ALL } from '../measures/curves.js';
import { MATCHING_OVERLAP } from '../measures/repeatability.js';
import type { HistogramCell, MapEvaluation, WeightEvaluation } from '../result-types.js';
import { descriptorLabel } from './tables.js';

export interface Line {
  name: string;
  color: string;
  dashed?: boolean;
  /** The mean of the other lines, drawn over them. */
  heavy?: boolean;
  x: number[];
  y: number[];
}

export interface Figure {
  options: PlotOptions & { title: string };
  lines?: Line[];
  cells?: HistogramCell[];
  /** Faint lines to read the plot against, each as two points. */
  guides?: [x: number, y: number][][];
}

/** Paul Tol's "muted" scheme, which stays distinct under colour blindness. */
const COLORS = [
  '#332288',
  '#cc6677',
  '#117733',
  '#88ccee',
  '#882255',
  '#44aa99',
  '#999933',
  '#aa4499',
  '#ddcc77',
];
const PERCENT_AXIS = { domain: [0, 1], tickFormat: '.0%', ticks: 5, grid: true };
const OVERLAP_AXIS = { ...PERCENT_AXIS, label: 'Overlap' };

const rounded = (values: number[]) => values.map((value) => Number(value.toPrecision(4)));

/** A line per transformation, and one for all unless there is only one. */
function linesOf<Curves extends { transformation: string }>(
  [all, ...single]: Curves[],
  points: (curve: Curves) => Pick<Line, 'x' | 'y'>,
): Line[] {
  const lines: Line[] = single.map((curve, at) => ({
    name: curve.transformation,
    color: COLORS[at % COLORS.length],
    dashed: at >= COLORS.length,
    ...points(curve),
  }));
  if (single.length !== 1) lines.push({ name: ALL, color: '#111111', heavy: true, ...points(all) });
  return lines;
}

export const mapFigure = ({ thresholds, curves }: MapEvaluation): Figure => ({
  options: {
    title: 'Cumulative error',
    x: { label: 'Error, in hundredths of the root of the area', grid: true },
    y: { ...PERCENT_AXIS, label: 'Points within it' },
  },
  lines: linesOf(curves, ({ within }) => ({ x: thresholds, y: rounded(within) })),
});

/** A share and a count against overlap, side by side. */
export function curveFigures<Curves extends { transformation: string }>(
  overlaps: number[],
  curves: Curves[],
  share: { label: string; of(curves: Curves): number[] },
  count: { label: string; of(curves: Curves): number[] },
): Figure[] {
  return [share, count].map((measure) => {
    // At overlap 0 every first match is correct, which says nothing.
    const points = (curve: Curves) => ({ x: overlaps.slice(1), y: rounded(measure.of(curve).slice(1)) });
    const lines = linesOf(curves, points);
    const top = measure === share ? 1 : Math.ceil(Math.max(1, ...lines.flatMap((line) => line.y)));
    const y = measure === share ? PERCENT_AXIS : { domain: [0, top], ticks: 5, grid: true };
    return {
      options: { title: measure.label, x: OVERLAP_AXIS, y: { ...y, label: measure.label } },
      lines,
      guides: [[0, top].map((height) => [MATCHING_OVERLAP, height])],
    };
  });
}

export function rocFigure({ descriptors }: WeightEvaluation): Figure {
  const sizes = [...new Set(descriptors.map(({ words }) => words))];
  const names = [...new Set(descriptors.map(({ descriptor }) => descriptor))];
  return {
    options: {
      title: 'ROC; the diagonal marks equal error rates',
      x: { ...PERCENT_AXIS, label: 'False positive rate' },
      y: { ...PERCENT_AXIS, label: 'True positive rate' },
    },
    lines: descriptors.map((result) => ({
      name: `${descriptorLabel(result)} (${result.equalErrorRate?.toFixed(3) ?? 'no pairs'})`,
      color:
        COLORS[
          (names.indexOf(result.descriptor) * sizes.length + sizes.indexOf(result.words)) % COLORS.length
        ],
      dashed: result.words !== null,
      x: rounded(result.roc.falsePositiveRate),
      y: rounded(result.roc.truePositiveRate),
    })),
    guides: [[0, 1].map((rate) => [rate, 1 - rate])],
  };
}

export function histogramFigure({ weight, histogram }: WeightEvaluation): Figure {
  return {
    options: {
      title: weight,
      x: { type: 'log', label: 'Score (lower is more stable)', nice: true, tickFormat: '~e', ticks: 6 },
      y: { ...OVERLAP_AXIS, grid: false },
      color: { type: 'sqrt', scheme: 'ylgnbu', zero: true, label: 'Regions', legend: true },
    },
    cells: histogram,
  };
}
