// The boundary of a tree node is a level curve of the weight. It is traced through the triangles, as a path along
// the edges would have a length that depends on the meshing.
import { DisjointSets } from '../mesh/disjoint-sets.js';
import type { Surface } from '../mesh/types.js';
import type { ComponentTree } from './component-tree.js';
import { Curve } from './curve.js';

export interface Boundary {
  /** Of its longest loop, in the file's units; 0 at the root, which has no boundary. */
  length: number;
  girth: number;
  /** The share of its length that lies in that loop. A weld or a handle brings a second loop. */
  unity: number;
}

/** Every boundary has a segment in each triangle that it crosses. Ends 2i and 2i + 1 are those of one segment. */
interface Segments {
  /** Node i's ends are firstEnd[i] … firstEnd[i + 1] − 1. */
  firstEnd: Uint32Array;
  edgeOfEnd: Uint32Array;
}

/** Moves each node's cursor past its ends, and records their edges if there is somewhere to. */
function crossTriangles(
  surface: Surface,
  tree: ComponentTree,
  cursor: Uint32Array,
  edgeOfEnd?: Uint32Array,
): void {
  const { triangles, triangleEdges } = surface;
  const { parent, nodeOfVertex } = tree;
  for (let corner = 0; corner < triangles.length; corner += 3) {
    let a = nodeOfVertex[triangles[corner]];
    let b = nodeOfVertex[triangles[corner + 1]];
    let c = nodeOfVertex[triangles[corner + 2]];
    while (a !== b || b !== c) {
      // Children come before parents, so the lowest node holds no corner that is at another.
      const node = Math.min(a, b, c);
      if (edgeOfEnd) {
        edgeOfEnd[cursor[node]] = triangleEdges[(b === node) !== (c === node) ? corner : corner + 1];
        edgeOfEnd[cursor[node] + 1] = triangleEdges[(a === node) !== (b === node) ? corner + 2 : corner + 1];
      }
      cursor[node] += 2;
      if (a === node) a = parent[node];
      if (b === node) b = parent[node];
      if (c === node) c = parent[node];
    }
  }
}

function findSegments(surface: Surface, tree: ComponentTree): Segments {
  const firstEnd = new Uint32Array(tree.parent.length + 1);
  crossTriangles(surface, tree, firstEnd.subarray(1));
  for (let node = 0; node < tree.parent.length; node++) firstEnd[node + 1] += firstEnd[node];
  const edgeOfEnd = new Uint32Array(firstEnd[tree.parent.length]);
  crossTriangles(surface, tree, firstEnd.slice(), edgeOfEnd);
  return { firstEnd, edgeOfEnd };
}

/** x, y, z per end: where the levels that its edge's vertices have in `fullTree` pass its node's level. */
function locateEnds(
  surface: Surface,
  fullTree: ComponentTree,
  cuts: Float64Array,
  segments: Segments,
): Float64Array {
  const { positions, edges } = surface;
  const { level, nodeOfVertex } = fullTree;
  const { firstEnd, edgeOfEnd } = segments;
  const points = new Float64Array(3 * edgeOfEnd.length);
  for (let end = 0, node = 0; end < edgeOfEnd.length; end++) {
    while (end === firstEnd[node + 1]) node++;
    const from = edges[2 * edgeOfEnd[end]];
    const to = edges[2 * edgeOfEnd[end] + 1];
    const exact =
      (cuts[node] - level[nodeOfVertex[from]]) / (level[nodeOfVertex[to]] - level[nodeOfVertex[from]]);
    // Under a weight on the edges, the levels of the two vertices need not lie on either side of the cut.
    const along = exact >= 0 && exact <= 1 ? exact : 0.5;
    for (let axis = 0; axis < 3; axis++) {
      points[3 * end + axis] = (1 - along) * positions[3 * from + axis] + along * positions[3 * to + axis];
    }
  }
  return points;
}

/** Per segment, the first segment of its loop. */
function closeLoops({ edges }: Surface, { firstEnd, edgeOfEnd }: Segments) {
  const loops = new DisjointSets(edgeOfEnd.length / 2);
  const lastEndOnEdge = new Int32Array(edges.length / 2).fill(-1);
  for (let end = 0, node = 0; end < edgeOfEnd.length; end++) {
    while (end === firstEnd[node + 1]) node++;
    const edge = edgeOfEnd[end];
    if (lastEndOnEdge[edge] >= firstEnd[node]) loops.join(lastEndOnEdge[edge] >> 1, end >> 1);
    lastEndOnEdge[edge] = end;
  }
  return loops.roots();
}

/** The boundary of each node of `tree`, which is `fullTree` thinned. */
export function traceBoundaries(surface: Surface, fullTree: ComponentTree, tree: ComponentTree): Boundary[] {
  const segments = findSegments(surface, tree);
  const points = locateEnds(surface, fullTree, tree.level, segments);
  const loopOfSegment = closeLoops(surface, segments);

  const loopsOfNode = Array.from(tree.parent, (): Curve[] => []);
  const curves: Curve[] = [];
  const curveOfLoop = new Uint32Array(loopOfSegment.length);
  for (let segment = 0, node = 0; segment < loopOfSegment.length; segment++) {
    while (2 * segment === segments.firstEnd[node + 1]) node++;
    // A loop is named by its first segment.
    if (loopOfSegment[segment] === segment) {
      curveOfLoop[segment] = curves.length;
      curves.push(new Curve(points, 2 * segment));
      loopsOfNode[node].push(curves[curves.length - 1]);
    }
    curves[curveOfLoop[loopOfSegment[segment]]].add(2 * segment, 2 * segment + 1);
  }
  return loopsOfNode.map((loops) => {
    const total = loops.reduce((sum, loop) => sum + loop.length, 0);
    if (total === 0) return { length: 0, girth: 0, unity: 0 };
    const longest = loops.reduce((best, loop) => (loop.length > best.length ? loop : best));
    const { length } = longest;
    return { length, girth: longest.girth(), unity: length / total };
  });
}
