// Noise adds area, and flat triangles between points on a curved surface lose some. Either shifts every eigenvalue.
import { vertexNormals } from '../orientation.js';
import { squaredDistance } from '../../support/point-tree.js';
import { sampleQuantile } from './neighbourhoods.js';

const PASSES = 2;
/** No vertex moves by more than this many times the bump that a quarter stay under, so that the edges and fingers of a clean cloud stay. */
const MOST_MOVE = 10;
/** In edge lengths: the bumps that a shape's own detail gives, and that are not taken for noise. */
const SHAPE_BUMP = 0.012;
/** A triangle's mean distance from a smooth surface through its corners, over a corner's height above its neighbours. */
const SAG = 0.25;

/** Moves the vertices along their normals, in place. */
export function fair(
  positions: Float64Array,
  triangles: Uint32Array,
  isOnRim: (vertex: number) => boolean,
): void {
  const count = positions.length / 3;
  const normals = vertexNormals({ positions, triangles });
  const [degrees, squares] = [new Float64Array(count), new Float64Array(count)];
  const ends = triangles.map((_, corner) => triangles[corner % 3 === 2 ? corner - 2 : corner + 1]);
  for (let corner = 0; corner < triangles.length; corner++) {
    degrees[triangles[corner]]++;
    squares[triangles[corner]] += squaredDistance(positions, triangles[corner], ends[corner]);
  }
  const [heights, around, aroundSquares] = [0, 0, 0].map(() => new Float64Array(count));
  for (let corner = 0; corner < triangles.length; corner++)
    aroundSquares[triangles[corner]] += squares[ends[corner]];
  /** Each vertex's height over its neighbours, summed, and the sum of those heights over its neighbours. */
  const measure = (): void => {
    heights.fill(0);
    around.fill(0);
    for (let corner = 0; corner < triangles.length; corner++) {
      const a = 3 * triangles[corner];
      const b = 3 * ends[corner];
      heights[triangles[corner]] +=
        normals[a] * (positions[a] - positions[b]) +
        normals[a + 1] * (positions[a + 1] - positions[b + 1]) +
        normals[a + 2] * (positions[a + 2] - positions[b + 2]);
    }
    for (let corner = 0; corner < triangles.length; corner++)
      around[triangles[corner]] += heights[ends[corner]];
  };
  /** The mean height that the curvature around a vertex would give it. */
  const expected = (vertex: number): number =>
    (around[vertex] / aroundSquares[vertex]) * (squares[vertex] / degrees[vertex]);
  const bump = (vertex: number): number => heights[vertex] / degrees[vertex] - expected(vertex);
  const lift = (vertex: number, by: number): void => {
    for (let axis = 3 * vertex; axis < 3 * vertex + 3; axis++) positions[axis] += by * normals[axis];
  };
  measure();
  const noise = sampleQuantile(triangles.length, 0.25, (corner) => {
    const vertex = triangles[corner];
    return Math.abs(bump(vertex)) - SHAPE_BUMP * Math.sqrt(squares[vertex] / degrees[vertex]);
  });
  const most = MOST_MOVE * noise;
  const moved = new Float64Array(count);
  for (let pass = 0; pass < PASSES && most > 0; pass++) {
    for (let vertex = 0; vertex < count; vertex++) {
      if (degrees[vertex] === 0 || isOnRim(vertex)) continue;
      const total = Math.max(-most, Math.min(most, moved[vertex] - 0.5 * bump(vertex)));
      lift(vertex, total - moved[vertex]);
      moved[vertex] = total;
    }
    measure();
  }
  for (let vertex = 0; vertex < count; vertex++)
    if (degrees[vertex] > 0) lift(vertex, SAG * expected(vertex));
}
