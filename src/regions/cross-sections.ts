import type { Surface } from '../mesh/types.js';
import { traceBoundaries, type Boundary } from './boundaries.js';
import type { ComponentTree } from './component-tree.js';
import { plateaus } from './plateaus.js';
import { findRims, type Rims } from './rims.js';
import { thinTree } from './thin-tree.js';

/** Roughness that lengthens a curve by a factor r adds about r to this power to the area beside it. */
const ROUGHNESS_POWER = 1.5;
/** A boundary with a large second loop, or a wide hole, says nothing of a limb's girth. */
const MIN_UNITY = 0.75;
const MAX_BRIDGED = 0.25;

/** A tree node's boundary, and what lies within it. On a limb, the boundary is a ring around it. */
export interface CrossSection {
  /** Whether it is one loop, nearly all of it on the surface, where the weight still falls. */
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

/** A hole that a node's boundary meets counts by the share of its rim that lies within. */
function holeAreas({ edges }: Surface, tree: ComponentTree, rims: Rims): Float64Array {
  const areas = new Float64Array(tree.parent.length);
  for (const [edge, { rim, length }] of rims.byEdge) {
    if (rim.holeArea > 0)
      areas[tree.nodeOfVertex[edges[2 * edge]]] += (rim.holeArea * length) / rim.curve.length;
  }
  return sumUpwards(tree, areas);
}

function vertexCounts(tree: ComponentTree): Float64Array {
  const counts = new Float64Array(tree.parent.length);
  for (let vertex = 0; vertex < tree.nodeOfVertex.length; vertex++) counts[tree.nodeOfVertex[vertex]]++;
  return sumUpwards(tree, counts);
}

/** Thins the tree of a connected surface to nodes of at least `minArea`, and measures each. */
export function crossSections(
  surface: Surface,
  fullTree: ComponentTree,
  minArea: number,
): { tree: ComponentTree; sections: CrossSection[] } {
  const totalArea = fullTree.area[fullTree.area.length - 1];
  const tree = thinTree(fullTree, minArea);
  const rims = findRims(surface, totalArea);
  const boundaries = traceBoundaries(surface, fullTree, tree, rims);
  const areas = smoothAreas(tree, boundaries);
  const holes = holeAreas(surface, tree, rims);
  const counts = vertexCounts(tree);
  const isLevel = plateaus(tree);
  const sections = boundaries.map(({ girth, unity, bridged }, node) => ({
    isSound: girth > 0 && unity > MIN_UNITY && bridged < MAX_BRIDGED && !isLevel[node],
    girth,
    smoothArea: areas[node],
    stoutness: girth / Math.sqrt(areas[node]),
    missing: holes[node] / (tree.area[node] + holes[node]),
    vertexCount: counts[node],
  }));
  return { tree, sections };
}
