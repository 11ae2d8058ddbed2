// In a new process, JavaScript spends most of a read waiting for its JIT. WebAssembly is fast from the first row.
import kernelBase64 from './assembly/rows.ts?assemblyscript';
import type { TextScanner } from './scanner.js';

interface Kernel {
  readPoints(at: number, out: number, most: number, lead: number): number;
  readTriangles(
    at: number,
    out: number,
    most: number,
    lead: number,
    base: number,
    vertexCount: number,
  ): number;
  readFacets(at: number, out: number, most: number): number;
  rowsEnd(): number;
}

/** The one-character word before a row's numbers: "v" or "f" in OBJ, or a corner count. */
type Lead = '' | 'v' | 'f' | '3';

// The kernel's memory: a window of text, then the rows that were read from it.
const TEXT_START = 64;
const WINDOW_BYTES = 1 << 15;
const ROWS_START = TEXT_START + WINDOW_BYTES + 64;
const MOST_ROWS = 4000;
const PAGES = 2;
/** A shorter run does not repay the copy of its window. */
const SHORT_RUN_BYTES = 1024;

/** Made on first use. It keeps nothing from one call to the next. */
let instance: { kernel: Kernel; memory: ArrayBuffer } | undefined;

function instantiate(): NonNullable<typeof instance> {
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES, shared: true });
  const code = Uint8Array.from(atob(kernelBase64), (character) => character.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code), { env: { memory } });
  return { kernel: exports as unknown as Kernel, memory: memory.buffer };
}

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
      kernel.readPoints(text, ROWS_START, most, lead.charCodeAt(0)),
    );
  }

  triangles(out: Uint32Array, at: number, lead: Lead, base: number, vertexCount: number): number {
    if (this.isPaused()) return at;
    return this.run(out, at, (kernel, text, most) =>
      kernel.readTriangles(text, ROWS_START, most, lead.charCodeAt(0), base, vertexCount),
    );
  }

  /** The corners of whole STL facets, as points. */
  facets(out: Float64Array, at: number): number {
    if (this.isPaused()) return at;
    return this.run(out, at, (kernel, text, most) => kernel.readFacets(text, ROWS_START, most));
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
    const { kernel, memory } = (instance ??= instantiate());
    const heap = new Uint8Array(memory);
    const rows = new (out instanceof Float64Array ? Float64Array : Uint32Array)(
      memory,
      ROWS_START,
      3 * MOST_ROWS,
    );
    const firstOffset = scanner.offset;
    let at = start;
    for (let count = 1; count > 0 && at + 3 <= out.length; at += 3 * count) {
      const window = scanner.bytes.subarray(scanner.offset, scanner.offset + WINDOW_BYTES);
      // Shared memory is copied word by word only where both sides are aligned alike.
      const text = TEXT_START + (window.byteOffset % 8);
      heap.set(window, text);
      heap[text + window.length] = 0;
      count = read(kernel, text, Math.min(MOST_ROWS, Math.floor((out.length - at) / 3)));
      out.set(rows.subarray(0, 3 * count), at);
      scanner.offset += kernel.rowsEnd() - text;
    }
    if (scanner.offset - firstOffset < SHORT_RUN_BYTES) this.pausedUntil = scanner.offset + WINDOW_BYTES;
    scanner.seekWord();
    return at;
  }
}
