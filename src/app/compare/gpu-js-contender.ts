import type { WeightContender } from '../../index.js';
import { Connection } from '../workers/start-worker.js';
import type { GpuJsWeights } from './gpu-js.worker.js';

/** Loading gpu.js overwrites `globalThis.GPU`, which belongs to WebGPU, so it gets a worker of its own. */
export const gpuJsContender: WeightContender = {
  name: 'gpu.js',
  async prepare(input) {
    const worker = new Connection<GpuJsWeights>(
      new Worker(new URL('./gpu-js.worker.ts', import.meta.url), { type: 'module' }),
    );
    try {
      const adapter = await worker.call({}, (service) => service.prepare(input));
      const evaluate = () => worker.call({}, (service) => service.evaluate());
      return { adapter, evaluate, dispose: () => worker.dispose() };
    } catch (error) {
      worker.dispose();
      throw error;
    }
  },
};
