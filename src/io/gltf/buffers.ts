import { checkClaim, checkLimit, malformed, reasonOf } from '../failures.js';
import { readNamedFile } from '../siblings.js';
import { decodeDataUri } from '../text/base64.js';
import type { ReadOptions } from '../types.js';
import type { Container } from './container.js';
import { itemOf, wholeNumber } from './json.js';

interface Range {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
}

interface MeshoptRange extends Range {
  count: number;
  byteStride: number;
  mode: string;
  filter?: string;
}

/** A file's buffer views. Only those that are asked for are fetched or unpacked, each once. */
export class BufferViews {
  private readonly container: Container;
  private readonly options: ReadOptions;
  private readonly buffers = new Map<number, Uint8Array>();
  private readonly views = new Map<unknown, Uint8Array>();
  private unpackedBytes = 0;

  constructor(container: Container, options: ReadOptions) {
    this.container = container;
    this.options = options;
  }

  async get(index: unknown): Promise<{ bytes: Uint8Array; stride: number | undefined }> {
    const view = itemOf(this.container.json.bufferViews, index, 'bufferViews');
    const place = `bufferViews[${index}]`;
    const packed = view.extensions?.EXT_meshopt_compression ?? view.extensions?.KHR_meshopt_compression;
    const bytes =
      this.views.get(index) ??
      (await (packed ? this.unpack(packed as MeshoptRange, place) : this.slice(view, place)));
    this.views.set(index, bytes);
    return { bytes, stride: view.byteStride ? wholeNumber(view.byteStride, place) : undefined };
  }

  private async load(index: number): Promise<Uint8Array> {
    const { uri } = itemOf(this.container.json.buffers, index, 'buffers');
    if (typeof uri === 'string' && !/^data:/i.test(uri)) return readNamedFile(uri, this.options);
    const bytes = typeof uri === 'string' ? decodeDataUri(uri) : this.container.binary;
    if (!bytes) throw malformed(`buffers[${index}]`, 'its data is missing, cut off, or not base 64');
    return bytes;
  }

  private async slice(range: Range, place: string): Promise<Uint8Array> {
    const buffer = this.buffers.get(range.buffer) ?? (await this.load(range.buffer));
    this.buffers.set(range.buffer, buffer);
    const start = wholeNumber(range.byteOffset ?? 0, place);
    const length = wholeNumber(range.byteLength, place);
    checkClaim(place, `${length} bytes`, length, buffer.length - start);
    return buffer.subarray(start, start + length);
  }

  private async unpack(range: MeshoptRange, place: string): Promise<Uint8Array> {
    const count = wholeNumber(range.count, place);
    const stride = wholeNumber(range.byteStride, place);
    const packed = await this.slice(range, place);
    // No meshopt codec packs more tightly than this.
    checkClaim(place, `${count} values`, (count * stride) / 1024, packed.length);
    this.unpackedBytes += count * stride;
    checkLimit('unpackedBytes', this.unpackedBytes);
    // The decoder trusts its caller with the stride.
    const isValid =
      range.mode === 'ATTRIBUTES'
        ? stride > 0 && stride % 4 === 0 && stride <= 256
        : stride === 2 || stride === 4;
    if (!isValid || (range.mode === 'TRIANGLES' && count % 3 !== 0)) {
      throw malformed(place, 'the meshopt mode, stride and count do not fit together');
    }
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    const bytes = new Uint8Array(count * stride);
    try {
      MeshoptDecoder.decodeGltfBuffer(bytes, count, stride, packed, range.mode, range.filter);
    } catch (error) {
      throw malformed(place, `the meshopt data is damaged (${reasonOf(error)})`);
    }
    return bytes;
  }
}
