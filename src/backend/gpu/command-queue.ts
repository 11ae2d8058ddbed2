import type { Work } from '../public-types.js';
import { PassTimer } from './pass-timer.js';
import type { Kernel } from './pipeline-cache.js';
import { USAGE } from './usage.js';

/** The largest alignment that a device may ask of uniform offsets. */
const PARAMETER_BYTES = 256;
const MOST_DISPATCHES = 128;
// Windows resets a GPU that is busy for about two seconds. These take a tenth of a second on a slow integrated one.
export const MOST_FLOPS = 1e10;
const MOST_BYTES = 1e9;
const UPLOAD_BYTES = 16 * 2 ** 20;

export interface Dispatch {
  workgroups: number;
  /** By their names in the shader, as are the buffers. */
  parameters: Partial<Record<string, number>>;
  buffers: Partial<Record<string, GPUBuffer>>;
  flops: number;
  bytes: number;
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

/**
 * Gathers dispatches into short submits of one compute pass each, and counts the work. Everything runs in the order
 * of the calls, so all the solves on a device can share one queue and one pool of buffers.
 */
export class CommandQueue {
  private pending: [Kernel, Dispatch][] = [];
  private pendingFlops = 0;
  private pendingBytes = 0;
  private readonly parameters: GPUBuffer;
  private readonly timer: PassTimer | null;
  private answers: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly device: GPUDevice,
    private readonly workgroupsPerDimension: number,
    private readonly work: Work,
    private readonly onError: (error: GPUError, filter: GPUErrorFilter) => void,
  ) {
    this.parameters = device.createBuffer({
      size: MOST_DISPATCHES * PARAMETER_BYTES,
      usage: USAGE.parameters,
    });
    this.timer = device.features.has('timestamp-query') ? new PassTimer(device) : null;
  }

  dispatch(kernel: Kernel, dispatch: Dispatch): void {
    const isLong =
      this.pendingFlops + dispatch.flops > MOST_FLOPS || this.pendingBytes + dispatch.bytes > MOST_BYTES;
    if (isLong || this.pending.length === MOST_DISPATCHES) this.submit();
    this.pending.push([kernel, dispatch]);
    this.pendingFlops += dispatch.flops;
    this.pendingBytes += dispatch.bytes;
    this.work.dispatches++;
    this.work.flops += dispatch.flops;
    this.work.bytesMoved += dispatch.bytes;
  }

  /** The buffer must be one that no pending dispatch uses. */
  upload(buffer: GPUBuffer, data: ArrayBufferView): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.watch(() => {
      // Copied piece by piece, because Dawn crashes on a view of shared memory.
      for (let at = 0; at < bytes.length; at += UPLOAD_BYTES) {
        this.device.queue.writeBuffer(buffer, at, bytes.slice(at, at + UPLOAD_BYTES));
      }
    });
    this.work.bytesUploaded += bytes.length;
  }

  /** Sends the pending dispatches, and then the copies. Timestamps travel with a read-back, and need no wait of their own. */
  submit(copies: Copy[] = []): void {
    if (this.pending.length === 0 && copies.length === 0) return;
    this.watch(() => {
      const encoder = this.device.createCommandEncoder();
      if (this.pending.length > 0) this.encodePass(encoder);
      for (const { from, fromOffset = 0, to, toOffset = 0, bytes } of copies) {
        encoder.copyBufferToBuffer(from, fromOffset, to, toOffset, bytes);
      }
      const isRead = copies.some(({ to }) => to.usage === USAGE.staging);
      const readTimes = isRead || this.timer?.isFull ? this.timer?.resolve(encoder) : undefined;
      this.device.queue.submit([encoder.finish()]);
      if (readTimes) this.expect(readTimes().then((time) => (this.work.deviceMilliseconds += time)));
    });
    this.work.submits++;
  }

  /** Resolves once the errors and times of all that was sent before this call are in. */
  async answered(): Promise<void> {
    await this.answers;
  }

  destroy(): void {
    this.pending = [];
    this.parameters.destroy();
    this.timer?.destroy();
  }

  private encodePass(encoder: GPUCommandEncoder): void {
    const dispatches = this.pending;
    this.pending = [];
    this.pendingFlops = this.pendingBytes = 0;
    const values = new DataView(new ArrayBuffer(dispatches.length * PARAMETER_BYTES));
    const pass = encoder.beginComputePass({ timestampWrites: this.timer?.timeNextPass() });
    for (const [index, [kernel, { workgroups, parameters, buffers }]] of dispatches.entries()) {
      const offset = index * PARAMETER_BYTES;
      for (const [field, { name, isFloat }] of kernel.parameters.entries()) {
        values[isFloat ? 'setFloat32' : 'setUint32'](
          offset + 4 * field,
          named(parameters, name, kernel),
          true,
        );
      }
      const entries = [
        { binding: 0, resource: { buffer: this.parameters, offset, size: PARAMETER_BYTES } },
        ...kernel.bindings.map(({ name, binding }) => ({
          binding,
          resource: { buffer: named(buffers, name, kernel) },
        })),
      ];
      pass.setPipeline(kernel.pipeline);
      pass.setBindGroup(0, this.device.createBindGroup({ layout: kernel.layout, entries }));
      const rows = Math.ceil(workgroups / this.workgroupsPerDimension);
      pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
    }
    pass.end();
    this.device.queue.writeBuffer(this.parameters, 0, values.buffer);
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
