import { startsWith } from './encoding.js';

/** The no-break, thin, narrow, zero-width and ideographic spaces, and a stray byte-order mark. */
const ODD_SPACES = '\u00a0\u2009\u202f\u200b\u3000\ufeff';

/**
 * A copy of text that was pasted from a page, with plain spaces in place of its typographic ones.
 * Undefined if it has none, or is binary.
 */
export function withPlainSpaces(bytes: Uint8Array): Uint8Array | undefined {
  if (bytes.includes(0)) return undefined;
  let plain: Uint8Array | undefined;
  for (const character of ODD_SPACES) {
    const space = [...new TextEncoder().encode(character)];
    for (let at = bytes.indexOf(space[0]); at >= 0; at = bytes.indexOf(space[0], at + 1)) {
      if (startsWith(bytes.subarray(at), space)) (plain ??= bytes.slice()).fill(32, at, at + space.length);
    }
  }
  return plain;
}
