import { flipToDelaunay } from './delaunay.js';
import { measureEdges, measureEdgesIn } from '../mesh/edge-lengths.js';
import type { Laplacian, Surface } from '../mesh/types.js';
import { edgeDegrees } from '../mesh/edges.js';
import { openMeshKernels, type MeshWork } from '../mesh/kernels.js';

export interface LaplacianOptions {
  /** Vertex areas: a third of each triangle, mixed Voronoi cells, or the full matrix of linear finite elements. */
  mass?: 'barycentric' | 'voronoi' | 'consistent';
  boundary?: 'neumann' | 'dirichlet';
  /** Cotangent weights of the mesh's own triangles, or of its intrinsic Delaunay triangulation. */
  laplacian?: 'cotangent' | 'delaunay';
}

/** Triangles that are known by their side lengths alone. */
interface Triangulation extends Omit<Surface, 'positions'> {
  /** Per corner, the index in `lengths` of the side that faces it. */
  triangleSides: Uint32Array;
  /** An address in the workspace. */
  lengths: number;
}

function assemble(
  work: MeshWork,
  triangulation: Triangulation,
  vertexCount: number,
  margin: number,
  kind: LaplacianOptions['mass'],
): Laplacian {
  const { triangles, edges, triangleEdges, triangleSides, lengths } = triangulation;
  const edgeCount = edges.length / 2;
  const weights = work.reserve(edgeCount, 8);
  const couplings = kind === 'consistent' ? work.reserve(edgeCount, 8) : 0;
  const mass = work.reserve(vertexCount, 8);
  const sides = work.put(triangleSides);
  const area = work.kernels.assembleOperator(
    work.put(triangles),
    sides,
    triangleEdges === triangleSides ? sides : work.put(triangleEdges),
    triangles.length,
    lengths,
    margin,
    Number(kind === 'voronoi'),
    weights,
    couplings,
    edgeCount,
    mass,
    vertexCount,
  );
  return {
    edges,
    weights: work.doubles(weights, edgeCount),
    mass: work.doubles(mass, vertexCount),
    area,
    ...(couplings && { massCouplings: work.doubles(couplings, edgeCount) }),
  };
}

/** A loop from a vertex to itself adds nothing to W, nor to A's row sums. */
function withoutLoops(laplacian: Laplacian): Laplacian {
  const { edges, weights } = laplacian;
  const isProper = (edge: number) => edges[2 * edge] !== edges[2 * edge + 1];
  return {
    ...laplacian,
    edges: edges.filter((_, end) => isProper(end >> 1)),
    weights: weights.filter((_, edge) => isProper(edge)),
    massCouplings: laplacian.massCouplings?.filter((_, edge) => isProper(edge)),
  };
}

function buildFree(surface: Surface, options: LaplacianOptions): Laplacian {
  const vertexCount = surface.positions.length / 3;
  if (options.laplacian !== 'delaunay') {
    const work = openMeshKernels();
    const { lengths, margin } = measureEdgesIn(work, surface);
    const triangulation = { ...surface, triangleSides: surface.triangleEdges, lengths };
    return assemble(work, triangulation, vertexCount, margin, options.mass);
  }
  const { lengths, margin, largestMollification } = measureEdges(surface);
  // Every edge grows alike, as two triangles can be unfolded only if they agree on their common side.
  const flipped = flipToDelaunay(
    surface,
    lengths.map((length) => length + largestMollification),
  );
  const work = openMeshKernels();
  const triangulation = { ...flipped, lengths: work.put(flipped.lengths) };
  return withoutLoops(assemble(work, triangulation, vertexCount, margin, options.mass));
}

/** An edge sums over however many triangles it has. The boundary is the edges that have one. */
export function buildLaplacian(surface: Surface, options: LaplacianOptions = {}): Laplacian {
  const laplacian = buildFree(surface, options);
  if (options.boundary !== 'dirichlet') return laplacian;
  const degrees = edgeDegrees(surface);
  const isFixed = new Uint8Array(laplacian.mass.length);
  surface.edges.forEach((vertex, end) => (isFixed[vertex] |= Number(degrees[end >> 1] === 1)));
  return { ...laplacian, isFixed };
}
