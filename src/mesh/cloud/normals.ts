// Normals tell two sheets apart where they touch, but only if they point to one side. Files get that wrong in patches.
import { DisjointSets } from '../disjoint-sets.js';
import { squaredDistance } from '../../support/point-tree.js';
import { dotAt, type Neighbourhoods, sampleQuantile } from './neighbourhoods.js';

/** The cosine of the angle within which two normals are alike. */
const ALIKE = 0.6;
/** Of a pair of patches: so many points must see both, with this mean evidence that one ends where the other starts. */
const LEAST_WITNESSES = 5;
const LEAST_EVIDENCE = 0.1;

/** Of unit length; zero where there is none. */
export function unitNormals(normals: Float64Array): Float64Array {
  for (let point = 0; 3 * point < normals.length; point++) {
    const length = Math.sqrt(dotAt(normals, point, point));
    const isSound = length > 0 && length < Infinity;
    for (let at = 3 * point; at < 3 * point + 3; at++) normals[at] = isSound ? normals[at] / length : 0;
  }
  return normals;
}

function heightOver(positions: Float64Array, normals: Float64Array, point: number, other: number): number {
  let height = 0;
  for (let axis = 0; axis < 3; axis++)
    height += normals[3 * point + axis] * (positions[3 * other + axis] - positions[3 * point + axis]);
  return height;
}

/** The sine of the angle by which `other` stands out of a point's tangent plane. */
const rise = (positions: Float64Array, normals: Float64Array, point: number, other: number): number =>
  Math.abs(heightOver(positions, normals, point, other)) /
  Math.sqrt(squaredDistance(positions, point, other));

/**
 * Whether normals have a sign that means something. Neighbours mostly agree, unless a wall is thinner than the spacing:
 * then those that are opposed lie behind each other. Under random signs, as many lie in front.
 */
export function areOriented({ positions, count, lists, k }: Neighbourhoods, normals: Float64Array): boolean {
  let [like, behind, inFront] = [0, 0, 0];
  const step = Math.ceil(count / 1000);
  for (let point = 0; point < count; point += step) {
    const other = lists[k * point];
    const agreement = dotAt(normals, point, other);
    if (agreement > ALIKE) like++;
    else if (agreement > -ALIKE) continue;
    else if (heightOver(positions, normals, point, other) + heightOver(positions, normals, other, point) < 0)
      behind++;
    else inFront++;
  }
  return like + Math.abs(behind - inFront) > (0.7 * count) / step;
}

/** Whether normals stand on the surface, as colours or view directions in their place do not. */
export function areUpright({ positions, count, lists, k }: Neighbourhoods, normals: Float64Array): boolean {
  const slope = (point: number): number => {
    const own = lists.subarray(k * point, k * point + k);
    return rise(
      positions,
      normals,
      point,
      own.findLast((other) => dotAt(normals, point, other) >= 0) ?? own[0],
    );
  };
  return sampleQuantile(count, 0.7, slope) < 0.5;
}

/**
 * Positive where a point's like neighbours lie to one side of it and its opposed ones to the other, as at the edge of a
 * turned patch. Near zero between two sheets that touch, as both are all around it.
 */
function evidenceOfEdge(
  points: Neighbourhoods,
  normals: Float64Array,
  point: number,
): { other: number; evidence: number } {
  const { positions, lists, k, spacings } = points;
  const sums = [0, 0, 0, 0, 0, 0];
  let [like, opposed, other] = [1, 0, -1];
  for (let at = k * point; at < k * point + k; at++) {
    const agreement = dotAt(normals, point, lists[at]);
    if (agreement < -ALIKE && other < 0) other = lists[at];
    if (Math.abs(agreement) < ALIKE || rise(positions, normals, point, lists[at]) > 0.5) continue;
    if (agreement > 0) like++;
    else opposed++;
    for (let axis = 0; axis < 3; axis++)
      sums[axis + (agreement > 0 ? 0 : 3)] += positions[3 * lists[at] + axis] - positions[3 * point + axis];
  }
  const product = sums[0] * sums[3] + sums[1] * sums[4] + sums[2] * sums[5];
  return { other, evidence: opposed < 3 ? 0 : -product / (like * opposed * spacings[point] ** 2) };
}

/** Turns, in place, each patch of normals that continues a larger one's surface with the opposite sign. */
export function turnPatches(points: Neighbourhoods, normals: Float64Array): void {
  const { positions, count, lists, k } = points;
  const patches = new DisjointSets(count);
  const witnesses = [];
  for (let point = 0; point < count; point++) {
    let opposed = 0;
    for (let rank = 0; rank < k; rank++) {
      const other = lists[k * point + rank];
      const agreement = dotAt(normals, point, other);
      if (agreement < -ALIKE) opposed++;
      if (
        agreement > ALIKE &&
        patches.find(point) !== patches.find(other) &&
        rise(positions, normals, point, other) < 0.5
      )
        patches.join(point, other);
    }
    if (opposed >= 3) witnesses.push(point);
  }
  // Per patch and neighbouring patch: the number of witnesses, and their evidence.
  const borders = new Map<number, Map<number, number[]>>();
  for (const point of witnesses) {
    const { other, evidence } = evidenceOfEdge(points, normals, point);
    const pair = [patches.find(point), patches.find(other)];
    for (const [own, beside] of [pair, pair.toReversed()]) {
      const border = borders.get(own) ?? new Map<number, number[]>();
      const [seen, sum] = border.get(beside) ?? [0, 0];
      borders.set(own, border.set(beside, [seen + 1, sum + evidence]));
    }
  }
  const sizes = new Uint32Array(count);
  for (let point = 0; point < count; point++) sizes[patches.find(point)]++;
  const signs = new Int8Array(count);
  for (const largest of [...borders.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    if (signs[largest] !== 0) continue;
    signs[largest] = 1;
    const queue = [largest];
    for (const patch of queue) {
      for (const [beside, [seen, sum]] of borders.get(patch) ?? []) {
        if (signs[beside] !== 0 || seen < LEAST_WITNESSES || sum < LEAST_EVIDENCE * seen) continue;
        signs[beside] = -signs[patch];
        queue.push(beside);
      }
    }
  }
  for (let point = 0; point < count; point++) {
    if (signs[patches.find(point)] < 0) for (let at = 3 * point; at < 3 * point + 3; at++) normals[at] *= -1;
  }
}
