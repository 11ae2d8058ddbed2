import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkOptions, createBackend, DEFAULTS, detect, MeshMserError } from '../../src/index.js';
import { expectFailure, sharedBackend, starfish, withShape } from './support.js';

const mesh = starfish(2);
const cpu = sharedBackend();

describe('options', () => {
  it('of a back end are checked alike', async () => {
    await expect(createBackend({ thread: 2 })).rejects.toThrow(/no option "thread"/);
    const backend = await createBackend({ backend: 'cpu', threads: null });
    expect(backend.threads).toBeGreaterThan(0);
    backend.dispose();
  });

  it.each([
    [{ sacle: 1 }, /no option "sacle".* scale,/],
    [{ constructor: 1 }, /no option "constructor"/],
    [{ weight: 'hot' }, /weight must be one of heat, .*hks-distance, or your own .*not "hot"/],
    [{ weight: [1, 2] }, /\{ vertices \} or \{ edges \}, not \[1, 2\]/],
    [{ k: 2.5 }, /k must be a whole number of at least 1, not 2.5/],
    [{ k: '20' }, /not "20"/],
    [{ scale: 0 }, /above 0, not 0/],
    [{ time: NaN }, /not NaN/],
    [{ scale: 1, time: 1 }, /scale and time are both set/],
    [{ scales: [] }, /list of 1 to 1000/],
    [{ frequency: 6 }, /from 0 to 5/],
    [{ maxVertices: 3 }, /at least 4/],
    [{ device: { createBuffer() {} } }, /device must be a GPUDevice/],
    [{ backend: 'cuda' }, /one of auto, gpu, cpu/],
    [{ backend: 'gpu', precision: 'f64' }, /has no f64/],
    [{ cache: '/some/folder' }, /an object with get and set/],
    [{ vocabulary: { words: [[1]] } }, /trainVocabulary/],
    ['paper', /options must be an object/],
  ])('refuses %j', async (options, message) => {
    await expectFailure(() => checkOptions(options), 'invalid-option', message);
    await expectFailure(() => detect(mesh, options), 'invalid-option', message);
  });

  it('either accepts any value or refuses it in one line', () => {
    const name = fc.constantFrom(
      'weight',
      'scales',
      'k',
      'vocabulary',
      'signal',
      'backend',
      'maxScore',
      'other',
    );
    const property = fc.property(
      name,
      fc.anything({ withBigInt: true, withNullPrototype: true, withTypedArray: true, stringUnit: 'binary' }),
      (key, value) => {
        try {
          checkOptions({ [key]: value });
        } catch (error) {
          expect(error).toBeInstanceOf(MeshMserError);
          expect(error.message).not.toMatch(/[\n\r]/);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('gives the same result with its defaults spelled out, or left undefined', async () => {
    const { weight, scale, preset, weld, mass, laplacian, frequency, growFrom, precision } = DEFAULTS;
    const defaults = { weight, scale, preset, weld, mass, laplacian, frequency, growFrom, precision };
    const { regions, options } = await detect(mesh, { ...cpu, k: undefined, time: undefined });
    expect(options).toMatchObject(defaults);
    expect(await detect(mesh, { ...cpu, ...defaults })).toMatchObject({ regions, options });
  });

  it("lets a call override the shape's own, and repeat the fixed ones", () => {
    const options = { ...cpu, k: 20, time: 3, weight: 'heat' };
    return withShape(mesh, options, async (shape) => {
      expect((await shape.detect(options)).options).toMatchObject({ time: 3, timeGivenAs: 'time' });
      expect((await shape.detect({ scale: 0.2 })).options).toMatchObject({
        scale: 0.2,
        timeGivenAs: 'scale',
        weight: 'heat',
      });
      await expectFailure(
        () => shape.detect({ mass: 'voronoi' }),
        'incompatible-options',
        /Pass it to analyze/,
      );
      await expectFailure(() => shape.spectrum({ part: 1 }), 'invalid-option', /from 0 to 0/);
    });
  });

  it('refuses a precision that a shared back end does not have', () =>
    expectFailure(
      () => detect(mesh, { ...cpu, precision: 'f64' }),
      'incompatible-options',
      /computes in f32/,
    ));
});
