import { INPUT, type Kernel, openKernel, OUTPUT, PIECE_ROWS } from '../kernel.js';
import type { TextScanner } from './scanner.js';

/** The one-character word before a row's numbers: "v" or "f" in OBJ, or a corner count. */
type Lead = '' | 'v' | 'f' | '3';

const WINDOW_BYTES = 1 << 15;

/** A shorter run does not repay the copy of its window. */
const SHORT_RUN_BYTES = 1024;

/**
 * Reads runs of the commonest rows in bulk, from the start of a row to the start of the next. Each method fills
 * `out` from `at` on, and returns where it stopped. The row after that, if any, is left to the scanner.
 */
export class PlainRows {
  private readonly scanner: TextScanner;
  private pausedUntil = 0;

  constructor(scanner: TextScanner) {
    this.scanner = scanner;
  }

  points(out: Float64Array, at: number, lead: Lead = ''): number {
    if (this.isPaused()) return at;
    return this.run(out, at, (kernel, text, most) =>
      kernel.readPoints(text, OUTPUT, most, lead.charCodeAt(0)),
    );
  }

  triangles(out: Uint32Array, at: number, lead: Lead, base: number, vertexCount: number): number {
    if (this.isPaused()) return at;
    return this.run(out, at, (kernel, text, most) =>
      kernel.readTriangles(text, OUTPUT, most, lead.charCodeAt(0), base, vertexCount),
    );
  }

  /** The corners of whole STL facets, as points. */
  facets(out: Float64Array, at: number): number {
    if (this.isPaused()) return at;
    return this.run(out, at, (kernel, text, most) => kernel.readFacets(text, OUTPUT, most));
  }

  isPaused(): boolean {
    return this.scanner.offset < this.pausedUntil || this.scanner.freeFormat;
  }

  private run(
    out: Float64Array | Uint32Array,
    start: number,
    read: (kernel: Kernel, text: number, most: number) => number,
  ): number {
    const { scanner } = this;
    const { kernel, memory } = openKernel();
    const heap = new Uint8Array(memory);
    const rows = new (out instanceof Float64Array ? Float64Array : Uint32Array)(
      memory,
      OUTPUT,
      3 * PIECE_ROWS,
    );
    const firstOffset = scanner.offset;
    let at = start;
    for (let count = 1; count > 0 && at + 3 <= out.length; at += 3 * count) {
      const window = scanner.bytes.subarray(scanner.offset, scanner.offset + WINDOW_BYTES);
      // Shared memory is copied word by word only where both sides are aligned alike.
      const text = INPUT + (window.byteOffset % 8);
      heap.set(window, text);
      heap[text + window.length] = 0;
      count = read(kernel, text, Math.min(PIECE_ROWS, Math.floor((out.length - at) / 3)));
      out.set(rows.subarray(0, 3 * count), at);
      scanner.offset += kernel.rowsEnd() - text;
    }
    if (scanner.offset - firstOffset < SHORT_RUN_BYTES) this.pausedUntil = scanner.offset + WINDOW_BYTES;
    scanner.seekWord();
    return at;
  }
}
