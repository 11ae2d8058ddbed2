import { expect, it } from 'vitest';
import { createBackend } from '../../src/backend/create-backend.js';
import { solveSpectrum } from '../../src/operators/spectrum.js';
import { flatTorus } from '../support/shapes.js';
import { eigenvalueError, flatTorusEigenvalues } from './measures.js';

it('runs the CPU back end on one thread, on a page without cross-origin isolation', async () => {
  expect(crossOriginIsolated).toBe(false);
  const backend = await createBackend({ backend: 'cpu', threads: 4 });
  expect(backend.threads).toBe(1);
  const { eigenvalues } = await solveSpectrum(backend, flatTorus(40), { k: 30 });
  expect(eigenvalueError(eigenvalues, flatTorusEigenvalues(40))).toBeLessThan(1e-5);
  backend.dispose();
});
