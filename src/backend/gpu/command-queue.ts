import { bytesOf } from '../../support/arrays.js';
import type { Work } from '../public-types.js';
import { PassTimer } from './pass-timer.js';
import type { Kernel } from './pipeline-cache.js';
import { PARAMETER_WINDOW } from './shaders.js';
import { USAGE } from './usage.js';

/** The largest alignment that a device may ask of an offset into a binding. */
export const OFFSET_ALIGNMENT = 256;
const MOST_DISPATCHES = 128;
// Windows resets a GPU that is busy for about two seconds. These take a tenth of a second on a slow integrated one.
export const MOST_FLOPS = 1e10;
const MOST_BYTES = 1e9;
const UPLOAD_BYTES = 4 * 2 ** 20;
/** Making a bind group takes several times as long as the rest of a dispatch. */
const KEPT_BIND_GROUPS = 2048;

/** The part of a buffer from `offset` on, in bytes. */
export interface Region {
  buffer: GPUBuffer;
  offset: number;
}

export interface Dispatch {
  workgroups: number;
  /** By their names in the shader, as are the buffers. */
  parameters: Partial<Record<string, number>>;
  buffers: Partial<Record<string, GPUBuffer | Region>>;
  flops: number;
  bytes: number;
  /** Those of `Work.criticalPath`, in its slowest workgroup. */
  steps: number;
  /** The lanes that have work, on average over those steps. */
  invocations: number;
  /** Counts its share too. */
  account?: Work;
}

/** The doubles of a Float64Array arrive as f32. */
export interface Upload {
  place: GPUBuffer | Region;
  data: ArrayBufferView;
}

export interface Copy {
  from: GPUBuffer;
  fromOffset?: number;
  to: GPUBuffer;
  toOffset?: number;
  bytes: number;
}

function named<Value>(values: Partial<Record<string, Value>>, name: string, kernel: Kernel): Value {
  const value = values[name];
  if (value === undefined) throw new Error(`The shader ${kernel.name} needs ${name}.`);
  return value;
}

export const regionOf = (place: GPUBuffer | Region): Region =>
  'offset' in place ? place : { buffer: place, offset: 0 };

/**
 * Gathers dispatches into short submits of one compute pass each, and counts the work. Everything runs in the order
 * of the calls, so all the solves on a device can share one queue and one pool of buffers.
 */
export class CommandQueue {
  private pending: [Kernel, Dispatch[]][] = [];
  private pendingFlops = 0;
  private pendingBytes = 0;
  private readonly parameters: GPUBuffer;
  private readonly values = new DataView(new ArrayBuffer(MOST_DISPATCHES * PARAMETER_WINDOW));
  private readonly scratch = new ArrayBuffer(UPLOAD_BYTES);
  private readonly timer: PassTimer | null;
  /** The dispatches of each account since the device's clock was last read. */
  private untimed = new Map<Work | undefined, number>();
  private answers: Promise<unknown> = Promise.resolve();
  private readonly bindGroups = new Map<string, GPUBindGroup>();
  private readonly ids = new WeakMap<object, number>();
  private lastId = 0;

  constructor(
    private readonly device: GPUDevice,
    private readonly workgroupsPerDimension: number,
    private readonly work: Work,
    private readonly onError: (error: GPUError, filter: GPUErrorFilter) => void,
  ) {
    this.parameters = device.createBuffer({ size: this.values.byteLength, usage: USAGE.parameters });
    this.timer = device.features.has('timestamp-query') ? new PassTimer(device) : null;
  }

  /** Several `jobs` need a kernel that takes them, and regions of the same buffers. */
  dispatch(kernel: Kernel, ...jobs: Dispatch[]): void {
    let [flops, bytes, steps] = [0, 0, 0];
    for (const job of jobs) {
      flops += job.flops;
      bytes += job.bytes;
      steps = Math.max(steps, job.steps);
    }
    const isLong = this.pendingFlops + flops > MOST_FLOPS || this.pendingBytes + bytes > MOST_BYTES;
    if (isLong || this.pending.length === MOST_DISPATCHES) this.submit();
    this.pending.push([kernel, jobs]);
    this.pendingFlops += flops;
    this.pendingBytes += bytes;
    this.work.dispatches++;
    this.work.criticalPath += steps;
    for (const job of jobs) {
      for (const work of job.account ? [this.work, job.account] : [this.work]) {
        work.flops += job.flops;
        work.bytesMoved += job.bytes;
        work.workgroups += job.workgroups;
        work.laneSteps += job.workgroups * kernel.lanes * job.steps;
        work.busyLaneSteps += Math.round(job.invocations * job.steps);
      }
      if (!job.account) continue;
      job.account.dispatches += 1 / jobs.length;
      job.account.criticalPath += steps / jobs.length;
    }
  }

  /** Adds to a counter of the device, and to those of the accounts in equal shares. */
  count(counter: keyof Work, amount: number, accounts: Iterable<Work | undefined>): void {
    this.work[counter] += amount;
    const distinct = new Set(accounts);
    for (const account of distinct) if (account) account[counter] += amount / distinct.size;
  }

  /** The places must be ones that no pending dispatch uses. */
  upload(uploads: Upload[], account?: Work): void {
    if (uploads.length === 0) return;
    let bytes = 0;
    this.watch(() => {
      for (const { place, data } of uploads) bytes += this.write(regionOf(place), data);
    });
    this.count('bytesUploaded', bytes, [account]);
  }

  /** Sends the pending dispatches, and then the copies. Timestamps travel with a read-back, and need no wait of their own. */
  submit(copies: Copy[] = []): void {
    if (this.pending.length === 0 && copies.length === 0) return;
    const accounts = this.pending.flatMap(([, jobs]) => jobs.map(({ account }) => account));
    for (const account of this.timer ? accounts : [])
      this.untimed.set(account, (this.untimed.get(account) ?? 0) + 1);
    this.watch(() => {
      const encoder = this.device.createCommandEncoder();
      if (this.pending.length > 0) this.encodePass(encoder);
      for (const { from, fromOffset = 0, to, toOffset = 0, bytes } of copies) {
        encoder.copyBufferToBuffer(from, fromOffset, to, toOffset, bytes);
      }
      const isRead = copies.some(({ to }) => to.usage === USAGE.staging);
      const readTimes = isRead || this.timer?.isFull ? this.timer?.resolve(encoder) : undefined;
      this.device.queue.submit([encoder.finish()]);
      if (readTimes) this.expect(this.countTime(readTimes()));
    });
    this.count('submits', 1, accounts);
  }

  /** Resolves once the errors and times of all that was sent before this call are in. */
  async answered(): Promise<void> {
    await this.answers;
  }

  destroy(): void {
    this.pending = [];
    this.bindGroups.clear();
    this.parameters.destroy();
    this.timer?.destroy();
  }

  /** Returns the number of bytes. */
  private write({ buffer, offset }: Region, data: ArrayBufferView): number {
    const isDouble = data instanceof Float64Array;
    const values = isDouble ? data : bytesOf(data);
    const valueBytes = isDouble ? 4 : 1;
    for (let at = 0; at < values.length; at += UPLOAD_BYTES / valueBytes) {
      const piece = values.subarray(at, at + UPLOAD_BYTES / valueBytes);
      // Dawn crashes on a view of shared memory.
      const isUsable = !isDouble && piece.buffer instanceof ArrayBuffer;
      if (!isUsable) new (isDouble ? Float32Array : Uint8Array)(this.scratch).set(piece);
      const bytes = isUsable ? piece : new Uint8Array(this.scratch, 0, valueBytes * piece.length);
      this.device.queue.writeBuffer(buffer, offset + valueBytes * at, bytes);
    }
    return valueBytes * values.length;
  }

  private async countTime(reading: Promise<number>): Promise<void> {
    const shares = [...this.untimed];
    this.untimed = new Map();
    const total = shares.reduce((sum, [, dispatches]) => sum + dispatches, 0);
    const milliseconds = await reading;
    for (const [account, dispatches] of shares)
      this.count('deviceMilliseconds', (milliseconds * dispatches) / total, [account]);
  }

  private encodePass(encoder: GPUCommandEncoder): void {
    const dispatches = this.pending;
    this.pending = [];
    this.pendingFlops = this.pendingBytes = 0;
    const pass = encoder.beginComputePass({ timestampWrites: this.timer?.timeNextPass() });
    let offset = 0;
    for (const [kernel, jobs] of dispatches) {
      pass.setPipeline(kernel.pipeline);
      pass.setBindGroup(0, this.bindGroupOf(kernel, jobs[0]), [offset]);
      let workgroups = 0;
      for (const job of jobs) {
        this.writeParameters(kernel, job, offset);
        offset += kernel.parameterBytes;
        workgroups = Math.max(workgroups, job.workgroups);
      }
      offset = Math.ceil(offset / OFFSET_ALIGNMENT) * OFFSET_ALIGNMENT;
      const rows = Math.ceil(workgroups / this.workgroupsPerDimension);
      pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows, jobs.length);
    }
    pass.end();
    this.device.queue.writeBuffer(this.parameters, 0, this.values.buffer, 0, offset);
  }

  private writeParameters(kernel: Kernel, { parameters, buffers }: Dispatch, offset: number): void {
    for (const { name, isFloat, startOf } of kernel.parameters) {
      const value = startOf
        ? regionOf(named(buffers, startOf.name, kernel)).offset / startOf.elementBytes
        : named(parameters, name, kernel);
      if (isFloat) this.values.setFloat32(offset, value, true);
      else this.values.setUint32(offset, value, true);
      offset += 4;
    }
  }

  private idOf(thing: object): number {
    if (!this.ids.has(thing)) this.ids.set(thing, ++this.lastId);
    return this.ids.get(thing) ?? 0;
  }

  /** A kernel that takes several jobs binds whole buffers, and finds its regions by its parameters. */
  private bindGroupOf(kernel: Kernel, { buffers }: Dispatch): GPUBindGroup {
    let key = String(this.idOf(kernel));
    const entries = kernel.bindings.map(({ name, binding }) => {
      const { buffer, offset } = regionOf(named(buffers, name, kernel));
      const resource = { buffer, offset: kernel.takesJobs ? 0 : offset };
      key += ` ${this.idOf(buffer)}+${resource.offset}`;
      return { binding, resource };
    });
    const kept = this.bindGroups.get(key);
    if (kept) return kept;
    if (this.bindGroups.size === KEPT_BIND_GROUPS) this.bindGroups.clear();
    const parameters = { binding: 0, resource: { buffer: this.parameters, size: PARAMETER_WINDOW } };
    const made = this.device.createBindGroup({ layout: kernel.layout, entries: [parameters, ...entries] });
    this.bindGroups.set(key, made);
    return made;
  }

  /** Scopes open and close within one call, so they never catch an error of another user of the device. */
  private watch(action: () => void): void {
    const filters = ['validation', 'out-of-memory', 'internal'] as const;
    for (const filter of filters) this.device.pushErrorScope(filter);
    try {
      action();
    } finally {
      const reports = filters.toReversed().map(async (filter) => {
        const error = await this.device.popErrorScope();
        if (error) this.onError(error, filter);
      });
      // A scope can reject when the device is lost, which has a report of its own.
      this.expect(Promise.allSettled(reports));
    }
  }

  private expect(answer: Promise<unknown>): void {
    this.answers = this.answers.then(() => answer);
  }
}
