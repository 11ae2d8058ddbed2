import fc from 'fast-check';
import { meshArea } from '../../src/mesh/geometry.js';
import { meshOf } from '../support/shapes.js';

/** Random triangles on a tiny lattice, so that every kind of fault is common. */
export const dirtyMeshes = fc
  .integer({ min: 3, max: 14 })
  .chain((count) =>
    fc.tuple(
      fc.array(fc.integer({ min: 0, max: 2 }), { minLength: 3 * count, maxLength: 3 * count }),
      fc.array(fc.array(fc.nat(count - 1), { minLength: 3, maxLength: 3 }), {
        minLength: 1,
        maxLength: 24,
        size: 'max',
      }),
    ),
  )
  .map(([positions, triangles]) => meshOf(positions, triangles))
  .filter((mesh) => meshArea(mesh) > 0);
