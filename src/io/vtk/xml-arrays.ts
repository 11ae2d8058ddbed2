// The numbers of a <DataArray>: text, base 64 or appended, and packed in blocks or not.
import { concatenate } from '../../support/arrays.js';
import { BinaryCursor, isScalarType, type NumberArray, type ScalarType, sizeOf } from '../binary.js';
import { checkClaim, checkLimit, cutOff, malformed, quoted, unsupported } from '../failures.js';
import { Inflater } from '../inflate.js';
import { unpackLz4 } from '../lz.js';
import { decodeBase64 } from '../text/base64.js';
import type { TextScanner } from '../text/scanner.js';

export interface XmlArray {
  attributes: Map<string, string>;
  text: TextScanner;
}

export interface Appended {
  /** From just past the underscore. */
  bytes: Uint8Array;
  isRaw: boolean;
  /** Those of all arrays. Base 64 does not say where one ends, but by the start of the next. */
  offsets: number[];
}

async function unpackXz(packed: Uint8Array, size: number): Promise<Uint8Array | undefined> {
  const library = await import('xz-decompress');
  const { XzReadableStream } = 'default' in library ? (library.default as typeof library) : library;
  const reader = new XzReadableStream(new Blob([packed.slice()]).stream()).getReader();
  const out = new Uint8Array(size);
  let length = 0;
  try {
    for (let piece; (piece = (await reader.read()).value); length += piece.length) out.set(piece, length);
  } catch {
    // The data is damaged, or longer than it claims.
    await reader.cancel().catch(() => undefined);
    return undefined;
  }
  return length === size ? out : undefined;
}

export class ArrayReader {
  private readonly littleEndian: boolean;
  private readonly headerType: ScalarType;
  private readonly compressor: string;
  private readonly appended: Appended | undefined;
  private readonly inflater = new Inflater();
  private unpackedBytes = 0;

  /** `file` holds the attributes of <VTKFile>. */
  constructor(file: Map<string, string>, appended: Appended | undefined) {
    this.littleEndian = !/big/i.test(file.get('byte_order') ?? '');
    this.headerType = /64/.test(file.get('header_type') ?? '') ? 'uint64' : 'uint32';
    this.compressor = file.get('compressor')?.toLowerCase() ?? '';
    this.appended = appended;
  }

  /** The first `count` values. */
  async read(array: XmlArray, count: number, kind: 'coordinates' | 'integers'): Promise<NumberArray> {
    const { attributes, text } = array;
    const type = attributes.get('type')?.toLowerCase() ?? '';
    if (count === 0) return new Float64Array();
    if (!/binary|appended/i.test(attributes.get('format') ?? '')) {
      checkClaim(text, `${count} numbers`, 2 * count - 1, text.bytesLeft);
      text.freeFormat = true;
      return text[kind](count);
    }
    if (!isScalarType(type)) throw malformed(text.place, `${quoted(type)} is not a number type of VTK`);
    const stored = new BinaryCursor(this.storedBytes(array), this.littleEndian);
    // Counting lines takes long, so the place is the array's name.
    const place = `the array ${quoted(attributes.get('name') ?? 'Points')}`;
    const bytes = this.compressor ? await this.unpack(stored, place) : this.plainBytes(stored, place);
    checkClaim(place, `${count} numbers`, count * sizeOf(type), bytes.length);
    return new BinaryCursor(bytes, this.littleEndian).array(type, count);
  }

  private storedBytes({ attributes, text }: XmlArray): Uint8Array {
    let encoded = text.bytes.subarray(text.offset);
    if (/appended/i.test(attributes.get('format') ?? '')) {
      if (!this.appended) throw cutOff(text.place, 'the file has no <AppendedData>');
      const { bytes, isRaw, offsets } = this.appended;
      const start = Number(attributes.get('offset'));
      if (!(Number.isInteger(start) && start >= 0)) throw malformed(text.place, 'the array has no offset');
      if (isRaw) return bytes.subarray(start);
      const end = offsets.reduce(
        (least, offset) => (offset > start && offset < least ? offset : least),
        Infinity,
      );
      encoded = bytes.subarray(start, end);
    }
    const decoded = decodeBase64(encoded);
    if (!decoded) throw malformed(text.place, 'the data of this array is not base 64');
    return decoded;
  }

  private plainBytes(stored: BinaryCursor, place: string): Uint8Array {
    const [length] = this.header(stored, 1, place);
    checkClaim(place, `${length} bytes`, length, stored.bytesLeft);
    return stored.take(length);
  }

  private header(stored: BinaryCursor, count: number, place: string): NumberArray {
    checkClaim(place, `${count} sizes`, count * sizeOf(this.headerType), stored.bytesLeft);
    return stored.array(this.headerType, count);
  }

  /** The header: the number of blocks, their size, that of the last one unless it is full, and each one's packed size. */
  private async unpack(stored: BinaryCursor, place: string): Promise<Uint8Array> {
    const [count, blockSize, lastSize] = this.header(stored, 3, place);
    const blocks = [];
    for (const packedSize of this.header(stored, count, place)) {
      const size: number = blocks.length === count - 1 && lastSize > 0 ? lastSize : blockSize;
      checkLimit('unpackedBytes', (this.unpackedBytes += size));
      checkClaim(place, `${packedSize} packed bytes`, packedSize, stored.bytesLeft);
      const block = await this.unpackBlock(stored.take(packedSize), size, place);
      if (block?.length !== size)
        throw malformed(place, 'the compressed data is damaged', 'copy or download the file again');
      blocks.push(block);
    }
    return concatenate<Uint8Array>(Uint8Array, blocks);
  }

  private async unpackBlock(
    packed: Uint8Array,
    size: number,
    place: string,
  ): Promise<Uint8Array | undefined> {
    if (this.compressor.includes('zlib')) return this.inflater.inflate(packed, place);
    if (this.compressor.includes('lz4')) return unpackLz4(packed, size);
    if (this.compressor.includes('lzma')) return unpackXz(packed, size);
    throw unsupported(
      `${quoted(this.compressor)} is not a known compressor`,
      'save it with ZLib, or with none',
    );
  }
}
