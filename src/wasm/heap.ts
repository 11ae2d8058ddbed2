import { MeshMserError } from '../support/errors.js';
import type { Address } from './exports.js';
import { FIRST_ADDRESS, MAX_PAGES, PAGE_BYTES } from './loader.js';

const ALIGNMENT = 64;
/** Kernels work on whole tiles, and may read, but never write, this far past the last allocation. */
const READ_AHEAD_BYTES = 1 << 20;
/** Growing interrupts every thread, while pages that are never touched cost nothing. */
const GROWTH_PAGES = 2048;

interface Range {
  start: Address;
  end: Address;
}

/** A first-fit allocator over WebAssembly memory. Only the thread that made it allocates. */
export class Heap {
  /** Ascending, and never adjacent. */
  private readonly gaps: Range[];
  private readonly ends = new Map<Address, Address>();

  constructor(
    readonly memory: WebAssembly.Memory,
    private readonly maxPages: number,
  ) {
    this.gaps = [{ start: FIRST_ADDRESS, end: maxPages * PAGE_BYTES - READ_AHEAD_BYTES }];
    this.reach(FIRST_ADDRESS + READ_AHEAD_BYTES);
  }

  get isEmpty(): boolean {
    return this.ends.size === 0;
  }

  /** Whether the system, and not WebAssembly, sets the size. */
  get isLimited(): boolean {
    return this.maxPages < MAX_PAGES;
  }

  get freeBytes(): number {
    return this.gaps.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  /** The bytes are not cleared. */
  allocate(bytes: number): Address {
    const size = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    const index = this.gaps.findIndex(({ start, end }) => end - start >= size);
    if (index < 0)
      throw outOfMemory(
        this.isLimited
          ? 'the limit on virtual memory (ulimit -v) is reached'
          : "WebAssembly's 4 GB of addresses are used up",
      );
    const gap = this.gaps[index];
    const address = gap.start;
    this.reach(address + size + READ_AHEAD_BYTES);
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.ends.set(address, address + size);
    return address;
  }

  free(start: Address): void {
    const end = this.ends.get(start);
    if (end === undefined) throw new Error(`address ${start} was not allocated`);
    this.ends.delete(start);
    let index = this.gaps.findIndex((gap) => gap.start >= end);
    if (index < 0) index = this.gaps.length;
    const gap = { start, end };
    if (this.gaps[index]?.start === end) gap.end = this.gaps.splice(index, 1)[0].end;
    if (this.gaps[index - 1]?.end === start) this.gaps[index - 1].end = gap.end;
    else this.gaps.splice(index, 0, gap);
  }

  private reach(end: Address): void {
    const pages = this.memory.buffer.byteLength / PAGE_BYTES;
    const missing = Math.ceil(end / PAGE_BYTES) - pages;
    if (missing <= 0) return;
    try {
      this.memory.grow(Math.min(Math.max(missing, GROWTH_PAGES), this.maxPages - pages));
    } catch (cause) {
      throw outOfMemory(`the system would not give ${(end / 1e9).toFixed(1)} GB`, cause);
    }
  }
}

function outOfMemory(reason: string, cause?: unknown): MeshMserError {
  const advice = 'lower k or maxVertices, or dispose of shapes that are no longer needed';
  return new MeshMserError('out-of-memory', `out of memory: ${reason}; ${advice}`, { cause });
}
