// A ZIP's files wait as deflated blobs, which the browser keeps outside the page's memory, on disk if need be. The
// page has them as well as the worker that makes them, so that no worker's end takes them along.
import { deflateSync, inflateSync, strToU8, Zip, ZipPassThrough, type ZipInputFile } from 'fflate';
import { MeshMserError } from '../../index.js';
import type { Folder } from '../../jobs/client.js';

/** Without its 64-bit extension a ZIP ends at 4 GiB and 65,535 files. These leave room for the summary and the directory. */
const MOST_ZIP_BYTES = 2 ** 32 - 2 ** 26;
const MOST_ZIP_FILES = 65_000;
const DEFLATE = 8;

export interface PackedFile {
  deflated: Blob;
  /** Before deflating. */
  size: number;
  crc: number;
  modified: number;
}

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());

export function pack(content: Uint8Array, level: 0 | 1 = 1): PackedFile {
  // fflate computes a checksum only for what passes through an entry.
  const entry = Object.assign(new ZipPassThrough(''), { ondata() {} });
  entry.push(content, true);
  const deflated = new Blob([deflateSync(content, { level })]);
  return { deflated, size: content.length, crc: entry.crc, modified: Date.now() };
}

export async function zipOf(files: Iterable<[name: string, file: PackedFile]>): Promise<Blob> {
  const pieces: BlobPart[] = [];
  const zip = new Zip((_, piece) => pieces.push(new Blob([piece])));
  for (const [filename, { deflated, size, crc }] of files) {
    const entry: ZipInputFile = { filename, size, crc, compression: DEFLATE };
    zip.add(entry);
    entry.ondata?.(null, await bytesOf(deflated), true);
  }
  zip.end();
  return new Blob(pieces, { type: 'application/zip' });
}

export class ZipFolder implements Folder {
  private bytes = 0;

  constructor(
    private readonly files: Map<string, PackedFile>,
    private readonly onPacked: (name: string, file: PackedFile) => void,
  ) {
    for (const { deflated } of files.values()) this.bytes += deflated.size;
  }

  async list(): Promise<string[]> {
    return [...this.files.keys()];
  }

  async stat(name: string) {
    const file = this.files.get(name);
    return file && { bytes: file.size, modified: file.modified };
  }

  async read(name: string, start?: number, end?: number): Promise<Uint8Array | undefined> {
    const file = this.files.get(name);
    return file && inflateSync(await bytesOf(file.deflated)).subarray(start, end);
  }

  async write(name: string, given: Uint8Array | string): Promise<void> {
    const content = typeof given === 'string' ? strToU8(given) : given;
    void this.remove(name);
    if (this.bytes + content.length > MOST_ZIP_BYTES || this.files.size >= MOST_ZIP_FILES)
      throw new MeshMserError('write-failed', 'The ZIP is full. Save a batch of this size to a folder.', {
        cause: { code: 'ENOSPC' },
      });
    const file = pack(content, name.endsWith('.png') ? 0 : 1);
    this.files.set(name, file);
    this.bytes += file.deflated.size;
    this.onPacked(name, file);
  }

  async remove(name: string): Promise<void> {
    this.bytes -= this.files.get(name)?.deflated.size ?? 0;
    this.files.delete(name);
  }
}
