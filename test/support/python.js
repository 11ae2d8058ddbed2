import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** Where .config/set-up-tests.js unpacks NumPy and SciPy when it may not install them. */
export const UNPACKED_PYTHON_ROOT = join(import.meta.dirname, '../../.cache/python');
export const IMPORTS = 'import numpy, scipy.io, nibabel';

/** A Python that has NumPy, SciPy and nibabel, if there is one. */
export function findPython() {
  const unpacked = join(UNPACKED_PYTHON_ROOT, 'usr/bin/python-with-scipy');
  return [process.env.PYTHON, 'python3', '/usr/bin/python3', unpacked].find(
    (python) => python && spawnSync(python, ['-c', IMPORTS]).status === 0,
  );
}
