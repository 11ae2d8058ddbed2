// How far apart rounding can put two copies of a vertex, judged from the coordinates themselves.
import { usedVertices } from './indices.js';
import { boundsOf } from '../support/point-tree.js';
import type { Mesh } from './types.js';

/** As shares of the diagonal of the model's box. The least covers six digits on a model around the origin. */
const LEAST_ROUNDING = 1e-5;
const MOST_ROUNDING = 5e-3;
const WIDEST_CRACK = 1e-2;
/** Each copy may come from a few operations of its own, on each of three axes. */
const SINGLE_STEPS = 4;
const DECIMAL_STEPS = 2;
/** What C's %g and %f print. Fewer digits are taken for round numbers, not for rounding. */
const USUAL_DIGITS = 6;
const SAMPLED_VERTICES = 100;

/** The significant digits of a coordinate, and the power of ten of the last. Some readers round text to f32. */
function decimalForm(value: number) {
  const short = Number(value.toPrecision(USUAL_DIGITS));
  const [mantissa, exponent] = Math.abs(Math.fround(short) === value ? short : value)
    .toExponential()
    .split('e');
  const digits = mantissa.replace('.', '').length;
  return { digits, place: Number(exponent) - digits + 1 };
}

/** The gap between neighbouring coordinates of this magnitude, times the steps that copies may differ by. */
function storageError(coordinates: number[], magnitude: number): number {
  const forms = coordinates.map(decimalForm);
  const isSingle = coordinates.every(
    (value, at) =>
      Math.fround(value) === value || Number(Math.fround(value).toPrecision(forms[at].digits)) === value,
  );
  const digits = Math.max(...forms.map((form) => form.digits));
  const place = Math.min(...forms.map((form) => form.place));
  let step = 0;
  if (digits >= USUAL_DIGITS) step = 10 ** (Math.floor(Math.log10(magnitude)) - digits + 1);
  else if (place === -USUAL_DIGITS) step = 10 ** place;
  return Math.max(DECIMAL_STEPS * step, isSingle ? SINGLE_STEPS * 2 ** -23 * magnitude : 0);
}

/** In the file's units: the widest gap that is put down to rounding, and the widest that is called a crack. */
export function seamWidths({ positions, triangles }: Mesh): { rounding: number; crack: number } {
  const used = usedVertices(triangles, positions.length / 3);
  const { extents, magnitude } = boundsOf(positions, used);
  const size = Math.hypot(...extents);
  const sample: number[] = [];
  for (let at = 0; at < used.length; at += Math.ceil(used.length / SAMPLED_VERTICES)) {
    sample.push(...positions.subarray(3 * used[at], 3 * used[at] + 3));
  }
  const error = Math.min(storageError(sample, magnitude), MOST_ROUNDING * size);
  return { rounding: Math.max(LEAST_ROUNDING * size, error), crack: WIDEST_CRACK * size };
}
