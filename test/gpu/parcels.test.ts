import { expect, it } from 'vitest';
import { Parcels } from '../../src/backend/gpu/parcels.js';

function packed(parcels, value) {
  const [moved, lent] = [[], []];
  return { copy: parcels.pack(value, moved, lent), moved, lent };
}

const large = (fill) => [
  { bytes: Uint8Array.of(1, 2, 3), name: 'a', none: null },
  new Float64Array(9000).fill(fill),
];

it('lends a buffer again only once it is back', () => {
  const parcels = new Parcels();
  const [first, second] = [1, 2].map((fill) => packed(parcels, large(fill)));
  parcels.takeBack(second.lent);
  const third = packed(parcels, large(3));
  expect(third.lent[0]).toBe(second.lent[0]);
  expect([first.copy, third.copy]).toEqual([large(1), large(3)]);
});

it('moves a small view without the buffer that it lies in', () => {
  const { copy, moved, lent } = packed(new Parcels(), new Float32Array(1e5).fill(7).subarray(5, 7));
  expect([...copy]).toEqual([7, 7]);
  expect([moved.map(({ byteLength }) => byteLength), lent]).toEqual([[8], []]);
});
