import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toJson } from '../../src/jobs/json.js';

const plainly = (value) =>
  JSON.stringify(value, (_, field) => (ArrayBuffer.isView(field) ? [...field] : field));

it('spells results as JSON.stringify would, were their arrays plain', () => {
  const array = fc.oneof(fc.int32Array(), fc.uint32Array(), fc.uint8Array(), fc.float64Array());
  const result = fc.dictionary(
    fc.string(),
    fc.oneof(array, fc.array(array), fc.jsonValue(), fc.constant(undefined)),
  );
  fc.assert(
    fc.property(result, (value) => toJson(value) === plainly(value)),
    { seed: 1, numRuns: 300 },
  );
});

it('spells long lists of the longest integers', () => {
  for (const length of [4095, 4096, 4097, 9000]) {
    const lists = [new Int32Array(length).fill(-(2 ** 31)), new Uint32Array(length).fill(2 ** 32 - 1)];
    expect(toJson(lists)).toBe(plainly(lists));
  }
});
