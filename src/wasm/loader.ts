// The one place that turns an inlined module into running code, and that asks for WebAssembly memory.
import { platform } from '#platform';
import { MeshMserError } from '../support/errors.js';

export const PAGE_BYTES = 65536;
export const MAX_PAGES = 65536;
/** The first page holds a module's constants, and the threads' shared words. */
export const FIRST_ADDRESS = PAGE_BYTES;

const modules = new Map<string, WebAssembly.Module>();

/** Each module is compiled once, so that later instances start with the code that earlier ones have warmed up. */
export function compile(base64: string): WebAssembly.Module {
  let module = modules.get(base64);
  if (!module) {
    const binary = atob(base64);
    const bytes = new Uint8Array(binary.length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
    modules.set(base64, (module = new WebAssembly.Module(bytes)));
  }
  return module;
}

export function instantiate<Kernels>(base64: string, memory: WebAssembly.Memory): Kernels {
  return new WebAssembly.Instance(compile(base64), { env: { memory } }).exports as Kernels;
}

/**
 * A shared memory takes the addresses for its largest size at once. Where the system limits them, it gets `share` of
 * those that are left.
 */
export function createMemory(share: number): { memory: WebAssembly.Memory; maxPages: number } {
  const addresses = platform.freeAddressBytes?.() ?? Infinity;
  const maxPages = Math.max(1, Math.min(MAX_PAGES, Math.floor((share * addresses) / PAGE_BYTES)));
  try {
    return { memory: new WebAssembly.Memory({ initial: 1, maximum: maxPages, shared: true }), maxPages };
  } catch (cause) {
    const remedy =
      addresses < Infinity
        ? 'raise the limit on virtual memory (ulimit -v), or start Node with --disable-wasm-trap-handler'
        : 'dispose of shapes and back ends that are no longer needed, or use fewer workers';
    throw new MeshMserError('out-of-memory', `out of memory: WebAssembly was given no addresses; ${remedy}`, {
      cause,
    });
  }
}
