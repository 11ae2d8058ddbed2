import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { cpuQuota } from './cpu-quota.js';
import type { Platform } from './types.js';

let threads: number | undefined;

export const platform: Platform = {
  sharesMemory: () => true,
  availableThreads: () => (threads ??= Math.min(availableParallelism(), Math.ceil(cpuQuota()))),

  startThread(source, message) {
    const script = `(${source})(require('node:worker_threads').workerData);`;
    // The parent's flags, such as --input-type=module, must not apply to this script.
    const worker = new Worker(script, { eval: true, workerData: message, execArgv: [] });
    worker.unref();
    return { stop: () => void worker.terminate() };
  },

  inflate(packed, maxOutputLength) {
    const chunkSize = Math.min(4 * packed.length + 1024, 1 << 26);
    return process.getBuiltinModule('node:zlib').unzipSync(packed, { maxOutputLength, chunkSize });
  },

  openGpu: async (allowSoftware) => (await import('./dawn.js')).openDawn(allowSoftware),
};
