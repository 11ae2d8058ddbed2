import { afterAll, beforeAll, vi } from 'vitest';
import { platform } from '#platform';
import { createGpuBackend } from '../../src/backend/gpu/gpu-backend.js';
import { Runtime } from '../../src/wasm/runtime.js';

/** Small enough that a few thousand rows need several chunks of everything, and that dispatches are folded. */
export const TINY_LIMITS = {
  maxBufferSize: 2 ** 18,
  maxStorageBufferBindingSize: 2 ** 18,
  maxComputeWorkgroupsPerDimension: 13,
};

export function openBackend(options = {}) {
  return createGpuBackend({ allowSoftware: true, createRuntime: () => Runtime.create(1), ...options });
}

/** Until the mocks are restored, `auto` takes this machine's adapter, software too. `prepare` sees each new device. */
export async function passOffAsHardware(prepare = (device) => device) {
  const { gpu } = await platform.openGpu(true);
  const info = { device: 'test-gpu' };
  async function requestAdapter() {
    const adapter = await gpu.requestAdapter();
    async function requestDevice(descriptor) {
      const device = await adapter.requestDevice(descriptor);
      prepare(Object.defineProperty(device, 'adapterInfo', { value: info }));
      return device;
    }
    return { info, limits: adapter.limits, features: adapter.features, requestDevice };
  }
  vi.spyOn(platform, 'openGpu').mockResolvedValue({ gpu: { requestAdapter } });
}

/** One back end for the enclosing suite, as `holder.backend`. */
export function suiteBackend(options) {
  const holder = {};
  beforeAll(async () => {
    holder.backend = await openBackend(options);
  });
  afterAll(() => holder.backend?.dispose());
  return holder;
}

/** The largest difference, as a share of the largest expected value. NaN if there is any. */
export function relativeError(actual, expected) {
  if (actual.length !== expected.length) return NaN;
  let [error, largest] = [0, 1e-30];
  for (let i = 0; i < expected.length; i++) {
    error = Math.max(error, Math.abs(actual[i] - expected[i]));
    largest = Math.max(largest, Math.abs(expected[i]));
  }
  return error / largest;
}

export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
