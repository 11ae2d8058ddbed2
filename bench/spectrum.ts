// The eigensolve on each back end, stage by stage, beside SciPy on the same operator.
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { analyze, createBackend, MeshMserError, type Options, type Timings } from '../src/index.js';
import { readMeshFile } from '../src/node/index.js';
import { median, millisecondsOf, rounded, runCommand, withFolder } from './support/measure.js';
import { operatorOf, pathsOrSamples } from './support/meshes.js';
import { hasSolver, runScipy, saveOperator, type Solver } from './support/scipy.js';

const BACKENDS: Record<string, string[]> = {
  cpu: ['--backend', 'cpu'],
  'cpu-f64': ['--backend', 'cpu', '--precision', 'f64'],
  gpu: ['--backend', 'gpu'],
};
const STAGES = ['read', 'repair', 'operator', 'ordering', 'factor', 'eigensolve', 'verify', 'total'];

type Mass = NonNullable<Options['mass']>;

interface Run {
  /** `process` is the whole process's wall time. */
  timings: Timings;
  megabytes: number;
  eigenvalues: number[];
}

function runOurs(path: string, k: number, mass: Mass, backend: string): Run {
  const { output, milliseconds, megabytes } = runCommand([
    'spectrum',
    path,
    '-k',
    String(k),
    '--json',
    ...['--mass', mass],
    ...BACKENDS[backend],
  ]);
  const { timings, eigenvalues } = JSON.parse(output);
  return { timings: { ...timings, process: milliseconds }, megabytes, eigenvalues };
}

async function runTheirs(operator: string, k: number, solver: Solver): Promise<Run> {
  const { milliseconds, ...rest } = await runScipy(operator, k, solver, 1);
  return { timings: { total: milliseconds[0] }, ...rest };
}

/** In this process, from the file, with a new ordering each time. */
async function warmMilliseconds(path: string, k: number, mass: Mass, runs: number): Promise<number> {
  const backend = await createBackend({ backend: 'cpu' });
  const other = await readMeshFile(path);
  // The same surface with its edges in another order, which puts the kept ordering out of date.
  other.triangles.reverse();
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    (await analyze(other, { backend, k: 2 })).dispose();
    times.push(
      await millisecondsOf(async () =>
        (await analyze(await readMeshFile(path), { backend, k, mass })).dispose(),
      ),
    );
  }
  backend.dispose();
  return median(times);
}

function summarize(runs: Run[], scipy?: Run[]): Record<string, number> {
  const time = (of: Run[], stage: string) => median(of.map(({ timings }) => timings[stage]));
  const stages = [...STAGES, 'process'].filter((stage) => stage in runs[0].timings);
  const row = Object.fromEntries(stages.map((stage) => [stage, rounded(time(runs, stage))]));
  row.MB = Math.round(Math.max(...runs.map(({ megabytes }) => megabytes)));
  if (!scipy) return row;
  const errors = scipy[0].eigenvalues
    .slice(1)
    .map((value, index) => Math.abs(runs[0].eigenvalues[index + 1] / value - 1));
  return {
    ...row,
    '× SciPy': rounded(time(scipy, 'total') / time(runs, 'total')),
    'λ error': Number(Math.max(...errors).toPrecision(1)),
  };
}

/** Names the adapter, or says why there is none. */
async function hasGpu(): Promise<boolean> {
  try {
    const backend = await createBackend({ backend: 'gpu' });
    const caveat = backend.adapter?.software ? ", a software adapter: its times are not a GPU's" : '';
    console.log(`gpu is ${backend.adapter?.name}${caveat}.`);
    backend.dispose();
    return true;
  } catch (error) {
    if (!(error instanceof MeshMserError)) throw error;
    console.log(`The GPU is left out. ${error.message}`);
    return false;
  }
}

export async function benchSpectrum(args: string[]): Promise<void> {
  const text = (value: string) => ({ type: 'string', default: value }) as const;
  const options = {
    k: text('24,200'),
    backends: text('cpu,cpu-f64,gpu'),
    runs: text('3'),
    mass: text('barycentric'),
  };
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...options, k: { ...options.k, short: 'k' } },
  });
  let backends = values.backends.split(',');
  if (!backends.every((name) => name in BACKENDS))
    throw new Error(`--backends takes ${Object.keys(BACKENDS).join(', ')}`);
  if (backends.includes('gpu') && !(await hasGpu())) backends = backends.filter((name) => name !== 'gpu');
  const solvers = (['superlu', 'cholmod'] as const).filter(hasSolver);
  const mass = values.mass as Mass;
  const rounds = Number(values.runs);
  console.log(
    `Milliseconds, median of ${rounds} fresh processes (one for gpu). SciPy's total is the eigsh call alone.`,
  );

  await withFolder(async (folder) => {
    for (const path of pathsOrSamples(positionals, folder)) {
      const laplacian = operatorOf(await readMeshFile(path), { mass });
      const operator = join(folder, 'operator.bin');
      saveOperator(operator, laplacian);
      for (const k of values.k.split(',').map(Number)) {
        const runs: Record<string, Run[]> = {};
        // Taking turns spreads the machine's moods over all contenders.
        for (let round = 0; round < rounds; round++) {
          for (const name of backends)
            if (name !== 'gpu' || round === 0) (runs[name] ??= []).push(runOurs(path, k, mass, name));
          for (const solver of solvers)
            (runs[`SciPy ${solver}`] ??= []).push(await runTheirs(operator, k, solver));
        }
        const table = Object.fromEntries(
          Object.entries(runs).map(([name, own]) => [name, summarize(own, runs['SciPy superlu'])]),
        );
        const warm = await warmMilliseconds(path, k, mass, rounds + 2);
        table['cpu, warm'] = { total: rounded(warm) };
        if (runs['SciPy cholmod'] && table.cpu)
          table.cpu['× CHOLMOD'] = rounded(table['SciPy cholmod'].total / table.cpu.total);
        if (table['SciPy superlu'])
          table['cpu, warm']['× SciPy'] = rounded(table['SciPy superlu'].total / warm);
        console.log(`\n${basename(path)}: ${laplacian.mass.length} vertices, k = ${k}`);
        console.table(table);
      }
    }
  });
}
