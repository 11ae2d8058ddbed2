import { readFileSync } from 'node:fs';
import { afterAll, beforeAll } from 'vitest';
import { createBackend, readMesh } from '../../src/index.js';
import { buildLaplacian } from '../../src/operators/laplacian.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { sharedPath } from '../support/shared.js';

export const BACKENDS = {
  'cpu f32': { backend: 'cpu' },
  'cpu f64': { backend: 'cpu', precision: 'f64' },
  gpu: { backend: 'gpu' },
};

/** One back end for a suite; call the result to get it. */
export function useBackend(options) {
  let backend;
  beforeAll(async () => {
    backend = await createBackend(options);
  });
  afterAll(() => backend?.dispose());
  return () => backend;
}

export async function sharedLaplacian(path) {
  const mesh = await readMesh(readFileSync(sharedPath(path)), { name: path });
  return buildLaplacian(repairMesh(mesh).parts[0]);
}
