import { sumAt } from '../../mesh/indices.js';
import { wantedPairs } from '../../operators/spectrum.js';
import { CONSTANTS } from '../../regions/neck-constants.js';
import { neckRegions } from '../../regions/neck-rule.js';
import { paperRegions } from '../../regions/paper-rule.js';
import { flatLabels, mostConfident, type SurfaceRegion } from '../../regions/surface-regions.js';
import { FORMATS } from '../../stored/formats.js';
import type { Call } from '../call.js';
import { diffusionMass, type Options } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { vertexCountOf, vertexMass, type PreparedMesh } from '../preparation/prepared-mesh.js';
import type { Detection, Region, ResolvedOptions, Sweep } from '../result-types.js';
import { DEFAULTS, isTimed, needAt, scalesOn, settingsOf, sweepTimesOf, type Settings } from '../settings.js';
import { treeOnPart, weightsByTime } from './part-weights.js';
import { shellsWarning } from './shells.js';
import { onGivenPart, ruleOf, subjectOf, weightName, type Subject } from './subject.js';
import { trackRegions } from './tracks.js';

function applyRule(
  { part, mending }: Subject,
  values: Float64Array,
  step: number,
  settings: Settings,
  call: Call,
) {
  call.lap('regions');
  const isPaper = ruleOf(settings) === 'paper';
  const tree = treeOnPart(part, values, settings, isPaper ? undefined : CONSTANTS.levelBits);
  call.lap('tree');
  const { maxScore, times } = settings;
  if (isPaper) return paperRegions(tree, { maxScore });
  return neckRegions(part.surface, tree, {
    scale: scalesOn(part.laplacian.area, times)[step],
    maxScore,
    patches: mending?.patches,
  });
}

/** Adds a part's regions to those found so far, by the mesh's own vertices and areas. */
function mapBack(regions: Region[], found: SurfaceRegion[], { map, fullMass }: Part, part: number): void {
  const start = regions.length;
  for (const { vertices, area, score, confidence, parent } of found) {
    regions.push({
      vertices: map.verticesOf(vertices),
      area: fullMass ? sumAt(fullMass, vertices) : area,
      score,
      confidence,
      parent: parent === null ? null : start + parent,
      part,
    });
  }
}

function largestFirst(regions: readonly Region[]): Region[] {
  const order = [...regions.keys()].sort((a, b) => regions[b].area - regions[a].area);
  return order.map((index) => {
    const { parent } = regions[index];
    return { ...regions[index], parent: parent === null ? null : order.indexOf(parent) };
  });
}

/** The regions of all parts, and their labels, at each of the settings' times. */
async function regionsByTime(prepared: PreparedMesh, options: Options, settings: Settings, call: Call) {
  const steps = settings.times.values.map((): Region[] => []);
  for (const [index, part] of prepared.parts.entries()) {
    const subject = subjectOf(part, options, settings);
    call.lap('regions');
    let step = 0;
    for await (const values of weightsByTime(prepared, subject.part, settings, call)) {
      await call.checkpoint('regions', (index + step / steps.length) / prepared.parts.length);
      const found = applyRule(subject, values, step, settings, call);
      mapBack(
        steps[step++],
        found.map((region) => onGivenPart(region, subject, part)),
        part,
        index,
      );
      call.lap('regions');
    }
  }
  return steps.map((found) => {
    const regions = mostConfident(largestFirst(found), settings.maxRegions);
    return { regions, labels: flatLabels(regions, vertexCountOf(prepared)) };
  });
}

/** On the largest part. */
function timeOfStep({ parts }: PreparedMesh, { times }: Settings, step: number) {
  const { area } = parts[0].laplacian;
  const value = times.values[step];
  return times.givenAs === 'scale'
    ? { scale: value, time: value * area }
    : { scale: value / area, time: value };
}

/** On the largest part. A user's own weight uses no eigenpair. */
function usedK({ parts, spectra }: PreparedMesh, options: Options, settings: Settings): number {
  const { part } = subjectOf(parts[0], options, settings);
  const need = needAt(scalesOn(part.laplacian.area, settings.times)[0], settings);
  const eigenvalues = spectra.held(part, need)?.eigenvalues.subarray(1);
  if (!eigenvalues || typeof settings.weight !== 'string') return 0;
  return 1 + Math.min(wantedPairs(need, eigenvalues), eigenvalues.length);
}

function summarize(prepared: PreparedMesh, options: Options, settings: Settings, call: Call) {
  const orNull = (limit = Infinity) => (limit === Infinity ? null : limit);
  const resolved: Omit<ResolvedOptions, 'scale' | 'time'> = {
    preset: settings.preset,
    rule: ruleOf(settings),
    weight: weightName(settings),
    timeGivenAs: settings.times.givenAs,
    k: usedK(prepared, options, settings),
    frequency: settings.frequency,
    growFrom: settings.growFrom,
    maxScore: orNull(settings.maxScore),
    maxRegions: orNull(settings.maxRegions),
    weld: options.weld ?? DEFAULTS.weld,
    ...(options.weldTolerance !== undefined && { weldTolerance: options.weldTolerance }),
    mass: diffusionMass(options) ?? DEFAULTS.mass,
    laplacian: options.laplacian ?? DEFAULTS.laplacian,
    maxVertices: orNull(options.maxVertices),
    precision: prepared.backend.precision,
  };
  if (prepared.caveat) call.warn('caveat', prepared.caveat);
  const shells = shellsWarning(prepared.parts);
  if (shells) call.warn('shells', shells);
  call.lap('regions');
  return {
    formatVersion: FORMATS.detection.version,
    backend: prepared.backend.kind,
    options: resolved,
    timings: call.timings,
    repairs: prepared.repairs,
    warnings: call.warnings,
  } as const;
}

export async function detectRegions(
  prepared: PreparedMesh,
  options: Options,
  call: Call,
): Promise<Detection> {
  const settings = settingsOf(options);
  const [step] = await regionsByTime(prepared, options, settings, call);
  const summary = summarize(prepared, options, settings, call);
  return { ...summary, options: { ...summary.options, ...timeOfStep(prepared, settings, 0) }, ...step };
}

export async function sweepRegions(prepared: PreparedMesh, options: Options, call: Call): Promise<Sweep> {
  const settings = settingsOf(options, sweepTimesOf(options));
  if (!isTimed(settings.weight)) {
    call.warn('untimed', 'This weight does not depend on the time, so every step of the sweep is the same.');
  }
  const found = await regionsByTime(prepared, options, settings, call);
  const { tracks, trackOfRegion } = trackRegions(found, vertexMass(prepared));
  const steps = found.map(({ regions, labels }, step) => ({
    ...timeOfStep(prepared, settings, step),
    regions: regions.map((region, index) => ({ ...region, track: trackOfRegion[step][index] })),
    labels,
  }));
  call.lap('tracks');
  return { ...summarize(prepared, options, settings, call), steps, tracks };
}
