// What follows the eigensolve, as shares of it: a slider step, each preset, SI-HKS. Arguments: [mesh…] [--backends list].
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { analyze, createBackend, DEFAULTS, type Backend, type Mesh } from '../src/index.js';
import { readMeshFile } from '../src/node/index.js';
import { medianMilliseconds, rounded, withFolder } from './support/measure.js';
import { pathsOrSamples } from './support/meshes.js';

const SLIDER_SCALES = [0.007, 0.01, 0.02, 0.05, 0.1, 0.3, 1];

async function measure(mesh: Mesh, backend: Backend): Promise<Record<string, number>> {
  const runs = backend.adapter?.software ? 1 : 5;
  const shape = await analyze(mesh, { backend, k: 200 });
  const eigensolve = shape.timings.ordering + shape.timings.factor + shape.timings.eigensolve;
  const time = async (work: () => Promise<unknown>) => {
    await work();
    return medianMilliseconds(runs, work);
  };
  const steps: number[] = [];
  for (const scale of SLIDER_SCALES) steps.push(await time(() => shape.detect({ scale })));
  // Reversed for each run, as a shape keeps its latest descriptor.
  const bins = [...DEFAULTS.frequencies];
  const times = {
    eigensolve,
    'slowest slider step': Math.max(...steps),
    'default regions': await time(() => shape.detect()),
    'paper regions': await time(() => shape.detect({ preset: 'paper' })),
    'SI-HKS, all vertices': await time(() =>
      shape.pointDescriptors({ descriptor: 'sihks', frequencies: bins.reverse() }),
    ),
  };
  shape.dispose();
  return times;
}

export async function benchWeights(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { backends: { type: 'string', default: 'cpu,gpu' } },
  });
  await withFolder(async (folder) => {
    for (const path of pathsOrSamples(positionals, folder)) {
      const mesh = await readMeshFile(path);
      for (const kind of values.backends.split(',')) {
        const backend = await createBackend({ backend: kind === 'gpu' ? 'gpu' : 'cpu' });
        const times = await measure(mesh, backend);
        const name = backend.adapter
          ? `${backend.adapter.name}${backend.adapter.software ? ' (software)' : ''}`
          : 'the CPU';
        backend.dispose();
        console.log(`\n${basename(path)}: ${mesh.positions.length / 3} vertices, k = 200, on ${name}`);
        const rows = Object.entries(times).map(([work, ms]) => [
          work,
          { ms: rounded(ms), share: rounded(ms / times.eigensolve) },
        ]);
        console.table(Object.fromEntries(rows));
      }
    }
  });
}
