import { MeshMserError, type WeightContender } from '../../index.js';
import { connect } from '../workers/start-worker.js';
import type { GpuJsWeights } from './gpu-js.worker.js';

/** Loading gpu.js overwrites `globalThis.GPU`, which belongs to WebGPU, so it gets a worker of its own. */
export const gpuJsContender: WeightContender = {
  name: 'gpu.js',
  async prepare(input) {
    const worker = connect<GpuJsWeights>(
      new Worker(new URL('./gpu-js.worker.ts', import.meta.url), { type: 'module' }),
    );
    async function explain(error: unknown): Promise<never> {
      const lost = await worker.call({}, (service) => service.isLost());
      throw lost
        ? new MeshMserError('device-lost', 'The GPU was reset, and WebGL2 lost its context.')
        : error;
    }
    try {
      const adapter = await worker.call({}, (service) => service.prepare(input)).catch(explain);
      const evaluate = () => worker.call({}, (service) => service.evaluate()).catch(explain);
      return { adapter, evaluate, dispose: () => worker.dispose() };
    } catch (error) {
      worker.dispose();
      throw error;
    }
  },
};
