import { triangleArea, triangleNormal } from '../../src/mesh/geometry.js';
import { seededRandom } from '../../src/support/random.js';
import type { Mesh } from '../../src/mesh/types.js';

export interface CloudOptions {
  /** The standard deviation of each coordinate, in mean spacings. */
  noise?: number;
  /** The relative density at a place. */
  density?: (x: number, y: number, z: number) => number;
  seed?: number;
}

/** Points drawn at random from a mesh, each with its triangle's normal and the corner nearest to it. */
export function drawCloud(mesh: Mesh, count: number, { noise = 0, density, seed = 1 }: CloudOptions = {}) {
  const random = seededRandom(seed);
  const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const cornerAt = (at: number) =>
    mesh.positions.subarray(3 * mesh.triangles[at], 3 * mesh.triangles[at] + 3);
  const sums = new Float64Array(mesh.triangles.length / 3);
  let area = 0;
  for (let triangle = 0, sum = 0; triangle < sums.length; triangle++) {
    const [x, y, z] = cornerAt(3 * triangle);
    area += triangleArea(mesh, triangle);
    sums[triangle] = sum += triangleArea(mesh, triangle) * (density?.(x, y, z) ?? 1);
  }
  const [positions, normals] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const sources = new Uint32Array(count);
  for (let point = 0; point < count; point++) {
    const drawn = random() * sums[sums.length - 1];
    let [low, high] = [0, sums.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sums[middle] > drawn) high = middle;
      else low = middle + 1;
    }
    const [root, share] = [Math.sqrt(random()), random()];
    const weights = [1 - root, root * share, root * (1 - share)];
    const normal = normals.subarray(3 * point, 3 * point + 3);
    triangleNormal(mesh.positions, mesh.triangles, 3 * low, normal);
    const length = Math.hypot(normal[0], normal[1], normal[2]);
    for (let axis = 0; axis < 3; axis++) {
      const exact = weights.reduce(
        (sum, weight, corner) => sum + weight * cornerAt(3 * low + corner)[axis],
        0,
      );
      positions[3 * point + axis] = exact + noise * Math.sqrt(area / count) * gaussian();
      normal[axis] /= length;
    }
    sources[point] = mesh.triangles[3 * low + weights.indexOf(Math.max(...weights))];
  }
  return { positions, normals, sources };
}

/** The median relative error of the eigenvalues after the first. */
export function eigenvalueError(found: ArrayLike<number>, expected: ArrayLike<number>): number {
  const errors = Array.from(expected, (value, at) => Math.abs(found[at] / value - 1)).slice(1);
  return errors.sort((a, b) => a - b)[errors.length >> 1];
}

type Regions = readonly { vertices: Uint32Array }[];

/** How many of a mesh's regions some region of its cloud overlaps by more than 0.75. Points stand for area. */
export function countRecovered(ofMesh: Regions, ofCloud: Regions, sources: Uint32Array): number {
  return ofMesh.filter(({ vertices }) => {
    const inside = new Set(vertices);
    const size = sources.filter((vertex) => inside.has(vertex)).length;
    return ofCloud.some(({ vertices: points }) => {
      const shared = points.filter((point) => inside.has(sources[point])).length;
      return shared > 0.75 * (size + points.length - shared);
    });
  }).length;
}
