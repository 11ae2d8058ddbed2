import { afterAll, beforeAll } from 'vitest';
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
