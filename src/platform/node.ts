import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { cpuQuota } from './cpu-quota.js';
import type { Platform } from './types.js';

/** What a thread that works on meshes needs of a limited address space. V8 ends the process if it gets too little. */
const THREAD_ADDRESS_BYTES = 4e9;

let threads: number | undefined;

/** Under `ulimit -v`. Only Linux enforces it. */
function freeAddressBytes(): number {
  const numberIn = (file: string, pattern: RegExp) =>
    Number(pattern.exec(readFileSync(`/proc/self/${file}`, 'latin1'))?.[1]);
  try {
    const limit = numberIn('limits', /^Max address space +(\d+)/m);
    return limit > 0 ? limit - 1024 * numberIn('status', /^VmSize:\s+(\d+)/m) : Infinity;
  } catch {
    return Infinity;
  }
}

export const platform: Platform = {
  sharesMemory: () => true,
  availableThreads: () =>
    (threads ??= Math.min(
      availableParallelism(),
      Math.ceil(cpuQuota()),
      Math.max(1, Math.floor(freeAddressBytes() / THREAD_ADDRESS_BYTES)),
    )),
  freeAddressBytes,

  startThread(source, message) {
    const script = `(${source})(require('node:worker_threads').workerData);`;
    // The parent's flags, such as --input-type=module, must not apply to this script.
    const worker = new Worker(script, {
      eval: true,
      workerData: message,
      execArgv: [],
      resourceLimits: { codeRangeSizeMb: 16 },
    });
    worker.unref();
    return { stop: () => void worker.terminate() };
  },

  inflate(packed, maxOutputLength) {
    const chunkSize = Math.min(4 * packed.length + 1024, 1 << 26);
    return process.getBuiltinModule('node:zlib').unzipSync(packed, { maxOutputLength, chunkSize });
  },

  openGpu: async (allowSoftware) => (await import('./dawn.js')).openDawn(allowSoftware),
};
