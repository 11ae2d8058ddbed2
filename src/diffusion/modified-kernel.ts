// The scale-invariant kernel ĥ_ω: the Fourier magnitudes of the derivative of ln h_t along ln t.
import type { Reals } from '../backend/types.js';
import { decay, sumModes, type Modes } from './modes.js';

const DIFFERENCES = 384;
const SAMPLES_PER_OCTAVE = 16;
/** Of the heat kernel at area 1, which a truncated sum can take below zero. */
const FLOOR = 1e-6;
/** What one `log-spectrum` kernel gives. */
const BINS_PER_CALL = 6;

/** The bins above it mirror those below. */
export const HIGHEST_BIN = DIFFERENCES / 2;

/** Summation by parts turns the DFT of the differences into these weights on the samples themselves. */
function sampleWeight(sample: number, bin: number, wave: (angle: number) => number): number {
  const at = (index: number) =>
    index < 0 || index >= DIFFERENCES ? 0 : wave((2 * Math.PI * bin * index) / DIFFERENCES);
  return at(sample - 1) - at(sample);
}

async function evaluateBins(
  modes: Modes,
  unit: number,
  bins: readonly number[],
  edges?: Uint32Array,
): Promise<Reals[]> {
  const table: Float64Array[] = [];
  const samples: number[] = [];
  // Bin 0 telescopes to the first and last sample.
  const stride = bins.some((bin) => bin > 0) ? 1 : DIFFERENCES;
  for (let sample = 0; sample <= DIFFERENCES; sample += stride) {
    const row = decay(modes, unit * 2 ** (1 + sample / SAMPLES_PER_OCTAVE), 0);
    // From here on the kernel is the constant 1, whose logarithm adds nothing.
    if (row[0] === 0 && sample > 0) break;
    table.push(row);
    samples.push(sample);
  }
  const transform = new Float64Array(2 * BINS_PER_CALL * samples.length);
  bins
    .flatMap((bin) => [Math.cos, Math.sin].map((wave) => samples.map((s) => sampleWeight(s, bin, wave))))
    .forEach((weights, row) => transform.set(weights, row * samples.length));
  const finish = { kind: 'log-spectrum', floor: FLOOR, transform } as const;
  return (await sumModes(modes, table, { edges, term: 'product', finish })).slice(0, bins.length);
}

/** ĥ_ω(x, y) along edges, or ĥ_ω(v, v) without them, for each bin ω. `unit` is the time unit as a scale. */
export async function modifiedKernel(
  modes: Modes,
  unit: number,
  bins: readonly number[],
  edges?: Uint32Array,
): Promise<Reals[]> {
  const outputs: Reals[] = [];
  for (let start = 0; start < bins.length; start += BINS_PER_CALL) {
    outputs.push(...(await evaluateBins(modes, unit, bins.slice(start, start + BINS_PER_CALL), edges)));
  }
  return outputs;
}
