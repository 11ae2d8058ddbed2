import type { Platform } from './types.js';

export const platform: Platform = {
  sharesMemory: () => globalThis.crossOriginIsolated,
  availableThreads: () => navigator.hardwareConcurrency,

  startThread(source, message) {
    const script = `onmessage = ({ data }) => (${source})(data);`;
    const url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
    const worker = new Worker(url);
    worker.postMessage(message);
    return {
      stop() {
        worker.terminate();
        URL.revokeObjectURL(url);
      },
    };
  },

  async openGpu() {
    if (navigator.gpu) return { gpu: navigator.gpu };
    return { missing: 'this browser offers no WebGPU here; use a current Chrome, on https or localhost' };
  },
};
