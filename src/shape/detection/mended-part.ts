import { indexRange } from '../../mesh/indices.js';
import { buildLaplacian, type LaplacianOptions } from '../../operators/laplacian.js';
import { mendSurface } from '../../regions/mending/mend-surface.js';
import type { SurfaceRegion } from '../../regions/surface-regions.js';
import type { Part } from '../preparation/parts.js';
import { VertexMap } from '../preparation/vertex-map.js';

/** What a rule looks at in place of a part. */
export interface Subject {
  part: Part;
  /** Per vertex, the area of the hole that it closes. */
  patches?: Float64Array;
  /** Takes a region to the rows and the areas of the given part. */
  restore(region: SurfaceRegion): SurfaceRegion;
}

export const asItIs = (part: Part): Subject => ({ part, restore: (region) => region });

function mend(given: Part, options: LaplacianOptions): Subject {
  const mended = mendSurface(given.surface, given.laplacian.area);
  if (!mended) return asItIs(given);
  const { surface, sources } = mended;
  const laplacian = buildLaplacian(surface, options);
  const rows = indexRange(laplacian.mass.length);
  return {
    part: { surface, laplacian, map: new VertexMap(rows.length, rows.length, rows, rows), fullMass: null },
    // A new vertex has a third of the fan about it.
    patches: laplacian.mass.map((area, row) => (row < sources.length ? 0 : 3 * area)),
    restore(region) {
      const vertices = region.vertices.filter((row) => row < sources.length).map((row) => sources[row]);
      return { ...region, vertices, area: vertices.reduce((sum, row) => sum + given.laplacian.mass[row], 0) };
    },
  };
}

const subjects = new WeakMap<Part, Subject>();

/** The part with its holes and welds mended. It is kept, so that its spectrum is solved for once. */
export function mendedPart(part: Part, options: LaplacianOptions): Subject {
  const subject = subjects.get(part) ?? mend(part, options);
  subjects.set(part, subject);
  return subject;
}
