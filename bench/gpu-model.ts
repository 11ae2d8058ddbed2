// The GPU back end's work counters, and the time that they predict on real hardware. Arguments: [mesh…].
import { basename } from 'node:path';
import { analyze, createBackend, type Backend, type Mesh, type Work } from '../src/index.js';
import { readMeshFile } from '../src/node/index.js';
import { rounded, withFolder } from './support/measure.js';
import { pathsOrSamples } from './support/meshes.js';

/** Assumed, not measured: rates that simple kernels sustain, per millisecond. */
const DEVICES = {
  integrated: { flops: 0.4e9, bytesMoved: 40e6, bytesCopied: 5e6 },
  discrete: { flops: 3e9, bytesMoved: 250e6, bytesCopied: 5e6 },
};
const MILLISECONDS_PER = { dispatch: 0.02, submit: 0.1, readBack: 0.5 };

function predictedMilliseconds(work: Work, device: (typeof DEVICES)['discrete']): number {
  return (
    work.dispatches * MILLISECONDS_PER.dispatch +
    work.submits * MILLISECONDS_PER.submit +
    work.readBacks * MILLISECONDS_PER.readBack +
    (work.bytesUploaded + work.bytesRead) / device.bytesCopied +
    work.flops / device.flops +
    work.bytesMoved / device.bytesMoved
  );
}

async function solve(mesh: Mesh, backend: Backend, k: number) {
  const shape = await analyze(mesh, { backend, k });
  shape.dispose();
  return shape;
}

export async function benchGpuModel(args: string[]): Promise<void> {
  const [gpu, cpu] = [await createBackend({ backend: 'gpu' }), await createBackend({ backend: 'cpu' })];
  await withFolder(async (folder) => {
    for (const path of pathsOrSamples(args, folder)) {
      const mesh = await readMeshFile(path);
      const table: Record<string, object> = {};
      for (const k of [24, 200]) {
        const { work } = (await solve(mesh, gpu, k)).report;
        await solve(mesh, cpu, k);
        const predictions = Object.entries(DEVICES).map(([name, device]) => [
          `${name} ms`,
          rounded(predictedMilliseconds(work, device)),
        ]);
        table[`k = ${k}`] = {
          dispatches: work.dispatches,
          submits: work.submits,
          readBacks: work.readBacks,
          'MB copied': rounded((work.bytesUploaded + work.bytesRead) / 1e6),
          'GB moved': rounded(work.bytesMoved / 1e9),
          GFLOP: rounded(work.flops / 1e9),
          ...Object.fromEntries(predictions),
          'CPU ms, measured': rounded((await solve(mesh, cpu, k)).timings.eigensolve),
        };
      }
      console.log(
        `\n${basename(path)}: the eigensolve stage. The two GPU times are predictions, not measurements.`,
      );
      console.table(table);
    }
  });
  gpu.dispose();
  cpu.dispose();
}
