import { bytesOf } from '../support/arrays.js';
import { checkLimit } from './failures.js';
import { Inflater, isGzip } from './inflate.js';

/** A server may gzip a file that is gzipped already. */
const GZIP_LAYERS = 2;

/** A file's content, without the gzip around it. */
export async function unwrap(stored: Uint8Array | ArrayBuffer): Promise<Uint8Array> {
  // One kind of array, whatever came in, keeps the parsers' compiled code valid.
  let bytes = ArrayBuffer.isView(stored) ? bytesOf(stored) : new Uint8Array(stored);
  checkLimit('fileBytes', bytes.length);
  const inflater = new Inflater();
  for (let layer = 0; layer < GZIP_LAYERS && isGzip(bytes); layer++)
    bytes = await inflater.inflate(bytes, 'gzip');
  return bytes;
}
