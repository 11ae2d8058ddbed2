import type { Eigenbasis } from '../../backend/types.js';
import type { PerScale } from '../../diffusion/heat-kernel.js';
import { evaluateWeight } from '../../diffusion/weights.js';
import { buildComponentTree, type ComponentTree } from '../../regions/component-tree.js';
import { wantedPairs } from '../../operators/spectrum.js';
import { concatenate } from '../../support/arrays.js';
import type { Call } from '../call.js';
import type { Part } from '../preparation/parts.js';
import { blankField, type PreparedMesh } from '../preparation/prepared-mesh.js';
import type { WeightValues } from '../result-types.js';
import { isTimed, needAt, scalesOn, unitOn, type Settings } from '../settings.js';
import { warnOfTimes, warnOfUnit } from '../time-warnings.js';
import { ownValues } from './own-weights.js';

/** A detection is mostly followed by a request for its weight, to show or to save. */
const latestWeights = new WeakMap<Eigenbasis, { key: string; values: Float64Array }>();

/** The weight on one part, at each time in turn. */
export async function* weightsByTime(
  prepared: PreparedMesh,
  part: Part,
  settings: Settings,
  call: Call,
): PerScale {
  const { weight, times, frequency } = settings;
  if (typeof weight !== 'string') {
    const values = ownValues(prepared, part, weight);
    call.lap('weights');
    return yield* times.values.map(() => values);
  }
  const { area } = part.laplacian;
  const scales = scalesOn(area, times);
  const modes = await prepared.spectra.modes(part, needAt(scales[0], settings), call);
  // Each step keeps to the modes that it would solve for alone, so that a sweep gives what `detect` gives.
  const moments = scales.map((scale) => ({
    scale,
    modeCount: wantedPairs(needAt(scale, settings), modes.eigenvalues),
  }));
  if (isTimed(weight)) warnOfTimes(modes, scales, settings, call);
  else if (!weight.includes('commute')) warnOfUnit(area, times, call);

  await call.checkpoint('weights');
  const input = { modes, edges: part.surface.edges, moments, unit: unitOn(area, times), frequency };
  const key = JSON.stringify([weight, moments, input.unit, frequency, modes.eigenvalues.length]);
  const latest = latestWeights.get(modes.basis);
  if (latest?.key === key) return yield latest.values;
  for await (const values of evaluateWeight(weight, input)) {
    if (moments.length === 1) latestWeights.set(modes.basis, { key, values });
    call.lap('weights');
    yield values;
  }
}

/** The weight on one part at the one time of the settings. */
export async function weightsOnPart(prepared: PreparedMesh, part: Part, settings: Settings, call: Call) {
  const all: Float64Array[] = [];
  for await (const values of weightsByTime(prepared, part, settings, call)) all.push(values);
  return all[0];
}

export function treeOnPart(
  { surface, laplacian }: Part,
  values: Float64Array,
  settings: Settings,
  levelBits?: number,
): ComponentTree {
  const levels = settings.on === 'edges' ? values : { values, growFrom: settings.growFrom };
  return buildComponentTree(laplacian.mass.length, surface.edges, levels, laplacian.mass, levelBits);
}

function lowestAtVertices({ surface: { edges }, map }: Part, values: Float64Array): Float64Array {
  const lowest = new Float64Array(map.rowCount).fill(Infinity);
  for (let end = 0; end < edges.length; end++)
    lowest[edges[end]] = Math.min(lowest[edges[end]], values[end >> 1]);
  return lowest;
}

export async function weightValues(
  prepared: PreparedMesh,
  settings: Settings,
  call: Call,
): Promise<WeightValues> {
  const vertices = blankField(prepared);
  const pieces: Float64Array[] = [];
  for (const part of prepared.parts) {
    const values = await weightsOnPart(prepared, part, settings, call);
    part.map.spread(settings.on === 'edges' ? lowestAtVertices(part, values) : values, vertices);
    pieces.push(values);
  }
  return { vertices, edges: settings.on === 'edges' ? concatenate(Float64Array, pieces) : null };
}
