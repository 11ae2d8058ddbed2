import type { Work } from '../backend/public-types.js';
import { eigenvalueError, regionAgreement, relativeError } from './compare-errors.js';
import type { Outcome, Results } from './compare-trials.js';
import type { ComparisonRow } from './compare-types.js';
import { FORMATS } from '../stored/formats.js';

/** The f64 results on one mesh. */
export interface Baseline extends Results {
  mesh: string;
  eigenvalues: Float64Array;
  mass: Float64Array;
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** With no outcome, the same columns with nothing in them. */
function summaryOf(outcome: Outcome | null, baseline: Baseline) {
  const works = outcome?.runs.slice(1).flatMap(({ work }) => work ?? []) ?? [];
  const counted = (counter: keyof Work) => median(works.map((work) => work[counter])) || null;
  return {
    dispatches: counted('dispatches'),
    submits: counted('submits'),
    readBacks: counted('readBacks'),
    bytesUploaded: counted('bytesUploaded'),
    bytesRead: counted('bytesRead'),
    flops: counted('flops'),
    deviceMilliseconds: counted('deviceMilliseconds'),
    eigenvalueError: outcome?.eigenvalues ? eigenvalueError(outcome.eigenvalues, baseline.eigenvalues) : null,
    weightError: outcome && relativeError(outcome.weights, baseline.weights),
    regions: outcome && outcome.regions.length,
    regionAgreement: outcome && regionAgreement(outcome.regions, baseline.regions, baseline.mass),
  };
}

export function rowsOf(contender: string, outcome: Outcome, baseline: Baseline): ComparisonRow[] {
  const { adapter, precision, threads, runs } = outcome;
  const stages = Object.keys(runs[0].timings);
  return stages.map((stage) => {
    const [warmUp, ...times] = runs.map(({ timings }) => timings[stage] ?? 0);
    return {
      formatVersion: FORMATS.comparison.version,
      mesh: baseline.mesh,
      vertices: baseline.mass.length,
      contender,
      adapter: adapter && adapter.name,
      software: adapter?.software ?? false,
      threads,
      oneThread: threads === 1 && runs[0].work !== null,
      precision,
      k: baseline.eigenvalues.length,
      stage,
      warmUp,
      median: median(times),
      min: Math.min(...times),
      max: Math.max(...times),
      ...summaryOf(stage === stages.at(-1) ? outcome : null, baseline),
    };
  });
}

/** The rows' marks, in words. */
export function caveatsOf(rows: readonly ComparisonRow[]): string[] {
  const caveats = rows.flatMap(({ contender, adapter, software, oneThread }) => {
    if (software)
      return `${contender} ran on a software adapter (${adapter}): its times say nothing about a real GPU.`;
    return oneThread && adapter === null ? 'The CPU ran on one thread, which flatters a GPU beside it.' : [];
  });
  return [...new Set(caveats)];
}
