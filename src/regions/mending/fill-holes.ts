import { nextCorner, previousCorner, surfaceOf } from '../../mesh/edges.js';
import { triangleNormal } from '../../mesh/geometry.js';
import type { Mesh, Surface } from '../../mesh/types.js';
import { concatenate } from '../../support/arrays.js';
import { openRegionKernels } from '../kernels.js';

/** A rim that spans more of the area than this is the edge of an open shape, and not damage. */
const MAX_HOLE_SHARE = 0.03;
/** Keeps the cap of a tube flat, whose walls' planes never meet. */
const FLATNESS = 0.1;

type Point = number[];

/** A closed path of boundary edges. Edge i leads from vertex i to the next, and faces corner i. */
interface Rim {
  vertices: number[];
  corners: number[];
}

const minus = (a: Point, b: Point) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Point, b: Point) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const weightedSum = (points: Point[], weightOf: (at: number) => number) =>
  [0, 1, 2].map((axis) => points.reduce((sum, point, at) => sum + weightOf(at) * point[axis], 0));

/** Splits the boundary into paths that never touch themselves, so that holes which share a vertex stay apart. */
function findRims(surface: Surface): Rim[] {
  const { triangles, edges, triangleEdges } = surface;
  const work = openRegionKernels();
  const [degrees, corners] = [0, 1].map(() => work.reserve(edges.length / 2, 4));
  const count = work.kernels.listRimCorners(
    work.put(triangleEdges),
    triangles.length,
    edges.length / 2,
    degrees,
    corners,
  );
  const endsOf = (corner: number) => [triangles[nextCorner(corner)], triangles[previousCorner(corner)]];
  const unwalked = new Map<number, Set<number>>();
  for (const corner of work.integers(corners, count)) {
    for (const end of endsOf(corner)) unwalked.set(end, (unwalked.get(end) ?? new Set()).add(corner));
  }
  const rims: Rim[] = [];
  for (const start of unwalked.keys()) {
    const path: Rim = { vertices: [start], corners: [] };
    const placeOf = new Map([[start, 0]]);
    for (let vertex = start; ;) {
      const [corner] = unwalked.get(vertex) ?? [];
      if (corner === undefined) break;
      const ends = endsOf(corner);
      for (const end of ends) unwalked.get(end)?.delete(corner);
      vertex = ends[0] + ends[1] - vertex;
      path.corners.push(corner);
      const place = placeOf.get(vertex);
      if (place !== undefined) {
        const rim = { vertices: path.vertices.splice(place), corners: path.corners.splice(place) };
        for (const passed of rim.vertices) placeOf.delete(passed);
        rims.push(rim);
      }
      placeOf.set(vertex, path.vertices.push(vertex) - 1);
    }
  }
  return rims;
}

/**
 * Where the middle of a hole was: halfway from the rim's centroid to where the planes of the triangles around it meet,
 * as on a parabola. Also the area of the disc with the rim's radius of gyration.
 */
function measureHole({ positions, triangles }: Mesh, { vertices, corners }: Rim) {
  const points = vertices.map((vertex) => Array.from(positions.subarray(3 * vertex, 3 * vertex + 3)));
  const after = (at: number) => (at + 1) % points.length;
  const lengths = points.map((point, at) => Math.hypot(...minus(points[after(at)], point)));
  const length = lengths.reduce((sum, side) => sum + side) || 1;
  const shares = lengths.map((side, at) => (side + (lengths.at(at - 1) ?? 0)) / (2 * length));
  const relative = points.map((point) => minus(point, points[0]));
  const centroid = weightedSum(relative, (at) => shares[at]);
  const spokes = relative.map((point) => minus(point, centroid));
  const axis = weightedSum(
    spokes.map((spoke, at) => cross(spoke, spokes[after(at)])),
    () => 1,
  );
  let pull = 0;
  let stiffness = FLATNESS * dot(axis, axis);
  const normal = new Float64Array(3);
  corners.forEach((corner, at) => {
    triangleNormal(positions, triangles, corner - (corner % 3), normal);
    const weight = lengths[at] / length / dot(normal, normal);
    if (!Number.isFinite(weight)) return;
    pull += weight * dot(normal, axis) * dot(normal, spokes[at]);
    stiffness += weight * dot(normal, axis) ** 2;
  });
  const lift = pull / stiffness / 2 || 0;
  return {
    middle: centroid.map((value, i) => points[0][i] + value + lift * axis[i]),
    area: Math.PI * spokes.reduce((sum, spoke, at) => sum + shares[at] * dot(spoke, spoke), 0),
  };
}

export type Hole = Rim & ReturnType<typeof measureHole>;

export function findHoles(surface: Surface, totalArea: number): Hole[] {
  return findRims(surface)
    .map((rim) => ({ ...rim, ...measureHole(surface, rim) }))
    .filter(({ area }) => area > 0 && area < MAX_HOLE_SHARE * totalArea);
}

/** Closes each hole with a fan about a new vertex. */
export function fillHoles(surface: Surface, holes: Hole[]): Surface {
  if (holes.length === 0) return surface;
  const { positions, triangles } = surface;
  const fans = holes.flatMap(({ corners }, hole) =>
    corners.flatMap((corner) => [
      positions.length / 3 + hole,
      triangles[previousCorner(corner)],
      triangles[nextCorner(corner)],
    ]),
  );
  return surfaceOf(
    concatenate(Float64Array, [positions, Float64Array.from(holes.flatMap(({ middle }) => middle))]),
    concatenate(Uint32Array, [triangles, Uint32Array.from(fans)]),
  );
}
