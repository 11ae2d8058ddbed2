import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { platform } from '#platform';
import { regionAgreement, relativeError } from '../../src/diagnostics/compare-errors.js';
import { openDevice } from '../../src/backend/gpu/open-device.js';
import { compare, doctor } from '../../src/index.js';
import { expectFailure, starfish } from '../shape/support.js';

const stored = (name) => JSON.parse(readFileSync(join(import.meta.dirname, '../stored/v1', name), 'utf8'));
const fieldsOf = (object) => Object.entries(object).map(([name, value]) => `${name}: ${typeof value}`);
const expectFieldsOf = (old, current) =>
  expect(fieldsOf(current)).toEqual(expect.arrayContaining(fieldsOf(old)));
const withoutGpu = () => vi.spyOn(platform, 'openGpu').mockResolvedValue({ missing: 'there is none' });

afterEach(() => vi.restoreAllMocks());

describe('doctor', () => {
  it('runs every shader, and fails the one check whose shader computes wrongly', async () => {
    const device = await openDevice(true);
    const createShaderModule = device.createShaderModule.bind(device);
    const compiled = vi
      .spyOn(device, 'createShaderModule')
      .mockImplementation(({ label, code }) =>
        createShaderModule({ label, code: code.replace('(x + y)', '(x + 1.001 * y)') }),
      );
    const report = await doctor({ device, threads: 1 });
    device.destroy();

    expect(report.checks.filter(({ ok }) => !ok).map(({ name }) => name)).toEqual(['signature distance']);
    expect(report).toMatchObject({ ok: false, adapter: { name: expect.stringMatching(/\w/) } });
    const shaderFiles = Object.keys(import.meta.glob('../../shaders/*.wgsl'));
    expect(new Set(compiled.mock.calls.map(([{ label }]) => label)).size).toBe(shaderFiles.length);
    expectFieldsOf(stored('doctor.json').checks[0], report.checks[0]);
  });

  it('finds nothing wrong with having no GPU', async () => {
    withoutGpu();
    const report = await doctor({ threads: 1 });
    expect(report).toMatchObject({
      ok: true,
      adapter: null,
      note: expect.stringMatching(/there is none/),
      checks: [],
    });
    expectFieldsOf(stored('doctor.json'), report);
  });
});

const plainJavaScript = {
  name: 'plain',
  async prepare({ count, eigenvectors, edges, coefficients }) {
    const at = (end, i) => eigenvectors[edges[end] * count + i];
    const sum = (_, edge) =>
      coefficients.reduce((total, c, i) => total + c * at(2 * edge, i) * at(2 * edge + 1, i), 0);
    return {
      adapter: { name: 'imitation', software: true },
      evaluate: async () => Array.from({ length: edges.length / 2 }, sum),
      dispose() {},
    };
  },
};
const broken = { name: 'broken', prepare: () => Promise.reject(new Error('no WebGL2')) };

describe('compare', () => {
  const meshes = [{ name: 'starfish', mesh: starfish(3) }];
  const quick = { k: 12, runs: 2, threads: 1 };
  const progress = [];
  let comparison;
  const lastRowOf = (name) => comparison.rows.findLast(({ contender }) => contender === name);
  beforeAll(async () => {
    const onProgress = ({ fraction }) => progress.push(fraction);
    comparison = await compare(meshes, { ...quick, weightContenders: [plainJavaScript, broken], onProgress });
  });

  it('times each stage, with the warm-up apart', () => {
    const stages = comparison.rows.filter(({ contender }) => contender === 'gpu').map(({ stage }) => stage);
    expect(stages).toEqual(
      expect.arrayContaining(['ordering', 'factor', 'eigensolve', 'weights', 'tree', 'total']),
    );
    for (const { min, median, max } of comparison.rows) expect(median).toBe((min + max) / 2);
    expect(lastRowOf('gpu')).toMatchObject({ stage: 'total', vertices: 642, k: 12, precision: 'f32' });
    expect(lastRowOf('gpu').dispatches).toBeGreaterThan(100);
    expect(lastRowOf('cpu-f64')).toMatchObject({
      adapter: null,
      dispatches: null,
      weightError: 0,
      oneThread: true,
    });
    expect(progress).toEqual([...progress.slice(0, -1).sort((a, b) => a - b), 1]);
  });

  it.each(['gpu', 'cpu-f32', 'plain'])('measures %s against f64', (name) => {
    const { weightError, regions, regionAgreement } = lastRowOf(name);
    expect(weightError).toBeGreaterThan(0);
    expect(weightError).toBeLessThan(1e-4);
    expect(regions).toBeGreaterThan(0);
    expect(regionAgreement).toBeGreaterThan(0.8);
  });

  it('says what limits the figures, and what was left out', () => {
    const notes = comparison.notes.join('\n');
    expect(notes).not.toMatch(/starfish on gpu/);
    for (const note of [/broken was left out.*no WebGL2/, /plain ran on a software adapter/, /one thread/]) {
      expect(notes).toMatch(note);
    }
  });

  it('keeps the fields of format version 1', () => {
    const old = stored('comparison.json');
    expectFieldsOf(old, comparison);
    expectFieldsOf(old.options, comparison.options);
    expectFieldsOf(old.rows.at(-1), lastRowOf('cpu-f32'));
  });

  it('measures subdivisions, and goes on without a GPU', async () => {
    withoutGpu();
    const { rows, notes } = await compare(meshes, {
      ...quick,
      subdivisions: 1,
      contenders: ['gpu', 'cpu-f32'],
    });
    expect(rows.filter(({ stage }) => stage === 'total').map(({ vertices }) => vertices)).toEqual([
      642, 2562,
    ]);
    expect(notes[0]).toMatch(/^gpu was left out.*there is none/);
    await expectFailure(
      () => compare(meshes, { ...quick, contenders: ['gpu'] }),
      'gpu-unavailable',
      /there is none/,
    );
  });

  it('stops when aborted, and refuses bad input', async () => {
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0 && controller.abort(new Error('enough'));
    const options = { ...quick, contenders: ['cpu-f32'], signal: controller.signal, onProgress };
    await expect(compare(meshes, options)).rejects.toThrow('enough');
    await expectFailure(() => compare([]), 'invalid-option', /meshes must be a list/);
    await expectFailure(() => compare(meshes, { runs: 0 }), 'invalid-option', /runs must be/);
  });

  it('counts a region that only one side has, and never lets NaN pass', () => {
    const region = (...vertices) => ({ vertices, area: vertices.length });
    const mass = new Float64Array(9).fill(1);
    expect(regionAgreement([region(0, 1, 2, 3)], [region(1, 2, 3), region(8)], mass)).toBe(0.5);
    expect(relativeError([NaN, 1], [1, 1])).toBe(Infinity);
    expect(relativeError([Infinity, 3], [Infinity, 4])).toBe(0.25);
  });
});
