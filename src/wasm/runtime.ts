import { platform } from '#platform';
import type { Thread } from '../platform/types.js';
import { MeshMserError } from '../support/errors.js';
import { Arena } from './arena.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';
import type { Kernels } from './exports.js';
import { Heap } from './heap.js';
import { compile, createMemory, instantiate } from './loader.js';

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

/** Of a limited address space. */
const ADDRESS_SHARE = 1 / 2;
/** How long the memory and the threads of a runtime that was disposed of wait for the next one. */
const SPARE_MILLISECONDS = 2000;

interface Machine {
  kernels: Kernels;
  heap: Heap;
  workers: Thread[];
}

/** The garbage collector does not feel the weight of shared memories, so a loop of plain calls would pile them up. */
let spare: { machine: Machine; timer: ReturnType<typeof setTimeout> } | undefined;

function startMachine(threads: number): Machine {
  const { memory, maxPages } = createMemory(ADDRESS_SHARE);
  const heap = new Heap(memory, maxPages);
  const kernels = instantiate<Kernels>(moduleBase64, memory);
  kernels.configureThread(0, !('document' in globalThis));
  const module = compile(moduleBase64);
  const workers = Array.from({ length: threads - 1 }, (_, worker) =>
    platform.startThread(WORKER_SOURCE, { module, memory, index: worker + 1 }),
  );
  return { kernels, heap, workers };
}

function takeSpare(): Machine | undefined {
  clearTimeout(spare?.timer);
  const machine = spare?.machine;
  spare = undefined;
  return machine;
}

const stop = (machine: Machine | undefined) => machine?.workers.forEach((worker) => worker.stop());

function keepAsSpare(machine: Machine): void {
  stop(takeSpare());
  spare = { machine, timer: setTimeout(() => stop(takeSpare()), SPARE_MILLISECONDS) };
  // A browser's timer is a number, and keeps nothing alive.
  spare.timer.unref?.();
}

/** The WebAssembly kernels, their memory and their threads. Every call into them is synchronous. */
export class Runtime {
  /** Holders of memory that is only kept in case it is needed again. They end with the runtime. */
  readonly caches = new Set<{ dispose(): void }>();
  private disposed = false;

  private constructor(private readonly machine: Machine) {}

  /** `threads` counts the caller's. */
  static async create(threads: number): Promise<Runtime> {
    const machine = takeSpare();
    if (machine?.workers.length === threads - 1) return new Runtime(machine);
    stop(machine);
    return new Runtime(startMachine(threads));
  }

  get kernels(): Kernels {
    if (this.disposed) throw new MeshMserError('disposed', 'this back end was disposed of; create a new one');
    return this.machine.kernels;
  }

  get threads(): number {
    return this.machine.workers.length + 1;
  }

  get freeBytes(): number {
    return this.machine.heap.freeBytes;
  }

  /** Whether a limit of the system's leaves it less than WebAssembly's 4 GB. */
  get isLimited(): boolean {
    return this.machine.heap.isLimited;
  }

  /** An arena that the caller disposes of. */
  arena(): Arena {
    return new Arena(this.machine.heap);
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
    if (this.disposed) return;
    this.disposed = true;
    for (const cache of this.caches) cache.dispose();
    if (this.machine.heap.isEmpty) keepAsSpare(this.machine);
    else stop(this.machine);
  }
}
