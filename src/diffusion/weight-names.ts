/** The fourteen weights, each with what it is defined on. */
export const WEIGHTS = Object.freeze({
  heat: 'vertices',
  commute: 'vertices',
  sihk: 'vertices',
  'sihk-norm': 'vertices',
  'heat-diff': 'edges',
  'commute-diff': 'edges',
  'sihk-diff': 'edges',
  'sihk-norm-diff': 'edges',
  'inverse-heat': 'edges',
  'inverse-commute': 'edges',
  'inverse-sihk': 'edges',
  'inverse-sihk-norm': 'edges',
  diffusion: 'edges',
  'hks-distance': 'edges',
} as const);

export type WeightName = keyof typeof WEIGHTS;
