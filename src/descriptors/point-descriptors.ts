import type { Reals } from '../backend/types.js';
import { heatKernel } from '../diffusion/heat-kernel.js';
import { rescale, sumModes, type Modes } from '../diffusion/modes.js';

/** A point descriptor, as one array over the vertices for each of its entries. */
export type Channels = readonly Reals[];

/** The width of a band of the wave kernel signature, in steps between its energies. */
const BAND_WIDTH = 7;

/** h_t(v, v) at each scale, in the file's units. */
export async function heatKernelSignature(modes: Modes, scales: readonly number[]): Promise<Channels> {
  const channels: Reals[] = [];
  for await (const values of heatKernel(
    modes,
    scales.map((scale) => ({ scale })),
  ))
    channels.push(values);
  return channels;
}

/** Means of φ(v)² over Gaussian bands of ln λ, in the file's units. */
export async function waveKernelSignature(modes: Modes, energies: number): Promise<Channels> {
  const logs = modes.eigenvalues.map(Math.log);
  const span = logs[logs.length - 1] - logs[0];
  // With a single eigenvalue, any width gives the same mean.
  const sigma = (BAND_WIDTH * span) / energies || 1;
  const table = Array.from({ length: energies }, (_, band) => {
    const energy = logs[0] + 2 * sigma + (band * (span - 4 * sigma)) / Math.max(1, energies - 1);
    const exponents = logs.map((log) => (energy - log) ** 2 / (2 * sigma ** 2));
    // Relative to the largest, so that a band between two distant eigenvalues does not underflow.
    const least = Math.min(...exponents);
    const gains = exponents.map((exponent) => Math.exp(least - exponent));
    const total = gains.reduce((sum, gain) => sum + gain);
    return gains.map((gain) => (gain < modes.negligible ? 0 : gain / total));
  });
  const means = await sumModes(modes, table, { term: 'product', finish: { kind: 'each' } });
  return means.map((channel) => rescale(channel, 1 / modes.area));
}
