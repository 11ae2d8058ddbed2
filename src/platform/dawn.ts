// WebGPU in Node, through the optional `webgpu` package.
import { existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { findSwiftShader } from './swiftshader.js';
import type { GpuAccess } from './types.js';

type Dawn = typeof import('webgpu');

/** Linux's value; Node does not name it. */
const RTLD_NODELETE = 0x1000;
const NO_GPU = 'this machine has no GPU';

/** Loading every Vulkan driver to learn that there is no GPU takes a quarter of a second, and they print complaints. */
function mayHaveGpu(): boolean {
  if (process.platform !== 'linux') return true;
  // NVIDIA's own driver, WSL and Arm's Mali need no render node.
  if (['/dev/nvidiactl', '/dev/dxg', '/dev/mali0'].some((node) => existsSync(node))) return true;
  try {
    return readdirSync('/dev/dri').some((name) => name.startsWith('renderD'));
  } catch {
    return false;
  }
}

async function loadDawn(): Promise<Dawn | { missing: string }> {
  try {
    return await import('webgpu');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_MODULE_NOT_FOUND') {
      return { missing: 'the optional package for the GPU is not installed; run "npm install webgpu"' };
    }
    return { missing: `the webgpu package does not load on this system (${message.split('\n')[0]})` };
  }
}

/** Dawn asks for libvulkan.so.1 by name, so one that is already loaded serves where the system has none. */
function preloadVulkanLoader(folder: string): void {
  try {
    process.dlopen(
      { exports: {} },
      join(folder, 'libvulkan.so.1'),
      constants.dlopen.RTLD_LAZY | RTLD_NODELETE,
    );
  } catch {
    // Node always objects that this is no add-on, but by then the library is in.
  }
}

/** Vulkan reads its variables during an instance's first search, which Dawn runs before `requestAdapter` returns. */
async function instanceWithAdapter(dawn: Dawn, driver?: string): Promise<GPU | null> {
  const variables = Object.entries({
    VK_ICD_FILENAMES: driver,
    // Without a desktop session, Mesa's layer for choosing a device only prints errors.
    NODEVICE_SELECT: process.env.XDG_RUNTIME_DIR ? undefined : '1',
  }).filter(([name, value]) => value && !process.env[name]);
  for (const [name, value] of variables) process.env[name] = value;
  const gpu = dawn.create([]);
  const adapter = gpu.requestAdapter();
  for (const [name] of variables) Reflect.deleteProperty(process.env, name);
  return (await adapter) && gpu;
}

export async function openDawn(allowSoftware: boolean): Promise<GpuAccess> {
  const chosenDriver = process.env.VK_DRIVER_FILES || process.env.VK_ICD_FILENAMES;
  const hasHardware = mayHaveGpu();
  if (!hasHardware && !allowSoftware) return { missing: NO_GPU };
  const dawn = await loadDawn();
  if ('missing' in dawn) return dawn;

  const swiftShader = allowSoftware ? findSwiftShader() : undefined;
  let gpu = hasHardware || chosenDriver || !swiftShader ? await instanceWithAdapter(dawn) : null;
  if (!gpu && swiftShader) {
    preloadVulkanLoader(dirname(swiftShader));
    gpu = await instanceWithAdapter(dawn, chosenDriver ? undefined : swiftShader);
  }
  if (gpu) return { gpu };
  if (chosenDriver)
    return {
      missing: `the Vulkan driver ${chosenDriver} gives no adapter; unset VK_ICD_FILENAMES and VK_DRIVER_FILES`,
    };
  if (hasHardware)
    return { missing: 'no adapter was found; install or update the graphics driver (on Linux, with Vulkan)' };
  return {
    missing: `${NO_GPU}; install Chrome or Chromium to get a software adapter, or use the cpu back end`,
  };
}
