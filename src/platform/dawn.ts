// WebGPU in Node, through the optional `webgpu` package.
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { findSwiftShader } from './swiftshader.js';
import type { GpuAccess } from './types.js';

type Dawn = typeof import('webgpu');

/** Linux's value; Node does not name it. */
const RTLD_NODELETE = 0x1000;
/** Left to clear workgroup memory itself, SwiftShader compiles a store per word: five times as long for the solve. */
const SHADERS_CLEAR_MEMORY = 'disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension';
const NO_GPU = 'this machine has no GPU';

/** Never let go: Dawn aborts the process if an instance is collected while it still polls. */
const instances: { gpu: GPU; driver: string | undefined; works: boolean }[] = [];

const driverOfUser = () => process.env.VK_DRIVER_FILES || process.env.VK_ICD_FILENAMES || undefined;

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

function isDawnInstalled(): boolean {
  try {
    return Boolean(createRequire(import.meta.url).resolve('webgpu'));
  } catch {
    return false;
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
  const used = driverOfUser() ?? driver;
  const known = instances.find((instance) => instance.works && instance.driver === used);
  if (known) return known.gpu;
  const variables = Object.entries({
    VK_ICD_FILENAMES: driver,
    // Without a desktop session, Mesa's layer for choosing a device only prints errors.
    NODEVICE_SELECT: process.env.XDG_RUNTIME_DIR ? undefined : '1',
  }).filter(([name, value]) => value && !process.env[name]);
  for (const [name, value] of variables) process.env[name] = value;
  const gpu = dawn.create(used?.includes('swiftshader') ? [SHADERS_CLEAR_MEMORY] : []);
  const adapter = gpu.requestAdapter();
  for (const [name] of variables) Reflect.deleteProperty(process.env, name);
  const works = (await adapter) !== null;
  instances.push({ gpu, driver: used, works });
  return works ? gpu : null;
}

function whyNoAdapter(chosenDriver: string | undefined, swiftShader: string | undefined): string {
  if (chosenDriver)
    return `the Vulkan driver ${chosenDriver} gives no adapter; unset VK_ICD_FILENAMES and VK_DRIVER_FILES`;
  if (mayHaveGpu())
    return 'no adapter was found; install or update the graphics driver (on Linux, with Vulkan)';
  // A worker's process.env is a copy, which Vulkan does not see.
  if (swiftShader && !isMainThread)
    return `${NO_GPU}; for a worker, start Node with VK_ICD_FILENAMES=${swiftShader}`;
  return `${NO_GPU}; install Chrome or Chromium to get a software adapter, or use the cpu back end`;
}

export async function openDawn(allowSoftware: boolean): Promise<GpuAccess> {
  const hasHardware = mayHaveGpu();
  if (!hasHardware && !allowSoftware) return { missing: NO_GPU, isAbsent: true };
  if (!isDawnInstalled()) {
    return { missing: 'the optional package for the GPU is not installed; run "npm install webgpu"' };
  }
  const dawn = await import('webgpu').catch((error: Error) => error.message.split('\n')[0]);
  if (typeof dawn === 'string')
    return { missing: `the webgpu package does not load on this system (${dawn})` };

  const chosenDriver = driverOfUser();
  const swiftShader = allowSoftware ? findSwiftShader() : undefined;
  let gpu = hasHardware || chosenDriver || !swiftShader ? await instanceWithAdapter(dawn) : null;
  if (!gpu && swiftShader) {
    preloadVulkanLoader(dirname(swiftShader));
    gpu = await instanceWithAdapter(dawn, chosenDriver ? undefined : swiftShader);
  }
  return gpu ? { gpu } : { missing: whyNoAdapter(chosenDriver, swiftShader) };
}
