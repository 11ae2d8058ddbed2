import type { WeightName } from '../diffusion/weight-names.js';
import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from '../regions/component-tree.js';
import { paperRegions } from '../regions/paper-rule.js';
import type { SurfaceRegion } from '../regions/surface-regions.js';

/** What the default preset sets. Its rule sees the weight at `scale` times each of `scaleFactors`. */
export const DEFAULT_RULE: { weight: WeightName; scale: number; scaleFactors: readonly number[] } = {
  weight: 'inverse-heat',
  scale: 0.1,
  scaleFactors: [1],
};

/** One connected surface, in the file's units. */
export interface RuleInput {
  surface: Surface;
  mass: Float64Array;
  area: number;
  weight: WeightName | 'own';
  /** The weight per vertex or edge, for each scale factor. A weight that has no time comes once. */
  values: readonly Float64Array[];
  /** The component tree of such values. */
  treeOf: (values: Float64Array) => ComponentTree;
  maxScore: number;
}

export function defaultRegions({ values, treeOf, maxScore }: RuleInput): SurfaceRegion[] {
  return paperRegions(treeOf(values[0]), { maxScore });
}
