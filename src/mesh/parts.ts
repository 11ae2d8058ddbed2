import { surfaceOf } from './edges.js';
import { triangleArea } from './geometry.js';
import { indexRange } from './indices.js';
import type { Surface } from './types.js';
import { openMeshKernels } from './kernels.js';

/** The least share of the area that a part needs to be analysed. */
const MIN_PART_SHARE = 0.01;

export interface Parts {
  /** The connected parts with at least 1% of the area, largest first. The largest is always there. */
  parts: Surface[];
  /** Per vertex of the file: its index in `parts`, or −1. */
  partOfVertex: Int32Array;
  /** Per vertex of the file that has a part: its index there. */
  vertexInPart: Uint32Array;
  /** All connected parts, the small ones too. */
  components: number;
}

/** A set's root is its lowest vertex. An unused vertex is a set of its own. */
export function connectVertices({ positions, edges }: Surface): { setCount: number; rootOf: Uint32Array } {
  const work = openMeshKernels();
  const vertexCount = positions.length / 3;
  const roots = work.reserve(vertexCount, 4);
  const setCount = work.kernels.connectVertices(work.put(edges), edges.length / 2, vertexCount, roots);
  return { setCount, rootOf: work.integers(roots, vertexCount) };
}

/** The roots of the components to keep, largest first, and the number of triangles at each root. */
function rankComponents(mesh: Surface, rootOf: Uint32Array) {
  const areas = new Float64Array(rootOf.length);
  const sizes = new Uint32Array(rootOf.length);
  let total = 0;
  for (let triangle = 0; 3 * triangle < mesh.triangles.length; triangle++) {
    const root = rootOf[mesh.triangles[3 * triangle]];
    const area = triangleArea(mesh, triangle);
    areas[root] += area;
    total += area;
    sizes[root]++;
  }
  // Rounding must not decide the fate of a part that has exactly 1%.
  const least = MIN_PART_SHARE * total * (1 - 1e-9);
  const kept: number[] = [];
  let largest = rootOf[mesh.triangles[0]];
  let components = 0;
  for (let root = 0; root < rootOf.length; root++) {
    if (sizes[root] === 0) continue;
    components++;
    if (areas[root] > least) kept.push(root);
    if (areas[root] > areas[largest]) largest = root;
  }
  kept.sort((a, b) => areas[b] - areas[a]);
  return { kept: kept.length > 0 ? kept : [largest], sizes, components };
}

/** Triangles that share a vertex are connected. Within a part, vertices and triangles keep their order. */
export function splitIntoParts(mesh: Surface): Parts & { unreferenced: number } {
  const vertexCount = mesh.positions.length / 3;
  const { setCount, rootOf } = connectVertices(mesh);
  const partOfVertex = new Int32Array(vertexCount);
  if (setCount === 1) {
    return {
      parts: [mesh],
      partOfVertex,
      vertexInPart: indexRange(vertexCount),
      components: 1,
      unreferenced: 0,
    };
  }

  const { kept, sizes, components } = rankComponents(mesh, rootOf);
  partOfVertex.fill(-1);
  kept.forEach((root, part) => (partOfVertex[root] = part));
  const vertexInPart = new Uint32Array(vertexCount);
  const vertexCounts = new Uint32Array(kept.length);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const part = (partOfVertex[vertex] = partOfVertex[rootOf[vertex]]);
    if (part >= 0) vertexInPart[vertex] = vertexCounts[part]++;
  }

  const positions = kept.map((_, part) => new Float64Array(3 * vertexCounts[part]));
  const triangles = kept.map((root) => new Uint32Array(3 * sizes[root]));
  const filled = new Uint32Array(kept.length);
  for (let corner = 0; corner < mesh.triangles.length; corner++) {
    const vertex = mesh.triangles[corner];
    const part = partOfVertex[vertex];
    if (part < 0) continue;
    const local = (triangles[part][filled[part]++] = vertexInPart[vertex]);
    for (let axis = 0; axis < 3; axis++)
      positions[part][3 * local + axis] = mesh.positions[3 * vertex + axis];
  }
  const parts = kept.map((_, part) => surfaceOf(positions[part], triangles[part]));
  return { parts, partOfVertex, vertexInPart, components, unreferenced: setCount - components };
}
