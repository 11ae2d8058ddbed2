import { nearestQuotient, productError } from '../assembly/rounding.js';

/** The powers of ten that a double holds exactly. */
export const POWERS_OF_TEN = new Float64Array([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  1e20, 1e21, 1e22,
]);

/** So many digits always fit in a double. */
export const EXACT_DIGITS = 15;

/**
 * The double nearest to (head · 10^tailDigits + tail) / 10^places, or NaN where that is too close to call.
 * Full-precision writers print 17 to 19 digits, and a string for each would triple the time to read.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, places: number): number {
  if (tailDigits > EXACT_DIGITS || Math.abs(places) >= POWERS_OF_TEN.length) return NaN;
  if (tailDigits === 0) return places < 0 ? head * POWERS_OF_TEN[-places] : head / POWERS_OF_TEN[places];
  if (places < 0) return NaN;
  const shift = POWERS_OF_TEN[tailDigits];
  return nearestQuotient(head * shift, productError(head, shift) + tail, POWERS_OF_TEN[places]);
}

/** Any decimal spelling, with Fortran's (1.5D+03, and 1.5-103 for long exponents) and C's 1.5f. Otherwise NaN. */
export function parseDecimal(text: string): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?f?$/i.exec(
    text.replaceAll('\u2212', '-'),
  );
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : NaN;
}
