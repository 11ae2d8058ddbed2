import { flipToDelaunay } from './delaunay.js';
import { measureEdges } from '../mesh/edge-lengths.js';
import type { Laplacian, Surface } from '../mesh/types.js';
import { edgeDegrees } from '../mesh/edges.js';
import { openMeshKernels } from '../mesh/kernels.js';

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
  lengths: Float64Array;
}

function assemble(
  triangulation: Triangulation,
  vertexCount: number,
  margin: number,
  kind: LaplacianOptions['mass'],
): Laplacian {
  const { triangles, edges, triangleEdges, triangleSides, lengths } = triangulation;
  const work = openMeshKernels();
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
    work.put(lengths),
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
  const { lengths, margin, largestMollification } = measureEdges(surface);
  const build = (triangulation: Triangulation) =>
    assemble(triangulation, surface.positions.length / 3, margin, options.mass);
  if (options.laplacian !== 'delaunay')
    return build({ ...surface, triangleSides: surface.triangleEdges, lengths });
  // Every edge grows alike, as two triangles can be unfolded only if they agree on their common side.
  return withoutLoops(
    build(
      flipToDelaunay(
        surface,
        lengths.map((length) => length + largestMollification),
      ),
    ),
  );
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
