// In a new process, JavaScript spends most of a read waiting for its JIT. WebAssembly is fast from the first row.
import { createMemory, instantiate } from '../wasm/loader.js';
import kernelBase64 from './assembly/kernel.ts?assemblyscript';

/** Addresses are byte offsets in the kernel's memory, and `lead` is a character code, or 0. */
export interface Kernel {
  readPoints(text: number, out: number, most: number, lead: number): number;
  readTriangles(
    text: number,
    out: number,
    most: number,
    lead: number,
    base: number,
    vertexCount: number,
  ): number;
  readFacets(text: number, out: number, most: number): number;
  rowsEnd(): number;
  interleave(columns: number, count: number, out: number): void;
  toIndices(values: number, count: number, out: number, base: number, vertexCount: number): number;
}

// Data passes through in pieces. The memory has an input and an output area, each for so many rows of three doubles.
export const PIECE_ROWS = 4000;
export const INPUT = 64;
export const OUTPUT = INPUT + 24 * PIECE_ROWS;
const PAGES = 3;
const ADDRESS_SHARE = 1 / 100;

/** Made on first use. Its users are synchronous, and it keeps nothing from one to the next. */
let instance: { kernel: Kernel; memory: ArrayBuffer } | undefined;

export function openKernel(): NonNullable<typeof instance> {
  if (instance) return instance;
  const { memory } = createMemory(ADDRESS_SHARE);
  memory.grow(PAGES - 1);
  return (instance = { kernel: instantiate<Kernel>(kernelBase64, memory), memory: memory.buffer });
}
