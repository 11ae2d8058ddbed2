// An oriented manifold surface through a point cloud: thin the points, grow triangles, close holes, take out the noise.
import { concatenate } from '../../support/arrays.js';
import { squaredDistance } from '../../support/point-tree.js';
import { type Cloud, MIN_POINTS } from '../types.js';
import { fair } from './fairing.js';
import { Growth } from './growth.js';
import { closeHoles } from './holes.js';
import { follow, noSurface, prepareLevel } from './levels.js';
import { type Neighbourhoods, sampleQuantile } from './neighbourhoods.js';
import { FREE, Rim } from './rim.js';
import { roughness } from './thinning.js';

/** A surface starts where the cloud is dense and flat, and failing that wherever it is no rougher than these in turn. */
const SEED_ROUGHNESS = [0.35, 0.6];
/** A piece is spun between strays if its spacing is this many times the largest one's, and it is this rough. */
const STRAYS = { spacing: 2, roughness: 0.45 };
/** In spacings: how far from a vertex a point may lie that the triangles have passed by, and still share its results. */
const SHARING_REACH = 2.5;

export interface EstimatedSurface {
  /** Near the points, but not on them. Some may be in no triangle. */
  positions: Float64Array;
  triangles: Uint32Array;
  /** Per point of the cloud, the vertex that stands for it; −1 for a stray. */
  vertexOf: Int32Array;
  usedNormals: boolean;
  /** Of the triangles: those that closed what the points left unclear. */
  guessedShare: number;
}

function isUnclaimed({ lists, k }: Neighbourhoods, rim: Rim, point: number): boolean {
  let claimed = 0;
  for (let at = k * point; at < k * point + k; at++) if (rim.next[lists[at]] !== FREE) claimed++;
  return claimed <= k / 4;
}

/** The triangles of each connected piece. */
function growPieces(points: Neighbourhoods, rim: Rim, growth: Growth): Uint32Array[] {
  const { count, spacings } = points;
  const starts = [0];
  const growFromAll = (isFit: (point: number) => boolean): void => {
    for (let point = 0; point < count; point++) {
      if (rim.next[point] !== FREE || !isUnclaimed(points, rim, point) || !isFit(point)) continue;
      const loops = growth.growFrom(point);
      if (!loops) continue;
      closeHoles(points, rim, loops, (rim.cornerCount - starts[starts.length - 1]) / 6);
      starts.push(rim.cornerCount);
    }
  };
  const flat = sampleQuantile(count, 0.25, (point) => roughness(points, point));
  const dense = sampleQuantile(count, 0.5, (point) => spacings[point]);
  growFromAll((point) => spacings[point] <= dense && roughness(points, point) <= flat);
  for (const most of SEED_ROUGHNESS) growFromAll((point) => roughness(points, point) <= most);
  return starts.slice(1).map((end, piece) => rim.triangles.subarray(starts[piece], end));
}

function withoutStrayPieces(points: Neighbourhoods, pieces: Uint32Array[]): Uint32Array {
  const [largest] = pieces.sort((a, b) => b.length - a.length);
  const median = (corners: Uint32Array, valueOf: (point: number) => number): number =>
    sampleQuantile(corners.length, 0.5, (at) => valueOf(corners[at]));
  const spacing = (corners: Uint32Array): number => median(corners, (point) => points.spacings[point]);
  const isSurface = (corners: Uint32Array): boolean =>
    corners.length >= 6 * MIN_POINTS &&
    (spacing(corners) < STRAYS.spacing * spacing(largest) ||
      median(corners, (point) => roughness(points, point)) < STRAYS.roughness);
  return concatenate(
    Uint32Array,
    pieces.filter((corners) => corners === largest || isSurface(corners)),
  );
}

/** Per point: itself if it is a vertex, or else the nearest vertex within reach, or −1. */
function nearestVertices(
  { positions, count, lists, k, spacings }: Neighbourhoods,
  triangles: Uint32Array,
): Int32Array {
  const targets = new Int32Array(count).fill(-1);
  for (let corner = 0; corner < triangles.length; corner++) targets[triangles[corner]] = triangles[corner];
  for (let point = 0; point < count; point++) {
    for (let at = k * point; at < k * point + k && targets[point] < 0; at++) {
      const other = lists[at];
      if (
        targets[other] === other &&
        squaredDistance(positions, point, other) < (SHARING_REACH * spacings[other]) ** 2
      )
        targets[point] = other;
    }
  }
  return targets;
}

export function estimateSurface(cloud: Cloud): EstimatedSurface {
  const { points, pointOf, frame } = prepareLevel(cloud);
  const rim = new Rim(points.count);
  const growth = new Growth(points, rim);
  const triangles = withoutStrayPieces(points, growPieces(points, rim, growth));
  const targets = nearestVertices(points, triangles);
  if (targets.reduce((sum, target) => sum + Number(target >= 0), 0) < points.count / 2)
    throw noSurface('most of the points lie on none');
  const { positions } = points;
  fair(positions, triangles, (vertex) => rim.next[vertex] >= 0);
  for (let at = 0; at < positions.length; at++)
    positions[at] = frame.origin[at % 3] + frame.unit * positions[at];
  return {
    positions,
    triangles,
    vertexOf: follow(pointOf, targets),
    usedNormals: points.normals !== undefined,
    guessedShare: 1 - (3 * growth.trustedTriangles) / rim.cornerCount,
  };
}
