import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from './component-tree.js';
import { openRegionKernels, signed } from './kernels.js';
import { CONSTANTS } from './neck-constants.js';

/** What the kernel gives per node. */
const MEASURES = 4;
const MOMENTS = 5;

/** A component tree with a node per 9% or so of growth in area, and so a few hundred, however fine the mesh. */
export interface ThinTree {
  parent: Int32Array;
  /** Halfway to the level of the node's parent in the full tree. Its boundary is drawn there. */
  level: Float64Array;
  area: Float64Array;
  fullNode: Int32Array;
}

/** A tree node's boundary, and what lies within it. On a limb, the boundary is a ring around it. */
export interface CrossSection {
  /** Whether it is nearly all one loop. A handle brings a second. */
  isSound: boolean;
  /** The length of the circle with the same radius of gyration, in the file's units. Noise and spikes hardly change it. */
  girth: number;
  /** The area within it, less what noise, spikes and folds add. */
  smoothArea: number;
  /** Girth over the root of that area: 3.5 on a flat patch, 2.5 around half a sphere, and 0.8 at a wrist. */
  stoutness: number;
  /** The share of the area within it that closes holes. */
  missing: number;
  vertexCount: number;
  /** The factor by which other branches add to its area at the next node, and the girth there. */
  joined: number;
  joinedGirth: number;
}

/** Per vertex, the area of the hole that it closes. Only the last vertices of a surface close one, and only they are listed. */
export type Patches = Float64Array;

function thinTree(full: ComponentTree, fullNode: Int32Array, parent: Int32Array): ThinTree {
  const level = new Float64Array(fullNode.length);
  const area = new Float64Array(fullNode.length);
  for (let node = 0; node < fullNode.length; node++) {
    const own = fullNode[node];
    level[node] = (full.level[own] + full.level[Math.max(own, full.parent[own])]) / 2;
    area[node] = full.area[own];
  }
  return { parent, level, area, fullNode };
}

function traceBoundaries(surface: Surface, full: ComponentTree, minArea: number, patches: Patches) {
  const work = openRegionKernels();
  const { kernels } = work;
  const integers = (count: number) => work.reserve(count, 4);
  const [fullCount, vertexCount, edgeCount] = [
    full.parent.length,
    full.nodeOfVertex.length,
    surface.edges.length / 2,
  ];
  const [fullParent, fullOfVertex, marks] = [
    work.put(full.parent),
    work.put(full.nodeOfVertex),
    integers(fullCount),
  ];
  const count = kernels.markNodes(
    fullParent,
    work.put(full.area),
    fullCount,
    minArea,
    marks,
    integers(fullCount),
  );
  const [origins, parent, nodeOfVertex, vertexCounts] = [count, count, vertexCount, count].map(integers);
  kernels.thinNodes(
    fullParent,
    fullCount,
    marks,
    count,
    fullOfVertex,
    vertexCount,
    origins,
    parent,
    nodeOfVertex,
    vertexCounts,
  );
  const tree = thinTree(full, signed(work, origins, count), signed(work, parent, count));

  const triangles = work.put(surface.triangles);
  const triangleCount = surface.triangles.length / 3;
  const cursor = integers(count + 1);
  const most = kernels.countCrossings(triangles, triangleCount, parent, count, nodeOfVertex, cursor);
  const crossings = integers(work.integers(cursor + 4 * count, 1)[0]);
  kernels.listCrossings(triangles, triangleCount, parent, nodeOfVertex, cursor, crossings);
  const measures = work.reserve(MEASURES * count, 8);
  const mesh = [
    work.put(surface.positions),
    vertexCount,
    triangles,
    work.put(surface.triangleEdges),
    edgeCount,
  ];
  const curves = [work.put(full.level), fullOfVertex, work.put(tree.level), count, cursor, crossings];
  const scratch = [
    work.reserve(vertexCount, 8),
    integers(edgeCount),
    integers(most),
    work.reserve(MOMENTS * most, 8),
  ];
  kernels.measureBoundaries(...mesh, ...curves, measures, ...scratch);

  const holes = new Float64Array(count);
  work
    .integers(nodeOfVertex + 4 * (vertexCount - patches.length), patches.length)
    .forEach((node, patch) => (holes[node] += patches[patch]));
  return {
    tree,
    measures: work.doubles(measures, MEASURES * count),
    vertexCounts: work.integers(vertexCounts, count),
    holes,
  };
}

/** Thins the tree of a connected surface to nodes of at least `minArea`, and measures each. */
export function crossSections(
  surface: Surface,
  fullTree: ComponentTree,
  minArea: number,
  patches: Patches = new Float64Array(0),
): { tree: ThinTree; sections: CrossSection[] } {
  const { tree, measures, vertexCounts, holes } = traceBoundaries(surface, fullTree, minArea, patches);
  const sections: CrossSection[] = [];
  /** Sums over each node's children. */
  const [innerArea, innerSmoothArea] = [0, 1].map(() => new Float64Array(holes.length));
  for (let node = 0; node < holes.length; node++) {
    const length = measures[MEASURES * node];
    const girth = measures[MEASURES * node + 1];
    const area = tree.area[node] + measures[MEASURES * node + 3];
    const evenness = girth > 0 && girth < length ? (girth / length) ** CONSTANTS.roughness : 1;
    const smoothArea = innerSmoothArea[node] + evenness * Math.max(area - innerArea[node], 0);
    sections.push({
      isSound: girth > 0 && smoothArea > 0 && length > CONSTANTS.unity * measures[MEASURES * node + 2],
      girth,
      smoothArea,
      stoutness: girth / Math.sqrt(smoothArea),
      missing: holes[node] / tree.area[node],
      vertexCount: vertexCounts[node],
      joined: 1,
      joinedGirth: 0,
    });
    const above = tree.parent[node];
    if (above < 0) continue;
    innerArea[above] += area;
    innerSmoothArea[above] += smoothArea;
    holes[above] += holes[node];
    vertexCounts[above] += vertexCounts[node];
  }
  for (let node = 0; node < sections.length - 1; node++) {
    sections[node].joined = innerSmoothArea[tree.parent[node]] / sections[node].smoothArea;
    sections[node].joinedGirth = sections[tree.parent[node]].girth;
  }
  return { tree, sections };
}
