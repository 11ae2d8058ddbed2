import { execFile, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import type { Laplacian } from '../../src/mesh/types.js';
import script from './eigsh.py?raw';

export type Solver = 'superlu' | 'cholmod';

export interface ScipyRun {
  /** Per call of eigsh. */
  milliseconds: number[];
  megabytes: number;
  eigenvalues: number[];
}

const PYTHON = process.env.PYTHON ?? 'python3';
const MODULES = { superlu: 'scipy', cholmod: 'sksparse.cholmod' };

/** Whether the solver can run; says so if not. */
export function hasSolver(solver: Solver): boolean {
  const found = spawnSync(PYTHON, ['-c', `import ${MODULES[solver]}`]).status === 0;
  const name = solver === 'superlu' ? 'SciPy' : 'scikit-sparse (CHOLMOD)';
  if (!found)
    console.log(`${name} is absent from ${PYTHON}, and is left out. Set PYTHON to a Python that has it.`);
  return found;
}

export function saveOperator(path: string, { edges, weights, mass, massCouplings }: Laplacian): void {
  const arrays = [
    Uint32Array.of(mass.length, weights.length),
    edges,
    weights,
    mass,
    massCouplings ?? new Float64Array(0),
  ];
  writeFileSync(
    path,
    Buffer.concat(arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength))),
  );
}

/** `oneThread` is for several processes side by side, whose BLAS threads would fight. */
export async function runScipy(
  operator: string,
  k: number,
  solver: Solver,
  calls: number,
  oneThread = false,
): Promise<ScipyRun> {
  // These variables can hold OpenBLAS to the kernels of an older processor.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
  );
  if (oneThread) env.OMP_NUM_THREADS = env.OPENBLAS_NUM_THREADS = '1';
  const words = ['-c', script, operator, String(k), solver, String(calls)];
  return JSON.parse((await promisify(execFile)(PYTHON, words, { env })).stdout);
}
