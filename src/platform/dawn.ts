import type { GpuAccess } from './types.js';

/** WebGPU in Node, through the optional `webgpu` package. */
export async function openDawn(allowSoftware: boolean): Promise<GpuAccess> {
  void allowSoftware;
  try {
    const { create } = await import('webgpu');
    return { gpu: create([]) };
  } catch {
    return { missing: 'the optional package for the GPU is not installed; run "npm install webgpu"' };
  }
}
