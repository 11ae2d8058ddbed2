// fflate's unzip takes memory on the directory's word, and verifies neither sizes nor checksums.
import { concatenate } from '../support/arrays.js';
import { BinaryCursor } from './binary.js';
import { checkClaim, checkLimit, cutOff, malformed, quoted, unsupported } from './failures.js';
import { Inflater } from './inflate.js';
import { decodeText } from './text/encoding.js';

const SIGNATURE = { end: 0x06054b50, wideLocator: 0x07064b50, entry: 0x02014b50, local: 0x04034b50 };
const METHOD = { stored: 0, deflated: 8 };
const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const ENTRY_BYTES = 46;
/** In place of a size or an offset, says that the ZIP64 field has it. */
const WIDE = 0xffffffff;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
const AGAIN = 'copy or download the file again';

interface Entry {
  isEncrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

/** Leaves the cursor on the directory, and returns its number of entries. */
function seekDirectory(cursor: BinaryCursor): number {
  const { bytes, view } = cursor;
  // A comment of up to 64 kB may follow the end record.
  const lowest = Math.max(0, bytes.length - END_BYTES - 0xffff);
  let end = bytes.length - END_BYTES;
  while (end >= lowest && view.getUint32(end, true) !== SIGNATURE.end) end--;
  if (end < lowest) throw cutOff('ZIP', 'the archive has no directory');
  const locator = end - LOCATOR_BYTES;
  if (locator < 0 || view.getUint32(locator, true) !== SIGNATURE.wideLocator) {
    cursor.offset = view.getUint32(end + 16, true);
    return view.getUint16(end + 10, true);
  }
  cursor.offset = Number(view.getBigUint64(locator + 8, true)) + 32;
  const [count, , offset] = cursor.array('uint64', 3);
  cursor.offset = offset;
  return count;
}

function readEntry(cursor: BinaryCursor): [string, Entry] {
  if (cursor.scalar('uint32') !== SIGNATURE.entry) throw malformed('ZIP', 'the directory is damaged', AGAIN);
  const [, , flags, method] = cursor.array('uint16', 6);
  const [checksum, packedSize, size] = cursor.array('uint32', 3);
  const [nameLength, extraLength, commentLength] = cursor.array('uint16', 7);
  const entry = { isEncrypted: flags % 2 === 1, method, checksum, size, packedSize, offset: 0 };
  entry.offset = cursor.scalar('uint32');
  const name = decodeText(cursor.take(nameLength));
  for (const extra = new BinaryCursor(cursor.take(extraLength), true); extra.bytesLeft >= 4;) {
    const [kind, length] = extra.array('uint16', 2);
    const field = new BinaryCursor(extra.take(Math.min(length, extra.bytesLeft)), true);
    for (const key of ['size', 'packedSize', 'offset'] as const)
      if (kind === 1 && entry[key] === WIDE) entry[key] = field.scalar('uint64');
  }
  cursor.skip(commentLength);
  return [name.replaceAll('\\', '/'), entry];
}

/** Unpacks only the files that are asked for, to no more than the limit in all. */
export class ZipArchive {
  private readonly bytes: Uint8Array;
  private readonly entries = new Map<string, Entry>();
  private readonly inflater = new Inflater();

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    const cursor = new BinaryCursor(bytes, true);
    const count = seekDirectory(cursor);
    checkClaim('ZIP', `${count} files`, ENTRY_BYTES * count, cursor.bytesLeft);
    for (let left = count; left > 0; left--) this.entries.set(...readEntry(cursor));
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  /** One of `names`, in memory of its own. */
  async read(name: string): Promise<Uint8Array> {
    const { isEncrypted, method, checksum, size, packedSize, offset } = this.entries.get(name) as Entry;
    const place = quoted(name);
    if (isEncrypted || (method !== METHOD.stored && method !== METHOD.deflated))
      throw unsupported(`${place} is encrypted, or packed by a rare method`, 'save the file plainly again');
    checkLimit(method === METHOD.stored ? 'fileBytes' : 'unpackedBytes', size);
    const cursor = new BinaryCursor(this.bytes, true, offset);
    if (cursor.scalar('uint32') !== SIGNATURE.local) throw malformed(place, 'its header is damaged', AGAIN);
    const [nameLength, extraLength] = cursor.array('uint16', 13).subarray(11);
    cursor.skip(nameLength + extraLength);
    const packed = cursor.take(packedSize);
    // Dressed as gzip, the data has its checksum verified where the platform unpacks it.
    const trailer = new Uint8Array(Uint32Array.of(checksum, size).buffer);
    const content =
      method === METHOD.stored
        ? packed.slice()
        : await this.inflater.inflate(
            concatenate<Uint8Array>(Uint8Array, [GZIP_HEADER, packed, trailer]),
            place,
          );
    if (content.length !== size) throw malformed(place, 'its size is not the stated one', AGAIN);
    return content;
  }
}
