import { nextCorner, previousCorner } from '../mesh/edges.js';
import { triangleNormal } from '../mesh/geometry.js';
import type { Surface } from '../mesh/types.js';
import { graphOf, type Graph } from './graph.js';

/** The graph of a surface's triangles, which are linked across their edges. */
export interface Faces extends Graph {
  /** Centred, of area 1, and facing outwards. */
  surface: Surface;
  /** Three per triangle, of length 1, or 0 where it has no area. */
  normals: Float64Array;
  /** Per link, the corner of its first triangle that faces it. */
  corners: Uint32Array;
}

/** At area 1, a triangle below this has no normal that rounding leaves alone. */
const LEAST_AREA = 1e-14;

function measureTriangles({ positions, triangles }: Surface) {
  const area = new Float64Array(triangles.length / 3);
  const normals = new Float64Array(triangles.length);
  const normal = new Float64Array(3);
  for (let face = 0; face < area.length; face++) {
    triangleNormal(positions, triangles, 3 * face, normal);
    const twice = Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    area[face] = Math.max(twice / 2, LEAST_AREA);
    if (twice > LEAST_AREA)
      for (let axis = 0; axis < 3; axis++) normals[3 * face + axis] = normal[axis] / twice;
  }
  return { area, normals };
}

/** Triangles that share an edge are linked in a chain. Only a pair that agrees on which side is out has an angle. */
export function facesOf(surface: Surface): Faces {
  const { positions, triangles, edges, triangleEdges } = surface;
  const { area, normals } = measureTriangles(surface);
  const most = triangles.length - edges.length / 2;
  const ends = new Uint32Array(2 * most);
  const corners = new Uint32Array(most);
  const length = new Float64Array(most);
  const bend = new Float64Array(most);
  const lastCorner = new Int32Array(edges.length / 2).fill(-1);
  for (let corner = 0, link = 0; corner < triangles.length; corner++) {
    const facing = lastCorner[triangleEdges[corner]];
    lastCorner[triangleEdges[corner]] = corner;
    if (facing < 0) continue;
    const i = facing - (facing % 3);
    const j = corner - (corner % 3);
    ends[2 * link] = i / 3;
    ends[2 * link + 1] = j / 3;
    const from = 3 * triangles[nextCorner(facing)];
    const to = 3 * triangles[previousCorner(facing)];
    const x = positions[to] - positions[from];
    const y = positions[to + 1] - positions[from + 1];
    const z = positions[to + 2] - positions[from + 2];
    const span = Math.sqrt(x * x + y * y + z * z);
    corners[link] = facing;
    length[link] = Math.max(span, LEAST_AREA);
    if (to === 3 * triangles[nextCorner(corner)]) {
      const sine =
        x * (normals[j + 1] * normals[i + 2] - normals[j + 2] * normals[i + 1]) +
        y * (normals[j + 2] * normals[i] - normals[j] * normals[i + 2]) +
        z * (normals[j] * normals[i + 1] - normals[j + 1] * normals[i]);
      const cosine =
        normals[i] * normals[j] + normals[i + 1] * normals[j + 1] + normals[i + 2] * normals[j + 2];
      // Folded flat, a pair could be either way round.
      if (sine !== 0 && cosine > -0.9999) bend[link] = span * Math.atan2(sine, span * cosine);
    }
    link++;
  }
  return { ...graphOf(area, ends, length, bend), surface, normals, corners };
}
