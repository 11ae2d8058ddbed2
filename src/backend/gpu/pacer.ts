import type { GpuContext } from './gpu-context.js';
import { describeAdapter } from './open-device.js';
import { waitForDevice } from './wait-for-device.js';

/** Roughly a tenth of a second of a Lanczos iteration. */
const STRIDE_FLOPS = { hardware: 1e10, software: 2e8 };

/**
 * Work that is submitted cannot be called back. The result holds its caller to two strides ahead of the device, so
 * that progress is true and an abort is prompt. It waits for the stride before last: the device never runs dry.
 */
export function createPacer({ device, queue, work }: GpuContext): () => Promise<void> {
  const stride = STRIDE_FLOPS[describeAdapter(device.adapterInfo).software ? 'software' : 'hardware'];
  let flopsAtMark = work.flops;
  let mark: Promise<unknown> = Promise.resolve();
  return async () => {
    if (work.flops - flopsAtMark < stride) return;
    const previous = mark;
    queue.submit();
    flopsAtMark = work.flops;
    // A lost device has a report of its own.
    mark = device.queue.onSubmittedWorkDone().catch(() => undefined);
    await waitForDevice(previous);
  };
}
