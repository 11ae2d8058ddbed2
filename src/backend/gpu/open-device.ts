import { platform } from '#platform';
import type { AdapterInfo } from '../public-types.js';
import { refusal, unavailable } from './failures.js';

const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|basic render/i;

export function describeAdapter(info: GPUAdapterInfo | undefined): AdapterInfo {
  const name =
    info?.description || [info?.vendor, info?.architecture, info?.device].filter(Boolean).join(' ');
  return {
    name: name || 'unnamed adapter',
    software: info?.isFallbackAdapter === true || SOFTWARE_NAMES.test(name),
  };
}

/** Always asks for a new adapter, since one whose device was lost gives no other. */
export async function openDevice(allowSoftware: boolean): Promise<GPUDevice> {
  const access = await platform.openGpu(allowSoftware);
  if ('missing' in access) throw unavailable(access.missing);
  const { gpu } = access;
  const adapter =
    (await gpu.requestAdapter({ powerPreference: 'high-performance' })) ??
    (allowSoftware ? await gpu.requestAdapter({ forceFallbackAdapter: true }) : null);
  if (!adapter) {
    throw unavailable('no adapter was found; update the graphics driver and enable hardware acceleration');
  }
  const { name, software } = describeAdapter(adapter.info);
  if (software && !allowSoftware)
    throw unavailable(`the only adapter, ${name}, is software and slower than the CPU`);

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
