import type { Modes } from '../diffusion/modes.js';
import type { Call } from './call.js';
import { FULL_K, PAPER_AREA, DECAY, DEFAULTS, unitOn, type Settings, type Times } from './settings.js';

/** Under a k that was set, a truncation is the user's choice until the last mode keeps e^(−this) of its strength. */
const GROSS_TRUNCATION = 3;
/** The same for a descriptor, which is meant to be read early: the paper's first time gives about 2. */
const HKS_TRUNCATION = 1;
/** How many times larger or smaller than the paper's an area may be for its absolute times to suit. */
const UNIT_SLACK = 20;
/** The paper's time on a shape of the paper's size. */
const PAPER_SCALE = 0.1;

const brief = (value: number) => String(Number(value.toPrecision(2)));

/** The scales at which the heat kernel says something: the first mode has not died away, and the last one has. */
function usefulScales({ eigenvalues, basis }: Modes, truncation: number) {
  const [first] = eigenvalues;
  const last = eigenvalues[eigenvalues.length - 1];
  const k = eigenvalues.length + 1;
  const isComplete = k >= basis.vertexCount;
  // Weyl's law, where the spectrum that is held stops short of the usual k.
  const reach = Math.max(last - first, 4 * Math.PI * (FULL_K - 1));
  return {
    /** The least to advise, if modes are to have decayed by e^(−decay). */
    least: (decay: number) => (isComplete ? 1 / last : decay / reach),
    most: DECAY / first,
    isLate: (scale: number) => scale * first > DECAY,
    isEarly: (scale: number) =>
      isComplete ? scale * last < 1 / DECAY : scale * (last - first) <= truncation,
    late: 'too large for this mesh: the heat has spread evenly.',
    early: `too small for this mesh at k = ${k}.${isComplete ? '' : ' Choose a larger one, or raise k.'}`,
  };
}

const rangeOf = (least: number, most: number, unit: number) =>
  `The useful range here is about ${brief(least / unit)} to ${brief(most / unit)}.`;

/** `scales` are the ones at which a weight reads the kernel. */
export function warnOfTimes(modes: Modes, scales: readonly number[], settings: Settings, call: Call): void {
  const { givenAs } = settings.times;
  const isChosen = settings.k !== undefined && modes.eigenvalues.length + 1 !== FULL_K;
  const { least, most, isLate, isEarly, late, early } = usefulScales(
    modes,
    isChosen ? GROSS_TRUNCATION : DECAY,
  );
  let advice = rangeOf(least(DECAY), most, givenAs === 'scale' ? 1 : 1 / modes.area);
  if (settings.preset === 'paper' && scales.length === 1 && !isLate(PAPER_SCALE) && !isEarly(PAPER_SCALE)) {
    advice += ` --scale ${PAPER_SCALE} gives the paper's time in any units.`;
  }
  if (scales.some(isLate)) call.warn('late', `The ${givenAs} is ${late} ${advice}`);
  if (scales.some(isEarly)) call.warn('early', `The ${givenAs} is ${early} ${advice}`);
}

/** The usual times are left to `warnOfUnit`, as the user did not choose them. */
export function warnOfHksTimes(modes: Modes, hksTimes: readonly number[], times: Times, call: Call): void {
  if (String(hksTimes) === String(DEFAULTS.hksTimes)) return;
  const unit = unitOn(modes.area, times);
  const { least, most, isLate, isEarly, late, early } = usefulScales(modes, HKS_TRUNCATION);
  const advice = rangeOf(least(2 * HKS_TRUNCATION), most, unit);
  const [smallest, largest] = [Math.min(...hksTimes), Math.max(...hksTimes)];
  if (isLate(largest * unit)) call.warn('late hks', `The hks time ${largest} is ${late} ${advice}`);
  if (isEarly(smallest * unit)) call.warn('early hks', `The hks time ${smallest} is ${early} ${advice}`);
}

/** Under `time`, the fixed times of the `sihk` weights, `hks-distance` and the descriptors suit only areas near the paper's. */
export function warnOfUnit(area: number, { givenAs }: Times, call: Call): void {
  if (givenAs === 'scale' || (area > PAPER_AREA / UNIT_SLACK && area < PAPER_AREA * UNIT_SLACK)) return;
  const range = `${brief(PAPER_AREA / UNIT_SLACK)} to ${brief(PAPER_AREA * UNIT_SLACK)}`;
  call.warn(
    'unit',
    `An absolute time makes this weight's or descriptor's own times absolute too. Their useful range is areas of ${range}, and this is ${brief(area)}: use a scale, such as --scale ${PAPER_SCALE} under the paper preset.`,
  );
}
