// Byte-wise LZ77 formats, whose unpacked size is known. Each is shorter than a check of a library's bounds would be.

/** Repeats `length` bytes from `distance` back, which may overlap. False if that leaves the buffer. */
function repeat(out: Uint8Array, at: number, distance: number, length: number): boolean {
  if (!(distance > 0 && distance <= at && at + length <= out.length)) return false;
  for (const end = at + length; at < end; at++) out[at] = out[at - distance];
  return true;
}

/** One LZ4 block, without a frame. Undefined if it is damaged. */
export function unpackLz4(packed: Uint8Array, size: number): Uint8Array | undefined {
  const out = new Uint8Array(size);
  let from = 0;
  const lengthAfter = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = packed[from++] === 255) length += packed[from];
    return length;
  };
  for (let at = 0; from < packed.length;) {
    const token = packed[from++];
    const literals = lengthAfter(token >> 4);
    if (!(at + literals <= size && from + literals <= packed.length)) break;
    out.set(packed.subarray(from, (from += literals)), at);
    at += literals;
    if (from === packed.length) return at === size ? out : undefined;
    const distance = packed[from++] + 256 * packed[from++];
    const length = lengthAfter(token & 15) + 4;
    if (!repeat(out, at, distance, length)) break;
    at += length;
  }
  return undefined;
}

/** LZF, as in PCD files. Undefined if it is damaged. */
export function unpackLzf(packed: Uint8Array, size: number): Uint8Array | undefined {
  const out = new Uint8Array(size);
  let at = 0;
  for (let from = 0, length; from < packed.length; at += length) {
    const control = packed[from++];
    if (control < 32) {
      length = control + 1;
      if (at + length > size || from + length > packed.length) return undefined;
      for (let step = 0; step < length; step++) out[at + step] = packed[from++];
    } else {
      length = (control >> 5) + (control >> 5 === 7 ? packed[from++] : 0) + 2;
      if (!repeat(out, at, 256 * (control & 31) + packed[from++] + 1, length)) return undefined;
    }
  }
  return at === size ? out : undefined;
}
