import { platform } from '#platform';
import type { AdapterInfo } from '../public-types.js';
import { refusal, unavailable } from './failures.js';

/** Windows' own software adapter may lack the fallback flag. Dawn joins words with dashes. */
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|basic.render|\b(warp|software)\b/i;

/** In Node, `device` is the model and `description` the driver. Browsers give a PCI number and the model, or neither. */
export function describeAdapter(info: Partial<GPUAdapterInfo> = {}): AdapterInfo {
  const { vendor, architecture, device, description, isFallbackAdapter } = info;
  const model = /^(0x)?[\da-f]*$/i.test(device ?? '') ? description : device?.replace(/-+$/, '');
  return {
    name: model || [vendor, architecture, device].filter(Boolean).join(' ') || 'unnamed adapter',
    software:
      isFallbackAdapter === true ||
      SOFTWARE_NAMES.test([vendor, architecture, device, description].join(' ')),
  };
}

export function softwareNote(info: GPUAdapterInfo | undefined): string | null {
  const { name, software } = describeAdapter(info);
  if (!software) return null;
  const driver = info?.description && info.description !== name ? ` (${info.description})` : '';
  return `${name}${driver} is a software adapter: its results are right, but its times say nothing about a GPU.`;
}

/** Always asks for a new adapter, since one whose device was lost gives no other. */
export async function openDevice(allowSoftware: boolean): Promise<GPUDevice> {
  const access = await platform.openGpu(allowSoftware);
  if ('missing' in access) throw unavailable(access.missing, access.isAbsent);
  const { gpu } = access;
  const adapter =
    (await gpu.requestAdapter({ powerPreference: 'high-performance' })) ??
    (allowSoftware ? await gpu.requestAdapter({ forceFallbackAdapter: true }) : null);
  if (!adapter) {
    throw unavailable('no adapter was found; update the graphics driver and enable hardware acceleration');
  }
  const { name, software } = describeAdapter(adapter.info);
  if (software && !allowSoftware)
    throw unavailable(`the only adapter, ${name}, is software and slower than the CPU`, true);

  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  try {
    return await adapter.requestDevice({
      label: 'mesh-mser',
      requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
      requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    });
  } catch (error) {
    throw refusal('open a device', error);
  }
}
