/** A running thread. It never keeps the process alive. */
export interface Thread {
  stop(): void;
}

/** A way to reach WebGPU, or the reason that there is none and what to do about it. With `isAbsent`, nothing can be done. */
export type GpuAccess = { gpu: GPU } | { missing: string; isAbsent?: boolean };

/** What differs between Node and browsers. `#platform` resolves to the one that fits. */
export interface Platform {
  /** Whether threads can share WebAssembly memory. On a page, that takes cross-origin isolation. */
  sharesMemory(): boolean;
  availableThreads(): number;
  /** How many more bytes of addresses the process may take, where the system can limit them. */
  freeAddressBytes?(): number;
  /** Calls the function whose source text is `source` with `message`, on a new thread. */
  startThread(source: string, message: unknown): Thread;
  /** Unpacks gzip or zlib, where that is several times faster than a script is in a new process. */
  inflate?(packed: Uint8Array, mostBytes: number): Uint8Array;
  /** With `allowSoftware`, also looks for a software adapter where the system has no other. */
  openGpu(allowSoftware: boolean): Promise<GpuAccess>;
}
