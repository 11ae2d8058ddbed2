import { afterAll, beforeAll, expect } from 'vitest';
import { analyze, createBackend } from '../../src/index.js';
import { mapPositions, sphere } from '../support/shapes.js';

const LIMBS = [
  { axis: [1, 0, 0], length: 2.2 },
  { axis: [-1, 0, 0], length: 2.2 },
  { axis: [0, 0.8, 0.6], length: 3.4 },
  { axis: [0, -1, 0], length: 1.3 },
];

/** A ball with four limbs, of which the first two mirror each other in x. No eigenvalue is repeated. */
export function starfish(subdivisions = 3) {
  return mapPositions(sphere(subdivisions), (point) => {
    const radius = LIMBS.reduce((sum, { axis, length }) => {
      const cosine = axis.reduce((dot, entry, i) => dot + entry * point[i], 0);
      return sum + length * Math.exp(9 * (cosine - 1));
    }, 0.6);
    return point.map((coordinate) => radius * coordinate);
  });
}

/** One back end for the tests of a suite: spread the result into their options. */
export function sharedBackend(options = { backend: 'cpu', threads: 1 }) {
  const shared = { backend: undefined };
  beforeAll(async () => void (shared.backend = await createBackend(options)));
  afterAll(() => shared.backend?.dispose());
  return shared;
}

export async function withShape(mesh, options, use) {
  const shape = await analyze(mesh, options);
  try {
    return await use(shape);
  } finally {
    shape.dispose();
  }
}

/** Intersection over union, by count. */
export function overlap(a, b) {
  const inA = new Set(a);
  const shared = Array.from(b).filter((vertex) => inA.has(vertex)).length;
  return shared / (a.length + b.length - shared);
}

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest difference, against the largest expected magnitude unless another is given. */
export function relativeError(actual, expected, magnitude = largest(expected)) {
  expect(actual.length).toBe(expected.length);
  return (
    largest(Array.from(expected, (value, i) => (value === actual[i] ? 0 : value - actual[i]))) / magnitude
  );
}

export async function expectFailure(action, code, message) {
  await expect((async () => action())()).rejects.toMatchObject({
    name: 'MeshMserError',
    code,
    message: expect.stringMatching(message),
  });
}
