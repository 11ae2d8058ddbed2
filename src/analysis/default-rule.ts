import type { WeightName } from '../diffusion/weight-names.js';

/** What the default preset sets. */
export const DEFAULT_RULE: { weight: WeightName; scale: number } = {
  weight: 'heat',
  scale: 0.05,
};

/**
 * Whether a weight's components start at the tips and sweep down the limbs, so that their boundaries are
 * cross-sections. Only then can the default preset cut at necks; with any other weight it uses the paper's rule.
 */
export function growsFromTips(weight: WeightName | 'own', growFrom: 'maxima' | 'minima'): boolean {
  if (weight === 'inverse-heat' || weight === 'inverse-commute') return true;
  return (weight === 'heat' || weight === 'commute') && growFrom === 'maxima';
}
