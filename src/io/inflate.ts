import { platform } from '#platform';
import { bytesOf, concatenate } from '../support/arrays.js';
import { MeshMserError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { viewOf } from './binary.js';
import { cutOff, malformed, pastLimit, reasonOf } from './failures.js';
import { startsWith } from './text/encoding.js';

/** Deflate expands at most 1032 times, so a piece of this size unpacks to no more than 68 MB. */
const PIECE_BYTES = 1 << 16;
/** Real meshes pack less tightly than this. */
const USUAL_RATIO = 32;

export const isGzip = (bytes: Uint8Array): boolean => startsWith(bytes, [0x1f, 0x8b, 8]);

async function inflatePortably(packed: Uint8Array, mostBytes: number): Promise<Uint8Array> {
  const { Gunzip, Unzlib } = await import('fflate');
  const pieces: Uint8Array[] = [];
  let length = 0;
  const stream = new (isGzip(packed) ? Gunzip : Unzlib)((piece) => {
    length += piece.length;
    if (length > mostBytes) throw pastLimit('unpackedBytes');
    pieces.push(piece);
  });
  for (let at = 0; at < packed.length; at += PIECE_BYTES) {
    stream.push(packed.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= packed.length);
  }
  return pieces.length === 1 ? pieces[0] : concatenate<Uint8Array>(Uint8Array, pieces);
}

/** Unpacks the gzip and zlib streams of one file, to no more than the limit in all. */
export class Inflater {
  private bytesLeft: number;

  constructor(mostBytes: number = LIMITS.unpackedBytes) {
    this.bytesLeft = mostBytes;
  }

  async inflate(packed: Uint8Array, place: string): Promise<Uint8Array> {
    // Gzip ends with its unpacked size. One past the limit is a bomb or a cut-off file, and a short trial tells which.
    const claimsTooMuch =
      isGzip(packed) &&
      packed.length > 4 &&
      viewOf(packed).getUint32(packed.length - 4, true) > this.bytesLeft;
    const mostBytes = Math.max(
      1,
      Math.min(this.bytesLeft, claimsTooMuch ? USUAL_RATIO * packed.length : Infinity),
    );
    try {
      const bytes = platform.inflate?.(packed, mostBytes) ?? (await inflatePortably(packed, mostBytes));
      this.bytesLeft -= bytes.length;
      return bytesOf(bytes);
    } catch (error) {
      if (error instanceof MeshMserError) throw error;
      if ((error as { code?: unknown }).code === 'ERR_BUFFER_TOO_LARGE') throw pastLimit('unpackedBytes');
      const reason = reasonOf(error);
      if (/unexpected (end|EOF)/.test(reason)) throw cutOff(place, 'the compressed data ends early');
      throw malformed(place, `the compressed data is damaged (${reason})`, 'copy or download the file again');
    }
  }
}
