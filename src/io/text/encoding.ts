import { concatenate } from '../../support/arrays.js';

const UTF8 = /* @__PURE__ */ new TextDecoder();

/** Bytes as text, for headers, names and messages. Never for a whole mesh. */
export function decodeText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  // Copied, as browsers refuse to decode a view of shared memory.
  return UTF8.decode(bytes.slice(start, end));
}

export function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, at) => bytes[at] === byte);
}

/** Wide encodings, by the bytes per unit and the place of the low byte. UTF-32's mark starts with UTF-16's. */
const WIDE_ENCODINGS = [
  { mark: [0xff, 0xfe, 0, 0], width: 4, low: 0 },
  { mark: [0, 0, 0xfe, 0xff], width: 4, low: 3 },
  { mark: [0xff, 0xfe], width: 2, low: 0 },
  { mark: [0xfe, 0xff], width: 2, low: 1 },
];
const UTF8_MARK = [0xef, 0xbb, 0xbf];
/** Longer than the 80-byte header of a binary STL, which may be wide text itself. */
const SAMPLE_BYTES = 256;

function isWideAscii(sample: Uint8Array, width: number, low: number): boolean {
  return sample.every((byte, at) => (at % width === low ? byte >= 9 && byte < 128 : byte === 0));
}

/** Text in UTF-16 or UTF-32 as UTF-8, and text without its byte-order mark. Anything else is left as it is. */
export function toPlainText(bytes: Uint8Array): Uint8Array {
  if (startsWith(bytes, UTF8_MARK)) return bytes.subarray(UTF8_MARK.length);
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const wide = WIDE_ENCODINGS.find(
    ({ mark, width, low }) =>
      startsWith(bytes, mark) || (bytes.length > 8 && isWideAscii(sample, width, low)),
  );
  if (!wide) return bytes;
  const units = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const plain: Uint8Array[] = [];
  const piece: number[] = [];
  for (
    let at = startsWith(bytes, wide.mark) ? wide.width : 0;
    at + wide.width <= bytes.length;
    at += wide.width
  ) {
    piece.push(
      wide.width === 2
        ? units.getUint16(at, wide.low === 0)
        : Math.min(0xfffd, units.getUint32(at, wide.low === 0)),
    );
    const endsInHalfAPair = piece[piece.length - 1] >> 10 === 0x36;
    if (piece.length > 8192 || (piece.length === 8192 && !endsInHalfAPair))
      plain.push(encodeUnits(piece.splice(0)));
  }
  return concatenate<Uint8Array>(Uint8Array, [...plain, encodeUnits(piece)]);
}

function encodeUnits(units: number[]): Uint8Array {
  return new TextEncoder().encode(String.fromCharCode(...units));
}
