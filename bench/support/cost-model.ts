// The time that a GPU would take over some work. The rates are assumed, not measured: what simple kernels sustain.
import type { Work } from '../../src/index.js';

/** Per millisecond. A step waits for one load from memory. */
export const MODELLED_GPUS = {
  integrated: { flops: 0.4e9, bytesMoved: 40e6, bytesCopied: 5e6, steps: 2000 },
  discrete: { flops: 3e9, bytesMoved: 250e6, bytesCopied: 5e6, steps: 3000 },
};
export type ModelledGpu = keyof typeof MODELLED_GPUS;

export const MILLISECONDS_PER = { dispatch: 0.02, submit: 0.1, readBack: 0.5 };

/** How long the device is busy. The terms are added, though a real one overlaps some of them. */
export function busyMilliseconds(work: Work, gpu: ModelledGpu): number {
  const rates = MODELLED_GPUS[gpu];
  return (
    work.dispatches * MILLISECONDS_PER.dispatch +
    work.submits * MILLISECONDS_PER.submit +
    work.criticalPath / rates.steps +
    (work.bytesUploaded + work.bytesRead) / rates.bytesCopied +
    work.flops / rates.flops +
    work.bytesMoved / rates.bytesMoved
  );
}

/** How long a lone caller waits. */
export const predictedMilliseconds = (work: Work, gpu: ModelledGpu): number =>
  busyMilliseconds(work, gpu) + work.readBacks * MILLISECONDS_PER.readBack;
