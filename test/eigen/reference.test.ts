import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { solveSpectrum } from '../../src/operators/spectrum.js';
import { describeShared, FULL, sharedPath } from '../support/shared.js';
import { eigenvalueError, orthogonalityError } from './measures.js';
import { BACKENDS, sharedLaplacian, useBackend } from './support.js';

describeShared('the spectrum of real meshes at k = 200', () => {
  describe.each(Object.keys(BACKENDS))('on %s', (name) => {
    const backend = useBackend(BACKENDS[name]);
    const meshes = FULL || name === 'cpu f32' ? ['human_man', '0002.null.0', 'michael1'] : ['human_man'];

    it.each(meshes)('matches the reference for %s', { timeout: 900_000 }, async (mesh) => {
      const reference = JSON.parse(readFileSync(sharedPath('reference', `${mesh}.json`), 'utf8'));
      const laplacian = await sharedLaplacian(reference.mesh);
      const spectrum = await solveSpectrum(backend(), laplacian, { k: 200 });
      const eigenvalues = spectrum.eigenvalues.map((value) => value / spectrum.area);
      expect(eigenvalues).toHaveLength(200);
      expect(eigenvalues[0]).toBe(0);
      // The reference has ten digits.
      expect(eigenvalueError(eigenvalues, reference.eigenvalues)).toBeLessThan(
        name === 'cpu f64' ? 1e-8 : 1e-5,
      );
      expect(await orthogonalityError(spectrum, laplacian)).toBeLessThan(name === 'cpu f64' ? 1e-12 : 1e-5);
      expect(spectrum.report.work.readBacks).toBeLessThanOrEqual(12);
      spectrum.basis.dispose();
    });
  });
});
