// Which rule a detection uses, and the surface that it looks at.
import { below, indexRange, renumber, sumAt } from '../../mesh/indices.js';
import { buildLaplacian } from '../../operators/laplacian.js';
import type { Patches } from '../../regions/cross-sections.js';
import { mendSurface } from '../../regions/mending/mend-surface.js';
import type { SurfaceRegion } from '../../regions/surface-regions.js';
import type { Options } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { VertexMap } from '../preparation/vertex-map.js';
import type { ResolvedOptions } from '../result-types.js';
import { growsFromTips, type Settings } from '../settings.js';

export const weightName = ({ weight }: Settings) => (typeof weight === 'string' ? weight : 'own');

export const ruleOf = (settings: Settings): ResolvedOptions['rule'] =>
  settings.preset === 'default' && growsFromTips(weightName(settings), settings.growFrom) ? 'necks' : 'paper';

/** What a rule looks at in place of a given part. */
export interface Subject {
  part: Part;
  /** Where that was mended: the given part's row for each of its first rows, and what the others stand for. */
  mending?: { sources: Uint32Array; patches: Patches };
}

function mend(given: Part, options: Options): Subject {
  const mended = mendSurface(given.surface, given.laplacian.area);
  if (!mended) return { part: given };
  const { surface, sources } = mended;
  const laplacian = buildLaplacian(surface, options);
  const rows = indexRange(laplacian.mass.length);
  return {
    part: { surface, laplacian, map: new VertexMap(rows.length, rows.length, rows, rows), fullMass: null },
    // A new vertex has a third of the fan about it.
    mending: { sources, patches: laplacian.mass.subarray(sources.length).map((area) => 3 * area) },
  };
}

/** Kept, so that the spectrum of a mended part is solved for once. */
const mendedParts = new WeakMap<Part, Subject>();

export function subjectOf(part: Part, options: Options, settings: Settings): Subject {
  if (ruleOf(settings) === 'paper') return { part };
  const subject = mendedParts.get(part) ?? mend(part, options);
  mendedParts.set(part, subject);
  return subject;
}

/** A region of a subject, by the rows and the areas of the given part. */
export function onGivenPart(region: SurfaceRegion, { mending }: Subject, given: Part): SurfaceRegion {
  if (!mending) return region;
  const { sources } = mending;
  const vertices = renumber(below(region.vertices, sources.length), sources);
  return { ...region, vertices, area: sumAt(given.laplacian.mass, vertices) };
}
