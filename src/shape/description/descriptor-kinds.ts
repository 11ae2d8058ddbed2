import { assignToWords } from '../../descriptors/vocabulary.js';
import { heatProfile, profileOver } from '../../descriptors/heat-profile.js';
import {
  heatKernelSignature,
  waveKernelSignature,
  type Channels,
} from '../../descriptors/point-descriptors.js';
import { averageOver, deviationsOver, type Patch } from '../../descriptors/region-average.js';
import type { Modes } from '../../diffusion/modes.js';
import { modifiedKernel } from '../../diffusion/modified-kernel.js';
import type { RecordedOptions } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { DEFAULTS, descriptorOf, timesOf, unitOn } from '../settings.js';
import { wholePatch } from './patches.js';

export function evaluateDescriptor(part: Part, modes: Modes, options: RecordedOptions): Promise<Channels> {
  const { hksTimes, frequencies, energies } = { ...DEFAULTS, ...options };
  const unit = unitOn(modes.area, timesOf(options));
  const scales = hksTimes.map((time) => time * unit);
  return {
    profile: () => heatProfile(modes, wholePatch(part)),
    hks: () => heatKernelSignature(modes, scales),
    sihks: () => modifiedKernel(modes, unit, frequencies),
    wks: () => waveKernelSignature(modes, energies),
  }[descriptorOf(options)]();
}

/** Turns one part's point descriptors into those of its regions. `spread` is the size of a difference that matters. */
export function pooling(part: Part, points: Channels, options: RecordedOptions) {
  const { vocabulary } = options;
  const channels = vocabulary ? assignToWords(points, vocabulary.words, vocabulary.sigma) : points;
  const isProfile = !vocabulary && descriptorOf(options) === 'profile';
  const whole = wholePatch(part);
  const spread = isProfile ? 1 : Math.hypot(...deviationsOver(whole, channels));
  return (patch: Patch) => {
    const share = patch.area / whole.area;
    const descriptor = isProfile ? profileOver(patch, channels, share) : averageOver(patch, channels);
    return { descriptor, share, spread };
  };
}
