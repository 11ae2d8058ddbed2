import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { analyze, readMesh, WEIGHTS } from '../../src/index.js';
import { largest, overlap, relativeError } from '../shape/support.js';
import { describeShared, FULL, sharedPath } from '../support/shared.js';

const MESHES = FULL ? ['human_man', '0002.null.0', 'michael1'] : ['human_man'];

describeShared('the values of an independent f64 implementation', () => {
  const cases = MESHES.flatMap((name) => ['cpu', 'gpu'].map((backend) => [name, backend]));
  describe.each(cases)('%s on the %s', (name, backend) => {
    let reference, shape;
    beforeAll(async () => {
      reference = JSON.parse(readFileSync(sharedPath('reference', `${name}.json`), 'utf8'));
      const mesh = await readMesh(readFileSync(sharedPath(reference.mesh)), { name: reference.mesh });
      const when = reference.timeUnit === 1 ? { time: reference.time } : { scale: 0.1 };
      shape = await analyze(mesh, { backend, preset: 'paper', ...when });
    });
    afterAll(() => shape?.dispose());

    function atSamples({ vertices, edges }) {
      if (!edges) return reference.sampleVertices.map((vertex) => vertices[vertex]);
      const ends = shape.edges;
      return reference.sampleEdges.map(([a, b]) =>
        edges.find((_, i) => ends[2 * i] === a && ends[2 * i + 1] === b),
      );
    }

    it('has the eigenvalues', () => {
      const ratios = shape.eigenvalues.subarray(1).map((value, i) => value / reference.eigenvalues[i + 1]);
      expect(relativeError(ratios, Array(199).fill(1))).toBeLessThan(1e-5);
      expect(shape.backend.kind).toBe(backend);
    });

    it.each(Object.keys(WEIGHTS))('has the weight %s', async (weight) => {
      const values = await shape.weights({ weight });
      const maximum = reference.weightMaxima[weight];
      const tolerance = weight.endsWith('-diff') ? 1e-3 : 1e-4;
      expect(relativeError(atSamples(values), reference.weights[weight], maximum)).toBeLessThan(tolerance);
      expect(relativeError([largest(values.edges ?? values.vertices)], [maximum])).toBeLessThan(tolerance);
    });

    it.each(['hks', 'sihks'])('has the descriptor %s', async (descriptor) => {
      const { values, dimension } = await shape.pointDescriptors({ descriptor });
      const samples = reference.sampleVertices.flatMap((v) => [
        ...values.subarray(v * dimension, (v + 1) * dimension),
      ]);
      expect(relativeError(samples, reference[descriptor].flat())).toBeLessThan(1e-4);
    });

    it.each(['heat', 'inverse-heat'])('finds the regions of %s again', async (weight) => {
      const { regions, warnings } = await shape.detect({ weight });
      for (const expected of reference.regions[weight]) {
        expect(Math.max(...regions.map(({ vertices }) => overlap(vertices, expected)))).toBeGreaterThan(0.95);
      }
      expect(warnings).toEqual([]);
      expect(shape.report.solves).toBe(1);
    });
  });
});
