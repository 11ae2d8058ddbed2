// How often the regions change with what should not matter.
import { join } from 'node:path';
import { expandInputs, readInput } from '../../src/cli/inputs.js';
import { formatTable } from '../../src/cli/terminal/format.js';
import { createBackend, detect, type Backend, type Options, type Region } from '../../src/index.js';
import type { MeshInput } from '../../src/mesh/mesh-input.js';
import { damagedClasses } from './pairs.js';

const FILES = [
  'objects/*/*.off.gz',
  'bodies/*.off.gz',
  'remeshed/*.off',
  'scape/*.off.gz',
  'open/*',
  'tosca/c*.mat',
];
const TOLERANCE = 0.01;

const agree = (first: Region[], second: Region[]) =>
  first.length === second.length &&
  first.every(({ area }, at) => Math.abs(second[at].area / area - 1) <= TOLERANCE);

/** Real meshes, and simulated copies that bring them to 300. */
async function* meshes(data: string): AsyncGenerator<[name: string, mesh: MeshInput]> {
  for (const file of await expandInputs(FILES.map((pattern) => join(data, pattern))))
    yield [file, await readInput(file)];
  for (const { shapes } of await damagedClasses(data)) {
    for (const { name, transformation, read } of shapes)
      if (transformation !== 'isometry') yield [name, (await read()).mesh];
  }
}

export async function checkSteadiness(data: string, cpu: Backend, withGpu: boolean): Promise<void> {
  const variants: Record<string, Options> = {
    'k = 60': { backend: cpu, k: 60 },
    'full convergence': { backend: cpu, convergence: 'full' },
    f64: { backend: await createBackend({ backend: 'cpu', precision: 'f64' }) },
    ...(withGpu && { gpu: { backend: await createBackend({ backend: 'gpu' }) } }),
  };
  const changed = Object.keys(variants).map((): string[] => []);
  let count = 0;
  try {
    for await (const [name, mesh] of meshes(data)) {
      console.error(name);
      const { regions } = await detect(mesh, { backend: cpu });
      for (const [at, options] of Object.values(variants).entries())
        if (!agree(regions, (await detect(mesh, options)).regions)) changed[at].push(name);
      count++;
    }
  } finally {
    for (const { backend } of Object.values(variants))
      if (typeof backend === 'object' && backend !== cpu) backend.dispose();
  }
  const rows = Object.keys(variants).map((name, at) => [name, changed[at].length, changed[at].join(', ')]);
  console.log(formatTable(['against the defaults', 'meshes that change', 'which'], rows));
  console.log(
    `${new Set(changed.flat()).size} of ${count} meshes change a region's area by over 1%; the target is 1 in 300.`,
  );
}
