// Takes a cloud to points that a surface can pass through: no copies, no strays, and none closer than their noise.
import { MeshMserError } from '../../support/errors.js';
import { squaredDistance } from '../../support/point-tree.js';
import { PositionTable } from '../position-table.js';
import { type Cloud, MIN_POINTS } from '../types.js';
import {
  findNeighbourhoods,
  gathered,
  type Neighbourhoods,
  type Points,
  sampleQuantile,
} from './neighbourhoods.js';
import { areOriented, areUpright, turnPatches, unitNormals } from './normals.js';
import { contracted, roughness, thin } from './thinning.js';

/** Neighbours by which points are thinned, and among which triangles are looked for. */
const NEIGHBOURS = { thinning: 12, growth: 20 };
/** A cloud is thinned while its smoother quarter is rougher than the first, and is no surface if it stays above the second. */
const ROUGHNESS = { enough: 0.27, most: 0.42 };
/** In spacings: the radius of a round of thinning, and the least within which points are merged in the end. */
const RADIUS = { round: 1.2, least: 0.25 };
/** Points merge within this many times their spacing and roughness, which is about their noise. */
const NOISE_RADIUS = 2.5;
/** Among fewer, roughness is the shape's own. */
const FEW_POINTS = 300;
/** In sizes of the cloud. A point further out is a mark for "none", and its squared distance might overflow. */
const FARTHEST = 1e12;

/** Points, and for each point of the file the one that stands for it, or −1. */
export interface Level {
  points: Neighbourhoods;
  pointOf: Int32Array;
}

/** The frame of the work: a position is `origin` + `unit` × the level's. */
export interface Frame {
  origin: Float64Array;
  unit: number;
}

export const noSurface = (cause: string): MeshMserError =>
  new MeshMserError(
    'invalid-mesh',
    `No surface can be estimated, as ${cause}. Give a mesh, or more points from a surface.`,
  );

export function follow(pointOf: Int32Array, targets: Int32Array): Int32Array {
  const followed = new Int32Array(pointOf.length);
  for (let at = 0; at < pointOf.length; at++) followed[at] = pointOf[at] < 0 ? -1 : targets[pointOf[at]];
  return followed;
}

function levelOf(given: Points, pointOf: Int32Array, k: number): Level {
  const points = findNeighbourhoods(given, k);
  const places = new Int32Array(points.count);
  for (let place = 0; place < points.count; place++) places[points.order[place]] = place;
  return { points, pointOf: follow(pointOf, places) };
}

function checkCount(count: number): void {
  if (count < MIN_POINTS)
    throw noSurface(`there are only ${count} distinct points, and it takes ${MIN_POINTS}`);
}

/** Each position once, in a frame in which the cloud has about the size 1. */
function distinctPoints({ positions, normals, missing }: Cloud) {
  const pointOf = new Int32Array(positions.length / 3);
  for (const point of missing ?? []) pointOf[point] = -1;
  const table = new PositionTable(positions);
  let chosen = new Uint32Array(pointOf.length);
  let count = 0;
  for (let point = 0; point < pointOf.length; point++) {
    if (pointOf[point] < 0) continue;
    const first = table.firstAt(point);
    if (first === point) chosen[count] = point;
    pointOf[point] = first === point ? count++ : pointOf[first];
  }
  checkCount(count);
  chosen = chosen.subarray(0, count);
  const own = gathered(positions, chosen);
  const origin = Float64Array.of(0, 1, 2).map((axis) =>
    sampleQuantile(count, 0.5, (at) => own[3 * at + axis]),
  );
  for (let at = 0; at < own.length; at++) own[at] -= origin[at % 3];
  const unit = sampleQuantile(count, 0.9, (at) => Math.hypot(own[3 * at], own[3 * at + 1], own[3 * at + 2]));
  for (let at = 0; at < own.length; at++) own[at] = Math.max(-FARTHEST, Math.min(FARTHEST, own[at] / unit));
  const points = { positions: own, normals: normals && unitNormals(gathered(normals, chosen)) };
  return { points, pointOf, frame: { origin, unit } };
}

const roughnessOf = ({ points }: Level): number =>
  sampleQuantile(points.count, 0.25, (at) => roughness(points, at));

/** Whether most points have their nearest neighbours in a row. */
function lieOnCurves({ positions, count, lists, k }: Neighbourhoods): boolean {
  const straightness = (point: number): number => {
    const [near, far] = [lists[k * point + (k >> 1)], lists[k * point + k - 1]];
    const [a, b, c] = [
      [point, near],
      [point, far],
      [near, far],
    ].map(([from, to]) => squaredDistance(positions, from, to));
    return (a + b - c) ** 2 / (4 * a * b);
  };
  return sampleQuantile(count, 0.25, straightness) > 0.8;
}

/** Thins the cloud until it looks flat from near by. One that never does is taken where it is flattest. */
function flattestLevel(first: Level): Level {
  let [best, least] = [first, roughnessOf(first)];
  for (let level = first; least > ROUGHNESS.enough;) {
    const { count, spacings } = level.points;
    const radius = RADIUS.round * sampleQuantile(count, 0.5, (at) => spacings[at]);
    const thinned = thin(level.points, 0, radius, contracted(level.points));
    const left = thinned.positions.length / 3;
    if (left < FEW_POINTS || left > 0.9 * count) break;
    level = levelOf(thinned, follow(level.pointOf, thinned.targets), NEIGHBOURS.thinning);
    const own = roughnessOf(level);
    if (own < least) [best, least] = [level, own];
  }
  if (least <= ROUGHNESS.most) return best;
  throw noSurface(
    lieOnCurves(first.points)
      ? 'the points lie on a line or a curve'
      : 'the points fill a volume, or are too few for their shape',
  );
}

export function prepareLevel(cloud: Cloud): Level & { frame: Frame } {
  const distinct = distinctPoints(cloud);
  const first = levelOf(distinct.points, distinct.pointOf, NEIGHBOURS.thinning);
  if (first.points.normals && !areOriented(first.points, first.points.normals))
    first.points.normals = undefined;
  const { points, pointOf } = flattestLevel(first);
  if (points.normals && areUpright(points, points.normals)) turnPatches(points, points.normals);
  else points.normals = undefined;
  const noise = sampleQuantile(points.count, 0.25, (at) => roughness(points, at) * points.spacings[at]);
  const thinned = thin(points, RADIUS.least, points.count < FEW_POINTS ? 0 : NOISE_RADIUS * noise);
  if (thinned.positions.length < 3 * 4) throw noSurface('the points lie in too few places');
  return { ...levelOf(thinned, follow(pointOf, thinned.targets), NEIGHBOURS.growth), frame: distinct.frame };
}
