// The options that stored results carry: those that decide their numbers on any mesh, and none about the machine.
import { showValue } from '../../support/check-options.js';
import { MeshMserError } from '../../support/errors.js';
import { diffusionMass, type Options, type RecordedOptions } from '../options.js';
import type { ResolvedOptions } from '../result-types.js';
import { DEFAULTS, FULL_K, descriptorOf, presetCutOff, timesOf, usesTimeUnit } from '../settings.js';

/** What two point descriptors must share to be comparable, besides the unit of their times. */
const POINT_OPTIONS = [
  'descriptor',
  'hksTimes',
  'frequencies',
  'energies',
  'k',
  'mass',
  'laplacian',
] as const;

const withoutUnset = (options: RecordedOptions): RecordedOptions =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));

/** Only the chosen descriptor's own setting is kept. */
export function recordPointOptions(options: Options): RecordedOptions {
  const { k, weldTolerance, maxVertices } = options;
  const descriptor = descriptorOf(options);
  const { givenAs, values } = timesOf(options);
  const setting = {
    profile: {},
    hks: { hksTimes: Array.from(options.hksTimes ?? DEFAULTS.hksTimes) },
    sihks: { frequencies: Array.from(options.frequencies ?? DEFAULTS.frequencies) },
    wks: { energies: options.energies ?? DEFAULTS.energies },
  }[descriptor];
  const { weld = DEFAULTS.weld, laplacian = DEFAULTS.laplacian } = options;
  return withoutUnset({
    descriptor,
    ...setting,
    [givenAs]: values[0],
    k,
    weld,
    weldTolerance,
    mass: diffusionMass(options) ?? DEFAULTS.mass,
    laplacian,
    maxVertices,
  });
}

/** The options that make `detect` repeat itself. A weight of the user's own cannot be recorded. */
export function recordDetectOptions(resolved: ResolvedOptions): RecordedOptions {
  const { preset, weight, timeGivenAs, frequency, growFrom, maxScore, maxRegions } = resolved;
  const name = weight === 'own' ? undefined : weight;
  // JSON has no infinity with which to lift the preset's cut-off.
  const noCutOff = name && presetCutOff(preset, name) !== undefined ? Number.MAX_VALUE : undefined;
  return withoutUnset({
    preset,
    weight: name,
    [timeGivenAs]: resolved[timeGivenAs],
    frequency,
    growFrom,
    maxScore: maxScore ?? noCutOff,
    maxRegions: maxRegions ?? undefined,
  });
}

function checkSame(names: Iterable<string>, a: RecordedOptions, b: RecordedOptions, between: string): void {
  const [first, second] = [a, b].map((options) => new Map(Object.entries({ k: FULL_K, ...options })));
  for (const name of names) {
    const values = [first.get(name), second.get(name)];
    if (JSON.stringify(values[0]) === JSON.stringify(values[1])) continue;
    const [one, other] = values.map((value) => (value === undefined ? 'not set' : showValue(value)));
    const detail = one === other ? '' : ` (${one} against ${other})`;
    throw new MeshMserError(
      'incompatible-options',
      `${name} differs between ${between}${detail}. Make both with the same options.`,
    );
  }
}

/** `between` names the two sides, as in "the two shapes". */
export function checkComparable(a: RecordedOptions, b: RecordedOptions, between: string): void {
  // The value of a scale or time moves the regions, but only its kind matters to a descriptor.
  const isSameUnit = !usesTimeUnit(a) || (a.time === undefined) === (b.time === undefined);
  checkSame([...POINT_OPTIONS, 'vocabulary', ...(isSameUnit ? [] : ['time'])], a, b, between);
}

export function checkIdentical(a: RecordedOptions, b: RecordedOptions, between: string): void {
  checkSame(Object.keys({ ...a, ...b }), a, b, between);
}
