import type { Modes } from '../diffusion/modes.js';
import type { Call } from './call.js';
import { FULL_K, PAPER_AREA, DECAY, type Times } from './settings.js';

/** Under a k that was set, a truncation is the user's choice until the last mode keeps e^(−this) of its strength. */
const GROSS_TRUNCATION = 3;
/** How many times larger or smaller than the paper's an area may be for its absolute times to suit. */
const UNIT_SLACK = 20;

const brief = (value: number) => String(Number(value.toPrecision(2)));

/**
 * Warns of a time so large that even the first mode has died away, or so small that the last one has not.
 * `scales` are the ones at which the kernel is read.
 */
export function warnOfTimes(
  { eigenvalues, area, basis }: Modes,
  scales: readonly number[],
  { givenAs }: Times,
  isKSet: boolean,
  call: Call,
): void {
  const [first] = eigenvalues;
  const last = eigenvalues[eigenvalues.length - 1];
  const isComplete = eigenvalues.length + 1 >= basis.vertexCount;
  // Weyl's law, where the spectrum that is held stops short of the usual k.
  const reach = isComplete ? last : Math.max(last - first, 4 * Math.PI * (FULL_K - 1));
  const inUsersTerms = (scale: number) => brief(givenAs === 'scale' ? scale : scale * area);
  const least = (isComplete ? 1 : DECAY) / reach;
  const range = `The useful range here is about ${inUsersTerms(least)} to ${inUsersTerms(DECAY / first)}.`;

  if (Math.max(...scales) * first > DECAY) {
    call.warn('late', `The ${givenAs} is too large for this mesh: the heat has spread evenly. ${range}`);
  }
  const smallest = Math.min(...scales);
  const k = eigenvalues.length + 1;
  const isShort = isComplete
    ? smallest * last < 1 / DECAY
    : smallest * (last - first) <= (isKSet && k !== FULL_K ? GROSS_TRUNCATION : DECAY);
  if (isShort) {
    const advice = isComplete ? '' : ' Choose a larger one, or raise k.';
    call.warn('early', `The ${givenAs} is too small for this mesh at k = ${k}.${advice} ${range}`);
  }
}

/** Under `time`, the fixed times of the `sihk` weights, `hks-distance` and the descriptors suit only areas near the paper's. */
export function warnOfUnit(area: number, { givenAs }: Times, call: Call): void {
  if (givenAs === 'scale' || (area > PAPER_AREA / UNIT_SLACK && area < PAPER_AREA * UNIT_SLACK)) return;
  const range = `${brief(PAPER_AREA / UNIT_SLACK)} to ${brief(PAPER_AREA * UNIT_SLACK)}`;
  call.warn(
    'unit',
    `An absolute time makes this weight's or descriptor's own times absolute too. Their useful range is areas of ${range}, and this is ${brief(area)}: use a scale.`,
  );
}
