import { vertexAreas } from '../mesh/geometry.js';
import { toMesh, type MeshInput } from '../mesh/mesh-input.js';
import { meanEdge } from '../mesh/shortest-paths.js';

// As fractions of √Ω: how far a reflected vertex may lie from its image on average, and at most. Rest poses
// are only nearly symmetric; one arm may hang a few centimetres lower.
const MEAN_ERROR = 0.005;
const MOST_ERROR = 0.05;

/** Finds the nearest used vertex within `radius` of a point, on a grid of cells of that size. */
function nearestFinder(positions: Float64Array, areas: Float64Array, radius: number) {
  // Distant cells may share a key, which costs time and changes no answer.
  const keyOf = (x: number, y: number, z: number) => (x & 1023) | ((y & 1023) << 10) | ((z & 1023) << 20);
  const cellOf = (point: Float64Array) => point.map((coordinate) => Math.floor(coordinate / radius));
  const cells = new Map<number, number[]>();
  areas.forEach((area, vertex) => {
    if (area === 0) return;
    const [x, y, z] = cellOf(positions.subarray(3 * vertex, 3 * vertex + 3));
    const key = keyOf(x, y, z);
    if (!cells.get(key)?.push(vertex)) cells.set(key, [vertex]);
  });
  return (point: Float64Array) => {
    const [x, y, z] = cellOf(point);
    let nearest = -1;
    let least = radius ** 2;
    for (let step = 0; step < 27; step++) {
      const key = keyOf(x + (step % 3) - 1, y + (Math.floor(step / 3) % 3) - 1, z + Math.floor(step / 9) - 1);
      for (const vertex of cells.get(key) ?? []) {
        let squared = 0;
        for (let axis = 0; axis < 3; axis++) squared += (positions[3 * vertex + axis] - point[axis]) ** 2;
        if (squared >= least) continue;
        least = squared;
        nearest = vertex;
      }
    }
    return { nearest, distance: Math.sqrt(least) };
  };
}

/**
 * Per vertex, its mirror image, if the mesh is symmetric in x, y or z about its centroid, as rest poses usually are.
 * A stray vertex without an image maps to itself.
 */
export function mirrorMap(input: MeshInput): Uint32Array | undefined {
  const mesh = toMesh(input);
  const { positions } = mesh;
  const areas = vertexAreas(mesh);
  const total = areas.reduce((sum, area) => sum + area, 0);
  // Where the two sides are meshed differently, images fall between vertices.
  const meanError = Math.max(MEAN_ERROR * Math.sqrt(total), 0.6 * meanEdge(mesh));
  const findNear = nearestFinder(positions, areas, meanError);
  const findFar = nearestFinder(positions, areas, Math.max(MOST_ERROR * Math.sqrt(total), 4 * meanError));

  const reflect = (axis: number) => {
    const centre = areas.reduce((sum, area, vertex) => sum + area * positions[3 * vertex + axis], 0) / total;
    const map = new Uint32Array(areas.length);
    let error = 0;
    for (let vertex = 0; vertex < areas.length; vertex++) {
      const point = positions.slice(3 * vertex, 3 * vertex + 3);
      point[axis] = 2 * centre - point[axis];
      const near = findNear(point);
      const { nearest, distance } = near.nearest < 0 ? findFar(point) : near;
      map[vertex] = nearest < 0 ? vertex : nearest;
      error += areas[vertex] * distance;
      if (error > meanError * total) return [];
    }
    // Coarsely, so that among equally good planes the first wins, and not the one that rounding favours.
    return [{ map, error: Math.round((1000 * error) / (meanError * total)) }];
  };
  return [0, 1, 2]
    .flatMap(reflect)
    .sort((a, b) => a.error - b.error)
    .at(0)?.map;
}
