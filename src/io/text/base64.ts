const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Decodes base 64 from bytes, skipping white space and padding. Undefined if anything else is among them. */
export function decodeBase64(text: Uint8Array): Uint8Array | undefined {
  const digits = Int8Array.from({ length: 256 }, (_, byte) => ALPHABET.indexOf(String.fromCharCode(byte)));
  const bytes = new Uint8Array(Math.floor((3 * text.length) / 4));
  let length = 0;
  let bits = 0;
  let bitCount = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = digits[text[at]];
    if (digit >= 0) {
      bits = (bits << 6) | digit;
      bitCount += 6;
      if (bitCount >= 8) bytes[length++] = bits >> (bitCount -= 8);
    } else if (text[at] === 61) bitCount = 0;
    else if (text[at] > 32) return undefined;
  }
  return bytes.subarray(0, length);
}

/** The bytes of a base 64 `data:` URI. */
export function decodeDataUri(uri: string): Uint8Array | undefined {
  const prefix = /^data:[^,]*;base64,/i.exec(uri)?.[0];
  return prefix === undefined
    ? undefined
    : decodeBase64(new TextEncoder().encode(uri).subarray(prefix.length));
}
