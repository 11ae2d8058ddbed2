import type { Surface } from '../mesh/types.js';
import { traceBoundaries, type Boundary } from './boundaries.js';
import type { ComponentTree } from './component-tree.js';
import { plateaus } from './plateaus.js';
import { thinTree } from './thin-tree.js';

/** Roughness that lengthens a curve by a factor r adds about r to this power to the area beside it. */
const ROUGHNESS_POWER = 1.5;
/** A boundary with a large second loop says nothing of a limb's girth. */
const MIN_UNITY = 0.75;

/** A tree node's boundary, and what lies within it. On a limb, the boundary is a ring around it. */
export interface CrossSection {
  /** Whether it is one loop, where the weight still falls. */
  isSound: boolean;
  /** In the file's units: see `Curve.girth`. */
  girth: number;
  /** The area within it, less what noise, spikes and folds add. */
  smoothArea: number;
  /** Girth over the root of that area: 3.5 on a flat patch, 2.5 around half a sphere, and 0.8 at a wrist. */
  stoutness: number;
  /** The share of the area within it that holes have taken. */
  missing: number;
  vertexCount: number;
}

/** Adds each node's value to those of all its ancestors, in place. */
function sumUpwards({ parent }: ComponentTree, values: Float64Array): Float64Array {
  for (let node = 0; node < parent.length - 1; node++) values[parent[node]] += values[node];
  return values;
}

function smoothAreas(tree: ComponentTree, boundaries: readonly Boundary[]): Float64Array {
  const { parent, area } = tree;
  const bands = area.slice();
  for (let node = 0; node < parent.length - 1; node++) {
    // The node's children have taken their areas out by now.
    const { girth, length } = boundaries[node];
    if (girth > 0 && girth < length) bands[node] *= (girth / length) ** ROUGHNESS_POWER;
    bands[parent[node]] -= area[node];
  }
  return sumUpwards(tree, bands);
}

/** Per node, the sum over its vertices. */
function sumWithin(tree: ComponentTree, valueAt: (vertex: number) => number): Float64Array {
  const sums = new Float64Array(tree.parent.length);
  for (let vertex = 0; vertex < tree.nodeOfVertex.length; vertex++)
    sums[tree.nodeOfVertex[vertex]] += valueAt(vertex);
  return sumUpwards(tree, sums);
}

/** Thins the tree of a connected surface to nodes of at least `minArea`, and measures each. */
export function crossSections(
  surface: Surface,
  fullTree: ComponentTree,
  minArea: number,
  patches?: Float64Array,
): { tree: ComponentTree; sections: CrossSection[] } {
  const tree = thinTree(fullTree, minArea);
  const boundaries = traceBoundaries(surface, fullTree, tree);
  const areas = smoothAreas(tree, boundaries);
  const holes = sumWithin(tree, (vertex) => patches?.[vertex] ?? 0);
  const counts = sumWithin(tree, () => 1);
  const isLevel = plateaus(tree);
  const sections = boundaries.map(({ girth, unity }, node) => ({
    isSound: girth > 0 && unity > MIN_UNITY && !isLevel[node],
    girth,
    smoothArea: areas[node],
    stoutness: girth / Math.sqrt(areas[node]),
    missing: holes[node] / tree.area[node],
    vertexCount: counts[node],
  }));
  return { tree, sections };
}
