// The first mode's decay is divided out of every table and put back in f64, so f32 cannot underflow at large times.
import type { KernelRequest, Reals } from '../backend/types.js';
import { decay, rescale, sumModes, type Coefficients, type Modes } from './modes.js';

/** Bounds the memory of one call on a large mesh. A sweep of a 400,000-vertex mesh still takes a single call. */
const MAX_VALUES_PER_CALL = 2 ** 25;

/** A diffusion time as a scale, with the number of modes that its sum runs over: all, unless set. */
export interface Moment {
  scale: number;
  modeCount?: number;
}

/** A value per vertex or edge for each scale in turn, so that only one is held in f64. */
export type PerScale = AsyncGenerator<Float64Array, void>;

/** Yields the sums at each scale, with the first mode's decay e^(−λ₁ · scale) that was left out of them. */
async function* sumsByScale(
  modes: Modes,
  moments: readonly Moment[],
  request: Pick<KernelRequest, 'edges' | 'term'>,
  power = 1,
): AsyncGenerator<[sums: Reals, firstDecay: number], void> {
  const [first] = modes.eigenvalues;
  const rows = request.edges ? request.edges.length / 2 : modes.basis.vertexCount;
  const perCall = Math.max(1, Math.floor(MAX_VALUES_PER_CALL / rows));
  for (let start = 0; start < moments.length; start += perCall) {
    const batch = moments.slice(start, start + perCall);
    const table: Coefficients = batch.map(({ scale, modeCount }) =>
      decay(modes, scale, first)
        .subarray(0, modeCount)
        .map((c) => c ** power),
    );
    const outputs = await sumModes(modes, table, { ...request, finish: { kind: 'each' } });
    for (const [index, sums] of outputs.entries()) yield [sums, Math.exp(-first * batch[index].scale)];
  }
}

/** h_t(x, y) along edges, or h_t(v, v) without them. */
export async function* heatKernel(modes: Modes, moments: readonly Moment[], edges?: Uint32Array): PerScale {
  for await (const [sums, firstDecay] of sumsByScale(modes, moments, { edges, term: 'product' })) {
    yield rescale(sums, firstDecay / modes.area, 1 / modes.area);
  }
}

/** h_t(x, x) − h_t(y, y), without forming either. */
export async function* heatDifference(
  modes: Modes,
  moments: readonly Moment[],
  edges: Uint32Array,
): PerScale {
  const request = { edges, term: 'difference-of-squares' } as const;
  for await (const [sums, firstDecay] of sumsByScale(modes, moments, request)) {
    yield rescale(sums, firstDecay / modes.area);
  }
}

export async function* diffusionDistance(
  modes: Modes,
  moments: readonly Moment[],
  edges: Uint32Array,
): PerScale {
  const request = { edges, term: 'squared-difference' } as const;
  for await (const [sums, firstDecay] of sumsByScale(modes, moments, request, 2)) {
    const factor = firstDecay / Math.sqrt(modes.area);
    const distances = new Float64Array(sums.length);
    for (let i = 0; i < sums.length; i++) distances[i] = factor * Math.sqrt(sums[i]);
    yield distances;
  }
}

/** The commute-time kernel Σ term / λ, the heat kernel's integral over all time. It has no unit. */
export async function commuteKernel(
  modes: Modes,
  term: 'product' | 'difference-of-squares',
  edges?: Uint32Array,
): Promise<Float64Array> {
  const table = [modes.eigenvalues.map((eigenvalue) => 1 / eigenvalue)];
  const [sums] = await sumModes(modes, table, { edges, term, finish: { kind: 'each' } });
  return rescale(sums, 1);
}
