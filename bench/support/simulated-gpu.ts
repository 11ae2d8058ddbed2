// GPUs for a machine that has none. The simulated one computes nothing: the whole back end runs against it, and each
// read-back gives what the CPU recorded for that mesh, after the cost model's delay. Its figures are simulated ones.
import { setTimeout as sleep } from 'node:timers/promises';
import { platform } from '#platform';
import { asComputeBackend } from '../../src/backend/create-backend.js';
import { DeviceEngine } from '../../src/backend/gpu/engine.js';
import { GPU_CHECK_BUDGET } from '../../src/backend/gpu/gpu-backend.js';
import type { ComputeBackend, Eigenbasis, KrylovSpace, Reals } from '../../src/backend/types.js';
import { addWork, noWork } from '../../src/backend/work.js';
import { analyze, createBackend, type MeshInput, type Options, type Shape } from '../../src/index.js';
import { bytesOf } from '../../src/support/arrays.js';
import { busyMilliseconds, MILLISECONDS_PER, type ModelledGpu } from './cost-model.js';

/** Read-backs, by what led to them. Plain data, which `v8.serialize` can store. */
export type Tape = Map<string, Reals>;

/** What Dawn takes of the host's thread for a dispatch whose bind group is kept. */
const HOST_MILLISECONDS_PER_DISPATCH = 0.004;

const RING_BYTES = 2 ** 24;

function hashOf(...arrays: ArrayBufferView[]): number {
  let hash = 0;
  for (const array of arrays) {
    const bytes = bytesOf(array).subarray(0, 4096);
    for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  }
  return hash;
}

type Tap = <Values extends Reals>(key: string, reading: Promise<Values>) => Promise<Values>;

function tapEigenbasis(basis: Eigenbasis, key: string, tap: Tap): Eigenbasis {
  return {
    vertexCount: basis.vertexCount,
    count: basis.count,
    work: basis.work,
    dirichletEnergies: (terms) => tap(`${key} energies`, basis.dirichletEnergies(terms)),
    evaluate(request) {
      const { edges, term, table, finish } = request;
      return tap(`${key} ${edges?.length} ${term} ${finish.kind} ${hashOf(table)}`, basis.evaluate(request));
    },
    read: () => tap(`${key} vectors`, basis.read()),
    dispose: () => basis.dispose(),
  };
}

function tapSpace(space: KrylovSpace, history: string, tap: Tap): KrylovSpace {
  return {
    randomize: space.randomize.bind(space),
    applyOperator: space.applyOperator.bind(space),
    orthonormalize: space.orthonormalize.bind(space),
    restart: space.restart.bind(space),
    keepPace: space.keepPace?.bind(space),
    readRecords: (count) => tap((history += ` ${count}`), space.readRecords(count)),
    finish: async (...args) => tapEigenbasis(await space.finish(...args), `${history} ${args[2]}`, tap),
    dispose: () => space.dispose(),
  };
}

/** Runs the meshes on the CPU as a GPU would be asked to. That holds up to 64 eigenpairs, while the blocks are as wide. */
export async function recordTape(
  meshes: Iterable<MeshInput> | AsyncIterable<MeshInput>,
  options: Options = {},
  use: (shape: Shape) => Promise<unknown> = (shape) => shape.detect(),
): Promise<Tape> {
  const tape: Tape = new Map();
  const tap: Tap = async (key, reading) => {
    tape.set(key, (await reading).slice());
    return reading;
  };
  const cpu = asComputeBackend(await createBackend({ backend: 'cpu', threads: options.threads }));
  const backend: ComputeBackend = {
    ...cpu,
    checkBudget: GPU_CHECK_BUDGET,
    async createKrylovSpace(operator, width, capacity) {
      const key = `${hashOf(operator.rootMass, operator.panels)} ${width} ${capacity}`;
      return tapSpace(await cpu.createKrylovSpace(operator, width, capacity), key, tap);
    },
    loadEigenbasis: async (...args) =>
      tapEigenbasis(await cpu.loadEigenbasis(...args), `${hashOf(args[2])}`, tap),
  };
  try {
    for await (const mesh of meshes) {
      const shape = await analyze(mesh, { ...options, backend });
      await use(shape).finally(() => shape.dispose());
    }
  } finally {
    cpu.dispose();
  }
  return tape;
}

/** Takes every call of the back end, and keeps only the time. `engines` are the ones whose counters it goes by. */
function simulatedDevice(gpu: ModelledGpu, engines: WeakMap<object, DeviceEngine>) {
  const nothing = () => undefined;
  const thing = () => ({});
  let [billed, busyUntil] = [noWork(), 0];
  const ring = new Uint8Array(RING_BYTES);
  let written = 0;
  const done = () => sleep(Math.max(0, busyUntil - performance.now()) + MILLISECONDS_PER.readBack);
  const pass = {
    setPipeline: nothing,
    setBindGroup: nothing,
    end: nothing,
    dispatchWorkgroups() {
      for (const end = performance.now() + HOST_MILLISECONDS_PER_DISPATCH; performance.now() < end;);
    },
  };
  const device = {
    adapterInfo: { device: `simulated ${gpu} GPU` },
    features: new Set(),
    limits: {
      maxBufferSize: 2 ** 31,
      maxStorageBufferBindingSize: 2 ** 31,
      maxComputeWorkgroupsPerDimension: 65535,
    },
    lost: new Promise(nothing),
    createBuffer: (descriptor: object) => ({
      ...descriptor,
      mapAsync: done,
      getMappedRange: (_: number, bytes: number) => new ArrayBuffer(bytes),
      unmap: nothing,
      destroy: nothing,
    }),
    createShaderModule: thing,
    createBindGroupLayout: thing,
    createPipelineLayout: thing,
    createBindGroup: thing,
    createComputePipelineAsync: async () => ({}),
    createCommandEncoder: () => ({
      beginComputePass: () => pass,
      copyBufferToBuffer: nothing,
      finish: thing,
    }),
    pushErrorScope: nothing,
    popErrorScope: async () => null,
    destroy: nothing,
    queue: {
      // A real one copies the data too, into a ring of its own.
      writeBuffer(_: unknown, __: number, data: Uint8Array | ArrayBuffer) {
        if (!ArrayBuffer.isView(data)) return;
        if (written + data.length > ring.length) written = 0;
        ring.set(data, written);
        written += data.length;
      },
      submit() {
        const work = { ...(engines.get(device)?.work ?? billed) };
        busyUntil = Math.max(busyUntil, performance.now()) + busyMilliseconds(addWork(work, billed, -1), gpu);
        billed = work;
      },
      onSubmittedWorkDone: done,
    },
  };
  return device;
}

function offer(adapter: () => Promise<object>): () => void {
  const { openGpu } = platform;
  platform.openGpu = async () => ({ gpu: { requestAdapter: adapter } as unknown as GPU });
  return () => (platform.openGpu = openGpu);
}

/** Until the result is called, `createBackend` in this thread finds the simulated GPU. It compiles shaders in no time. */
export function installSimulatedGpu(tape: Tape, gpu: ModelledGpu = 'discrete'): () => void {
  const engines = new WeakMap<object, DeviceEngine>();
  const tap: Tap = async (key, reading) => {
    await reading;
    const values = tape.get(key);
    if (!values) throw new Error(`The simulated GPU has no recording of "${key}".`);
    return values.slice() as Awaited<typeof reading>;
  };
  const methods = DeviceEngine.prototype;
  const { createKrylovSpace, loadEigenbasis, measure } = methods;
  const watched = (engine: DeviceEngine) => (engines.set(engine.context.device, engine), engine);
  methods.createKrylovSpace = async function (plan, width, capacity) {
    const key = `${hashOf(plan.rootMass, plan.chunks[0].panels)} ${width} ${capacity}`;
    return tapSpace(await createKrylovSpace.call(watched(this), plan, width, capacity), key, tap);
  };
  methods.loadEigenbasis = async function (...args) {
    return tapEigenbasis(await loadEigenbasis.apply(watched(this), args), `${hashOf(args[2])}`, tap);
  };
  methods.measure = function () {
    return measure.call(watched(this));
  };
  const withdraw = offer(async () => {
    const device = simulatedDevice(gpu, engines);
    return { ...device, info: device.adapterInfo, requestDevice: async () => device };
  });
  return () => {
    withdraw();
    Object.assign(methods, { createKrylovSpace, loadEigenbasis, measure });
  };
}

/** Until the result is called, `auto` takes this machine's adapter, a software one too. `prepare` sees each new device. */
export async function passOffAsHardware(prepare?: (device: GPUDevice) => void): Promise<() => void> {
  const access = await platform.openGpu(true);
  if ('missing' in access) throw new Error(access.missing);
  const info = { device: 'disguised adapter' };
  return offer(async () => {
    const adapter = await access.gpu.requestAdapter();
    if (!adapter) throw new Error('There is no adapter.');
    async function requestDevice(descriptor: GPUDeviceDescriptor) {
      const device = Object.defineProperty(await adapter?.requestDevice(descriptor), 'adapterInfo', {
        value: info,
      });
      if (device) prepare?.(device);
      return device;
    }
    return { info, limits: adapter.limits, features: adapter.features, requestDevice };
  });
}
