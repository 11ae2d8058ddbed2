// Valid as TypeScript and as AssemblyScript: the scanner and the kernel round long numbers with the same code.

/** The rounding error of a × b, by Dekker's splitting into halves whose products are exact. */
export function productError(a: number, b: number): number {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - a * b + highA * lowB + lowA * highB + lowA * lowB;
}

/** The double nearest to (high + low) / divisor, or NaN where that is too close to call. */
export function nearestQuotient(high: number, low: number, divisor: number): number {
  const quotient = (high + low) / divisor;
  const correction = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
  const nearest = quotient + correction * (1 + 1e-9);
  return nearest === quotient + correction * (1 - 1e-9) ? nearest : NaN;
}
