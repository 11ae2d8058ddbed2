import { largestChildren, type ComponentTree } from './component-tree.js';
import { SPACING } from './thin-tree.js';

/** A node is on a plateau if the last `STRETCH` of log-area brought less than this share of its fall from the tip. */
const MIN_FALL = 0.003;
const STRETCH = 0.2;

/** Marks the nodes of a thinned tree where the weight has levelled off, so that rounding draws their boundaries. */
export function plateaus(tree: ComponentTree): boolean[] {
  const { level, area } = tree;
  const below = largestChildren(tree);
  const atTip = level.slice();
  return Array.from(level, (own, node) => {
    if (below[node] >= 0) atTip[node] = atTip[below[node]];
    let start = node;
    // Where a branch joins, the area leaps at one level, which counts as one step.
    for (let growth = 0; growth < STRETCH && below[start] >= 0; start = below[start]) {
      growth += Math.min(Math.log(area[start] / area[below[start]]), SPACING);
    }
    return own - level[start] < MIN_FALL * (own - atTip[node]);
  });
}
