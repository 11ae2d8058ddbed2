import { platform } from '#platform';
import type { Thread } from '../platform/types.js';
import { MeshMserError } from '../support/errors.js';
import { Arena } from './arena.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';
import type { Kernels } from './exports.js';
import { GROWTH_PAGES, Heap, MAX_PAGES } from './heap.js';

/** Runs on each worker. It is text, so that no bundler has to know about it. */
const WORKER_SOURCE = `({ module, memory, index }) => {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  exports.configureThread(index, true);
  try {
    for (;;) exports.serve();
  } finally {
    exports.reportFailure();
  }
}`;

/** The WebAssembly kernels, their memory and their threads. Every call into them is synchronous. */
export class Runtime {
  private disposed = false;

  private constructor(
    private readonly exports: Kernels,
    private readonly heap: Heap,
    private readonly workers: Thread[],
  ) {}

  /** `threads` counts the caller's. */
  static async create(threads: number): Promise<Runtime> {
    const module = await WebAssembly.compile(decodeBase64(moduleBase64));
    const memory = new WebAssembly.Memory({ initial: GROWTH_PAGES, maximum: MAX_PAGES, shared: true });
    const instance = await WebAssembly.instantiate(module, { env: { memory } });
    const kernels = instance.exports as unknown as Kernels;
    kernels.configureThread(0, !('document' in globalThis));
    const workers = Array.from({ length: threads - 1 }, (_, worker) =>
      platform.startThread(WORKER_SOURCE, { module, memory, index: worker + 1 }),
    );
    return new Runtime(kernels, new Heap(memory), workers);
  }

  get kernels(): Kernels {
    if (this.disposed) throw new MeshMserError('disposed', 'this back end was disposed of; create a new one');
    return this.exports;
  }

  get threads(): number {
    return this.workers.length + 1;
  }

  get freeBytes(): number {
    return this.heap.freeBytes;
  }

  /** An arena that the caller disposes of. */
  arena(): Arena {
    return new Arena(this.heap);
  }

  /** Lends an arena for the length of a synchronous call. */
  withScratch<T>(use: (scratch: Arena) => T): T {
    const scratch = this.arena();
    try {
      return use(scratch);
    } finally {
      scratch.dispose();
    }
  }

  /** Builds an object that owns an arena, and frees the arena if that fails. */
  withOwnArena<T>(build: (arena: Arena) => T): T {
    const arena = this.arena();
    try {
      return build(arena);
    } catch (error) {
      arena.dispose();
      throw error;
    }
  }

  dispose(): void {
    this.disposed = true;
    for (const worker of this.workers) worker.stop();
  }
}

function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
