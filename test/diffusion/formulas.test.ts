// Each weight and descriptor against its definition, written out over the exported eigenpairs.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { analyze, WEIGHTS } from '../../src/index.js';
import { relativeError, starfish } from '../shape/support.js';

const K = 40;
const range = (length, first = 0) => Array.from({ length }, (_, i) => first + i);
const sum = (terms) => terms.reduce((total, term) => total + term, 0);

function definitions({ eigenvalues, eigenvectors, mass }, scale) {
  const area = sum(mass);
  const [t, unit] = [scale * area, area / 20480];
  const phi = (vertex, i) => eigenvectors[vertex * K + i];
  const overModes = (term, first = 0) => sum(range(K - first, first).map((i) => term(i, eigenvalues[i])));
  const heatAt = (time, x, y) => overModes((i, value) => Math.exp(-value * time) * phi(x, i) * phi(y, i));
  const modified = (x, y, bins) => {
    const logs = range(385).map((j) =>
      Math.log(Math.max(heatAt(unit * 2 ** (1 + j / 16), x, y), 1e-6 / area)),
    );
    const wave = (bin, f) =>
      sum(range(384).map((j) => (logs[j + 1] - logs[j]) * f((2 * Math.PI * bin * j) / 384)));
    return bins.map((bin) => Math.hypot(wave(bin, Math.cos), wave(bin, Math.sin)));
  };
  const kernels = {
    heat: (x, y) => heatAt(t, x, y),
    commute: (x, y) => overModes((i, value) => (phi(x, i) * phi(y, i)) / value, 1),
    sihk: (x, y) => modified(x, y, [2])[0],
    'sihk-norm': (x, y) => Math.hypot(...modified(x, y, range(6))),
  };
  const weights = {
    diffusion: (x, y) =>
      Math.sqrt(overModes((i, value) => Math.exp(-2 * value * t) * (phi(x, i) - phi(y, i)) ** 2)),
    // Simpson's rule along ln t, which shares nothing with the closed form.
    'hks-distance': (x, y) => {
      const step = Math.log(32000 / 128) / 1000;
      const terms = range(1001).map((j) => {
        const time = 128 * unit * Math.exp(j * step);
        return (j % 1000 === 0 ? 1 : 2 + 2 * (j % 2)) * time * (heatAt(time, x, x) - heatAt(time, y, y)) ** 2;
      });
      return Math.sqrt((sum(terms) * step) / 3);
    },
  };
  for (const [name, kernel] of Object.entries(kernels)) {
    weights[name] = (v) => kernel(v, v);
    weights[`${name}-diff`] = (x, y) => Math.abs(kernel(x, x) - kernel(y, y));
    weights[`inverse-${name}`] = (x, y) => (kernel(x, y) > 0 ? 1 / kernel(x, y) : Infinity);
  }
  const wks = (v, energies) => {
    const [low, high] = [Math.log(eigenvalues[1]), Math.log(eigenvalues[K - 1])];
    const sigma = (7 * (high - low)) / energies;
    return range(energies).map((j) => {
      const energy = low + 2 * sigma + (j * (high - low - 4 * sigma)) / (energies - 1);
      const gain = (value) => Math.exp(-((energy - Math.log(value)) ** 2) / (2 * sigma ** 2));
      return (
        overModes((i, value) => gain(value) * phi(v, i) ** 2, 1) / overModes((_, value) => gain(value), 1)
      );
    });
  };
  const hks = (v, times) => times.map((time) => heatAt(time * unit, v, v));
  return { weights, descriptors: { wks, hks, sihks: (v, bins) => modified(v, v, bins) }, phi };
}

describe.each([
  ['cpu', 'f64', 1e-7],
  ['cpu', 'f32', 1e-4],
  ['gpu', 'f32', 1e-4],
])('on the %s in %s', (backend, precision, tolerance) => {
  const vertices = range(12).map((i) => 53 * i);
  const edges = range(12).map((i) => 157 * i);
  let shape, spectrum, defined;
  beforeAll(async () => {
    shape = await analyze(starfish(), { backend, precision, threads: 1, k: K, scale: 0.07, frequency: 2 });
    spectrum = await shape.spectrum();
    defined = definitions(spectrum, 0.07);
  });
  afterAll(() => shape?.dispose());
  const ends = (edge) => [shape.edges[2 * edge], shape.edges[2 * edge + 1]];

  it.each(Object.entries(WEIGHTS))('%s is as defined on %s', async (weight, on) => {
    const values = (await shape.weights({ weight }))[on];
    const rows = on === 'edges' ? edges : vertices;
    const expected = rows.map((row) => defined.weights[weight](...(on === 'edges' ? ends(row) : [row])));
    const allowed = weight.endsWith('-diff') ? 10 * tolerance : tolerance;
    expect(
      relativeError(
        rows.map((row) => values[row]),
        expected,
      ),
    ).toBeLessThan(allowed);
  });

  it.each([
    ['wks', 'energies', 100],
    ['wks', 'energies', 9],
    ['hks', 'hksTimes', [700, 30, 5000]],
    ['sihks', 'frequencies', [7, 0, 1, 2, 3, 12, 5, 4]],
    ['sihks', 'frequencies', [0]],
  ])('%s is as defined with %s = %j', async (descriptor, option, setting) => {
    const { values, dimension } = await shape.pointDescriptors({ descriptor, [option]: setting });
    const actual = vertices.flatMap((v) => [...values.subarray(v * dimension, (v + 1) * dimension)]);
    const expected = vertices.flatMap((v) => defined.descriptors[descriptor](v, setting));
    expect(relativeError(actual, expected)).toBeLessThan(tolerance);
  });

  it('keeps its relative accuracy at a time whose coefficients are below the range of f32', async () => {
    const late = definitions(spectrum, 20).weights.diffusion;
    const expected = edges.map((edge) => late(...ends(edge)));
    const { edges: values } = await shape.weights({ weight: 'diffusion', scale: 20 });
    expect(Math.max(...expected)).toBeLessThan(1e-40);
    expect(
      relativeError(
        edges.map((edge) => values[edge]),
        expected,
      ),
    ).toBeLessThan(tolerance);
  });

  it.each([0, 1, 2, K - 1])('gives eigenfunction %i with the sign of the exported one', async (index) => {
    const expected = range(spectrum.mass.length).map((vertex) => defined.phi(vertex, index));
    expect(relativeError(await shape.eigenfunction(index), expected)).toBeLessThan(tolerance);
    expect(
      expected.find((value) => Math.abs(value) >= 0.6 * Math.max(...expected.map(Math.abs))),
    ).toBeGreaterThan(0);
  });
});
