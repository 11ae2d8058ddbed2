// The boundary of a tree node is a level curve of the weight: on a limb, a cross-section. It is traced through the
// triangles, as a path along the edges would have a length that depends on the meshing.
import { DisjointSets } from '../mesh/disjoint-sets.js';
import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from './component-tree.js';
import { Curve } from './curve.js';
import { findRims, type Rim, type Rims } from './rims.js';
import { sumUpwards, thinTree } from './thin-tree.js';

/** Roughness that lengthens a curve by a factor r adds about r to this power to the area beside it. */
const ROUGHNESS_POWER = 1.5;

/** A node's boundary, measured in units that give the surface area 1. */
export interface CrossSection {
  /** Of its longest loop: see `Curve.girth`. It is 0 at the root, which has no boundary. */
  girth: number;
  /** The share of its length that lies in that loop. A weld or a handle brings a second loop. */
  unity: number;
  /** The share of its length that bridges holes. */
  bridged: number;
  /** The area within it, less what noise, spikes and folds add. */
  smoothArea: number;
  /** The share of the area within it that holes have taken. */
  missing: number;
}

/** Per node, the two edges that its boundary crosses in each triangle. */
function crossedEdges(
  { triangles, triangleEdges }: Surface,
  { parent, nodeOfVertex }: ComponentTree,
): number[][] {
  const crossed = Array.from(parent, (): number[] => []);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    let a = nodeOfVertex[triangles[corner]];
    let b = nodeOfVertex[triangles[corner + 1]];
    let c = nodeOfVertex[triangles[corner + 2]];
    while (a !== b || b !== c) {
      // Children come before parents, so the lowest node holds no corner that is at another.
      const node = Math.min(a, b, c);
      if ((b === node) !== (c === node)) crossed[node].push(triangleEdges[corner]);
      if ((c === node) !== (a === node)) crossed[node].push(triangleEdges[corner + 1]);
      if ((a === node) !== (b === node)) crossed[node].push(triangleEdges[corner + 2]);
      if (a === node) a = parent[node];
      if (b === node) b = parent[node];
      if (c === node) c = parent[node];
    }
  }
  return crossed;
}

/** Traces one boundary after another. A boundary is a list of crossed edges, two for each of its segments. */
class Tracer {
  private readonly surface: Surface;
  private readonly tree: ComponentTree;
  private readonly rims: Rims;
  /** Per edge, where it last stood in a boundary's list. */
  private readonly lastSeen: Uint32Array;

  constructor(surface: Surface, tree: ComponentTree, rims: Rims) {
    this.surface = surface;
    this.tree = tree;
    this.rims = rims;
    this.lastSeen = new Uint32Array(surface.edges.length / 2);
  }

  measure(crossed: number[], level: number): { longest: Curve; unity: number; bridged: number } {
    const points = this.crossingPoints(crossed, level);
    const bridges = this.bridges(crossed);
    const pieces = new DisjointSets(crossed.length);
    for (let end = 0; end < crossed.length; end++) {
      const seen = this.lastSeen[crossed[end]];
      if (seen < end && crossed[seen] === crossed[end]) pieces.join(seen, end);
      this.lastSeen[crossed[end]] = end;
      if (end % 2 === 1) pieces.join(end - 1, end);
    }
    for (const { from, to } of bridges) pieces.join(from, to);

    const loops: Curve[] = [];
    const addSegment = (from: number, to: number) =>
      (loops[pieces.find(from)] ??= new Curve()).add(points, from, to);
    for (let end = 0; end < crossed.length; end += 2) addSegment(end, end + 1);
    let overHoles = 0;
    for (const { from, to, rim } of bridges) overHoles += addSegment(from, to) * Math.sign(rim.holeArea);
    const length = loops.reduce((sum, loop) => sum + loop.length, Number.MIN_VALUE);
    const longest = loops.reduce((best, loop) => (loop.length > best.length ? loop : best), new Curve());
    return { longest, unity: longest.length / length, bridged: overHoles / length };
  }

  private crossingPoints(crossed: number[], cut: number): Float64Array {
    const { positions, edges } = this.surface;
    const { level, nodeOfVertex } = this.tree;
    const points = new Float64Array(3 * crossed.length);
    for (let end = 0; end < crossed.length; end++) {
      const from = edges[2 * crossed[end]];
      const to = edges[2 * crossed[end] + 1];
      const exact = (cut - level[nodeOfVertex[from]]) / (level[nodeOfVertex[to]] - level[nodeOfVertex[from]]);
      // Under a weight on the edges, the levels of the two ends need not lie on either side of the cut.
      const along = exact >= 0 && exact <= 1 ? exact : 0.5;
      for (let axis = 0; axis < 3; axis++) {
        points[3 * end + axis] = (1 - along) * positions[3 * from + axis] + along * positions[3 * to + axis];
      }
    }
    return points;
  }

  /** Straight segments that close the boundary wherever it ends twice on one rim. */
  private bridges(crossed: number[]): { from: number; to: number; rim: Rim }[] {
    if (this.rims.size === 0) return [];
    const looseEnds = new Map<Rim, number>();
    return crossed.flatMap((edge, to) => {
      const rim = this.rims.get(edge)?.rim;
      if (!rim) return [];
      const from = looseEnds.get(rim);
      if (from === undefined) looseEnds.set(rim, to);
      else looseEnds.delete(rim);
      return from === undefined ? [] : [{ from, to, rim }];
    });
  }
}

/** Per node, the area of the holes within it. A hole that its boundary meets counts by the share of the rim. */
function holeAreas({ edges }: Surface, tree: ComponentTree, rims: Rims): Float64Array {
  const areas = new Float64Array(tree.parent.length);
  for (const [edge, { rim, length }] of rims) {
    if (rim.holeArea > 0)
      areas[tree.nodeOfVertex[edges[2 * edge]]] += (rim.holeArea * length) / rim.curve.length;
  }
  return sumUpwards(tree, areas);
}

/** Thins the tree of a connected surface to nodes of at least `minShare` of its area, and measures their boundaries. */
export function crossSections(
  surface: Surface,
  fullTree: ComponentTree,
  minShare: number,
): { tree: ComponentTree; sections: CrossSection[] } {
  const totalArea = fullTree.area[fullTree.area.length - 1];
  const tree = thinTree(fullTree, minShare * totalArea);
  const rims = findRims(surface, totalArea);
  const tracer = new Tracer(surface, fullTree, rims);
  const boundaries = crossedEdges(surface, tree).map((crossed, node) =>
    tracer.measure(crossed, tree.level[node]),
  );

  const bandAreas = tree.area.slice();
  tree.parent.forEach((above, node) => {
    if (above >= 0) bandAreas[above] -= tree.area[node];
  });
  boundaries.forEach(({ longest: { girth, length } }, node) => {
    if (girth > 0 && girth < length) bandAreas[node] *= (girth / length) ** ROUGHNESS_POWER;
  });
  const smoothAreas = sumUpwards(tree, bandAreas);
  const holes = holeAreas(surface, tree, rims);
  const sections = boundaries.map(({ longest, unity, bridged }, node) => ({
    girth: longest.girth / Math.sqrt(totalArea),
    unity,
    bridged,
    smoothArea: smoothAreas[node] / totalArea,
    missing: holes[node] / (tree.area[node] + holes[node]),
  }));
  return { tree, sections };
}
