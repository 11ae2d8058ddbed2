// One contender on one mesh: a warm-up, then the timed runs.
import type { Backend, Work } from '../backend/public-types.js';
import type { ComputeBackend } from '../backend/types.js';
import { addWork } from '../backend/work.js';
import { NEGLIGIBLE } from '../diffusion/modes.js';
import type { Mesh } from '../mesh/types.js';
import { forgetPattern } from '../sparse/pattern.js';
import type { Timings } from '../support/task.js';
import { analyze } from '../shape/analyze.js';
import type { WeightContender } from './compare-types.js';
import type { AnalyzeOptions } from '../shape/options.js';
import type { Region } from '../shape/result-types.js';
import type { Shape } from '../shape/shape-types.js';

export const COMPARED_WEIGHT = 'inverse-heat';

export interface Trial {
  mesh: Mesh;
  k: number;
  scale: number;
  runs: number;
  signal?: AbortSignal;
  /** Awaited before each run, outside its time. */
  beforeRun(run: number): Promise<void>;
}

export interface Results {
  eigenvalues: Float64Array | null;
  weights: Float64Array;
  regions: Region[];
  warnings: string[];
}

export interface Outcome extends Results, Pick<Backend, 'adapter' | 'precision' | 'threads'> {
  /** The warm-up is first. */
  runs: { timings: Timings; work: Work | null }[];
}

/** The paper's rule reads the weight once, so the `weights` stage is the same work for every contender. */
export function analyzeTrial(where: AnalyzeOptions, { mesh, k, scale, signal }: Trial): Promise<Shape> {
  return analyze(mesh, { ...where, k, scale, signal, preset: 'paper', weight: COMPARED_WEIGHT, weld: false });
}

export async function resultsOf(shape: Shape): Promise<Results> {
  const { edges, vertices } = await shape.weights();
  return {
    eigenvalues: shape.eigenvalues,
    weights: edges ?? vertices,
    regions: (await shape.detect()).regions,
    warnings: shape.warnings,
  };
}

async function runOnce(backend: ComputeBackend, trial: Trial) {
  // A back end keeps its latest ordering. Only the warm-up would pay for that stage otherwise.
  forgetPattern(backend.runtime);
  const before = { ...backend.work };
  const shape = await analyzeTrial({ backend }, trial);
  try {
    await shape.detect();
    const { backend: opening, total, ...stages } = shape.timings;
    const run = { timings: { ...stages, total: total - opening }, work: addWork(backend.work, before, -1) };
    return { run, results: await resultsOf(shape) };
  } finally {
    shape.dispose();
  }
}

export async function timeBackend(backend: ComputeBackend, trial: Trial): Promise<Outcome> {
  const runs: Outcome['runs'] = [];
  for (;;) {
    await trial.beforeRun(runs.length);
    const { run, results } = await runOnce(backend, trial);
    const { adapter, precision, threads } = backend;
    if (runs.push(run) > trial.runs) return { adapter, precision, threads, runs, ...results };
  }
}

/** As for the back ends, the surface has area 1, and the first mode's decay is left out to be put back in f64. */
async function kernelInput(reference: Shape, scale: number) {
  const { eigenvalues, eigenvectors } = await reference.spectrum();
  const { area, vertices: vertexCount } = reference.parts[0];
  const decays = eigenvalues.subarray(1).map((value) => Math.exp((eigenvalues[1] - value) * area * scale));
  const coefficients = new Float32Array(decays.filter((decay) => decay >= NEGLIGIBLE.f32));
  const count = coefficients.length;
  const scaled = new Float32Array(vertexCount * count).map(
    (_, at) => Math.sqrt(area) * eigenvectors[Math.floor(at / count) * eigenvalues.length + 1 + (at % count)],
  );
  const firstDecay = Math.exp(-eigenvalues[1] * area * scale);
  return {
    input: { vertexCount, count, eigenvectors: scaled, edges: reference.edges.slice(), coefficients },
    weightOf: (sum: number) => area / Math.max(0, 1 + firstDecay * sum),
  };
}

/** Its eigenvectors are those of the f64 `reference`, rounded. */
export async function timeWeights(
  contender: WeightContender,
  reference: Shape,
  trial: Trial,
): Promise<Outcome> {
  const { input, weightOf } = await kernelInput(reference, trial.scale);
  const prepared = await contender.prepare(input);
  const runs: Outcome['runs'] = [];
  let weights = new Float64Array(0);
  try {
    while (runs.length <= trial.runs) {
      await trial.beforeRun(runs.length);
      const start = performance.now();
      weights = new Float64Array(await prepared.evaluate()).map(weightOf);
      runs.push({ timings: { weights: performance.now() - start }, work: null });
    }
  } finally {
    prepared.dispose();
  }
  const { regions } = await reference.detect({ weight: { edges: weights } });
  return {
    adapter: prepared.adapter,
    precision: 'f32',
    threads: 1,
    runs,
    eigenvalues: null,
    weights,
    regions,
    warnings: [],
  };
}
