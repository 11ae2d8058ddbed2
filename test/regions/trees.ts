import { buildComponentTree } from '../../src/regions/component-tree.js';

/** The tree of a path whose edge i joins vertices i and i + 1 at `levels[i]`. */
export function pathTree(levels, mass = Array(levels.length + 1).fill(1)) {
  const edges = Uint32Array.from(levels.flatMap((_, edge) => [edge, edge + 1]));
  return buildComponentTree(mass.length, edges, Float64Array.from(levels), Float64Array.from(mass));
}
