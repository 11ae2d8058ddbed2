import { extent, quantile, range } from 'd3';

export const FIELD_COLORS = 256;
const HISTOGRAM_BINS = 48;
const SAMPLED_VALUES = 20_000;
/** The share of the values, at either end, that the colours do not spread over: a few spikes would flatten the rest. */
const OUTLIER_SHARE = 0.005;

/** A value per vertex, ready to colour. */
export interface Field {
  label: string;
  /** Per vertex, a position from 0 to FIELD_COLORS − 1, or −1 where there is no value. */
  levels: Float32Array;
  low: number;
  high: number;
  /** Whether the colours diverge from zero, in the middle. */
  signed: boolean;
  /** Vertices per equal step from `low` to `high`. */
  histogram: number[];
}

export function toField(label: string, values: Float64Array, signed: boolean): Field {
  const sample = range(0, values.length, Math.ceil(values.length / SAMPLED_VALUES))
    .map((vertex) => values[vertex])
    .filter(Number.isFinite);
  const ends = [OUTLIER_SHARE, 1 - OUTLIER_SHARE].map((share) => quantile(sample, share) ?? 0);
  const [low = 0, high = 0] = extent(signed ? ends.flatMap((end) => [end, -end]) : ends);

  const levels = new Float32Array(values.length).fill(-1);
  const histogram = new Array<number>(HISTOGRAM_BINS).fill(0);
  values.forEach((value, vertex) => {
    if (Number.isNaN(value)) return;
    const share = high > low ? Math.min(Math.max((value - low) / (high - low), 0), 1) : 0.5;
    levels[vertex] = share * (FIELD_COLORS - 1);
    histogram[Math.min(Math.floor(share * HISTOGRAM_BINS), HISTOGRAM_BINS - 1)]++;
  });
  return { label, levels, low, high, signed, histogram };
}
