import { flipToDelaunay } from './delaunay.js';
import { measureEdges, mollification, type EdgeLengths } from './edge-lengths.js';
import type { Laplacian, Surface } from './types.js';

export interface LaplacianOptions {
  /** Vertex areas: a third of each triangle, or mixed Voronoi cells. */
  mass?: 'barycentric' | 'voronoi';
  /** Cotangent weights of the mesh's own triangles, or of its intrinsic Delaunay triangulation. */
  laplacian?: 'cotangent' | 'delaunay';
}

/** Triangles that are known by their side lengths alone. */
export interface Triangulation extends Omit<Surface, 'positions'> {
  /** Per corner, the index in `lengths` of the side that faces it. */
  triangleSides: Uint32Array;
  measures: EdgeLengths;
}

function assemble(
  triangulation: Triangulation,
  voronoi: boolean,
  weights: Float64Array,
  mass: Float64Array,
): number {
  const { triangles, triangleEdges, triangleSides } = triangulation;
  const { lengths, margin } = triangulation.measures;
  let total = 0;
  for (let corner = 0; corner < triangles.length; corner += 3) {
    let a = lengths[triangleSides[corner]];
    let b = lengths[triangleSides[corner + 1]];
    let c = lengths[triangleSides[corner + 2]];
    const extra = mollification(a, b, c, margin);
    a += extra;
    b += extra;
    c += extra;
    const area = Math.sqrt((a + b + c) * (b + c - a) * (c + a - b) * (a + b - c)) / 4;
    // Half the cotangent at each corner, by the law of cosines.
    const weightA = (b * b + c * c - a * a) / (8 * area);
    const weightB = (c * c + a * a - b * b) / (8 * area);
    const weightC = (a * a + b * b - c * c) / (8 * area);
    weights[triangleEdges[corner]] += weightA;
    weights[triangleEdges[corner + 1]] += weightB;
    weights[triangleEdges[corner + 2]] += weightC;
    total += area;

    if (!voronoi) {
      mass[triangles[corner]] += area / 3;
      mass[triangles[corner + 1]] += area / 3;
      mass[triangles[corner + 2]] += area / 3;
    } else if (weightA < 0 || weightB < 0 || weightC < 0) {
      // The circumcentre is outside, so the obtuse corner takes half.
      mass[triangles[corner]] += area / (weightA < 0 ? 2 : 4);
      mass[triangles[corner + 1]] += area / (weightB < 0 ? 2 : 4);
      mass[triangles[corner + 2]] += area / (weightC < 0 ? 2 : 4);
    } else {
      mass[triangles[corner]] += (b * b * weightB + c * c * weightC) / 4;
      mass[triangles[corner + 1]] += (c * c * weightC + a * a * weightA) / 4;
      mass[triangles[corner + 2]] += (a * a * weightA + b * b * weightB) / 4;
    }
  }
  return total;
}

/** A loop from a vertex to itself adds nothing to W. */
function withoutLoops(laplacian: Laplacian): Laplacian {
  const { edges, weights } = laplacian;
  const isProper = (edge: number) => edges[2 * edge] !== edges[2 * edge + 1];
  return {
    ...laplacian,
    edges: edges.filter((_, end) => isProper(end >> 1)),
    weights: weights.filter((_, edge) => isProper(edge)),
  };
}

/** An edge sums over however many triangles it has, and boundaries are left free. */
export function buildLaplacian(surface: Surface, options: LaplacianOptions = {}): Laplacian {
  const own = { ...surface, triangleSides: surface.triangleEdges, measures: measureEdges(surface) };
  const vertexCount = surface.positions.length / 3;
  const triangulation = options.laplacian === 'delaunay' ? flipToDelaunay(surface, own.measures) : own;
  const weights = new Float64Array(triangulation.edges.length / 2);
  const mass = new Float64Array(vertexCount);
  const area = assemble(triangulation, options.mass === 'voronoi', weights, mass);
  const laplacian = { edges: triangulation.edges, weights, mass, area };
  return triangulation === own ? laplacian : withoutLoops(laplacian);
}
