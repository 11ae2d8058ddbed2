// What `auto` does with adapters of each kind, and with a device that refuses something in mid-run.
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { passOffAsHardware } from '../../bench/support/simulated-gpu.js';
import { describeAdapter } from '../../src/backend/gpu/open-device.js';
import { createBackendFor } from '../../src/backend/create-backend.js';
import { DeviceEngine } from '../../src/backend/gpu/engine.js';
import { analyze, createBackend, detect } from '../../src/index.js';
import { cpuQuota } from '../../src/platform/cpu-quota.js';
import { starfish } from '../shape/support.js';

const mesh = starfish(3);
const essence = ({ backend, regions, labels }) => ({ backend, regions, labels });
const onCpu = essence(await detect(mesh, { backend: 'cpu', threads: 1 }));

function refuseShader(name) {
  return (device) => {
    const compile = device.createComputePipelineAsync.bind(device);
    device.createComputePipelineAsync = (descriptor) =>
      descriptor.label === name ? Promise.reject(new Error('X3663; no')) : compile(descriptor);
  };
}

const disguise = async (prepare) => onTestFinished(await passOffAsHardware(prepare));

describe('a GPU that refuses', () => {
  it.each(['cholesky', 'dirichletEnergy', 'kernelSums'])(
    "the shader %s gives the CPU's result",
    async (name) => {
      await disguise(refuseShader(name));
      const backend = await createBackend({ threads: 1 });
      const together = await Promise.all([detect(mesh, { backend }), detect(mesh, { backend })]);
      const results = [...together, await detect(mesh, { backend })];
      backend.dispose();
      expect(results.map(essence)).toEqual([onCpu, onCpu, onCpu]);
      expect(results.flatMap(({ warnings }) => warnings)).toEqual([
        `The GPU refused to compile ${name} (X3663; no), so the CPU does the work.`,
      ]);
    },
  );

  it('is an error where the GPU was asked for by name', async () => {
    await disguise(refuseShader('cholesky'));
    await expect(detect(mesh, { backend: 'gpu' })).rejects.toMatchObject({ code: 'gpu-unavailable' });
  });

  it('all work once it is lost leaves a shape its spectrum', async () => {
    let device;
    await disguise((opened) => (device = opened));
    const backend = await createBackend({ threads: 1 });
    const shape = await analyze(mesh, { backend });
    const { length } = shape.eigenvalues;
    expect(shape.backend.kind).toBe('gpu');
    device.destroy();
    expect(essence(await shape.detect())).toEqual(onCpu);
    expect(shape.eigenvalues).toHaveLength(length);
    expect(shape.warnings).toEqual([expect.stringMatching(/device was lost.*so the CPU does the work/)]);
    backend.dispose();
  });

  it('memory to one mesh still gets the next', async () => {
    let device;
    await disguise((opened) => (device = opened));
    const backend = await createBackend({ threads: 1 });
    const popErrorScope = device.popErrorScope.bind(device);
    vi.spyOn(device, 'popErrorScope').mockImplementationOnce(() =>
      popErrorScope().then(() => ({ message: 'no room' })),
    );
    const [first, second] = [await detect(mesh, { backend }), await detect(mesh, { backend })];
    backend.dispose();
    expect(essence(first)).toEqual(onCpu);
    expect(first.warnings).toEqual(['The GPU ran out of memory, so the CPU does this mesh.']);
    expect(second).toMatchObject({ backend: 'gpu', warnings: [] });
  });
});

describe('for one job, auto', () => {
  it('opens no device for a small mesh', async () => {
    const opened = vi.fn();
    await disguise(opened);
    expect(essence(await detect(mesh))).toEqual(onCpu);
    expect(opened).not.toHaveBeenCalled();
  });

  it.each([
    [500, 'gpu'],
    [5, 'cpu'],
  ])('gives a large one with a device of %i GFLOP/s to the %s', async (rate, kind) => {
    await disguise();
    const measure = vi.spyOn(DeviceEngine.prototype, 'measure').mockResolvedValue(rate);
    const backend = await createBackendFor(50_000 * 200, { threads: 2 }).finally(() => measure.mockRestore());
    backend.dispose();
    expect(backend.kind).toBe(kind);
  });
});

it.each([
  [
    { vendor: 'nvidia', device: 'nvidia-geforce-rtx-4070', description: 'D3D12 driver 32.0' },
    'nvidia-geforce-rtx-4070',
    false,
  ],
  [{ vendor: 'apple', architecture: 'metal-3', device: '', description: '' }, 'apple metal-3', false],
  [{ vendor: 'intel', device: '0x46a6', description: 'Intel Iris Xe' }, 'Intel Iris Xe', false],
  [{ vendor: 'microsoft', architecture: 'warp' }, 'microsoft warp', true],
  [{ device: 'microsoft-basic-render-driver', description: 'D3D12' }, 'microsoft-basic-render-driver', true],
  [{ device: 'llvmpipe-256-bits-' }, 'llvmpipe-256-bits', true],
  [undefined, 'unnamed adapter', false],
])('names the adapter %j', (info, name, software) => {
  expect(describeAdapter(info)).toEqual({ name, software });
});

it.each([
  ['0::/', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['0::/', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['0::/jobs/7', { 'jobs/7/cpu.max': '800000 100000', 'jobs/cpu.max': '200000 100000' }, 2],
  [
    '3:cpuset:/\n2:cpu,cpuacct:/docker/a',
    { 'cpu/cpu.cfs_quota_us': '300000\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    3,
  ],
  ['2:cpu:/', { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' }, Infinity],
  ['', {}, Infinity],
])('reads the CPU quota of the groups %j', (groups, files, cores) => {
  const read = (path) =>
    path === '/proc/self/cgroup' ? groups : (files[path.replace(/^\/sys\/fs\/cgroup\/+/, '')] ?? '');
  expect(cpuQuota(read)).toBe(cores);
});
