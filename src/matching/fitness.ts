// How good a map is, judged without knowing the right one.
import { corner, squaredRowDistance } from './matrices.js';
import type { Both, Candidate, SiteMap } from './refine.js';
import type { Sites } from './sites.js';

const LOW_MODES = 16;
const ORIENTATION_COST = 0.2;
/** The last step leaves up to 0.47 between two people or two poses, and 0.68 or more between a person and a thing. */
const DOUBTFUL_GAP = 0.58;
const GAP_SPREAD = 0.045;

/** The root of the mean by area, over the pairs of both directions, of the squared distance between their rows. */
function meanGap(
  shapes: Both<Sites>,
  { level, forward, backward }: SiteMap,
  [own, theirs]: Candidate['points'],
) {
  const [ownAreas, theirAreas] = shapes.map(({ levels }) => levels[level].areas);
  let sum = 0;
  for (let site = 0; site < forward.length; site++)
    sum += ownAreas[site] * squaredRowDistance(own, site, theirs, forward[site]);
  for (let site = 0; site < backward.length; site++)
    sum += theirAreas[site] * squaredRowDistance(own, backward[site], theirs, site);
  return Math.sqrt(sum / 2);
}

/** From 1, if the images of one shape's triangles all face the way of the other's normals, to −1 in a mirror. */
function orientationOf(from: Sites, to: Sites, level: number, map: Uint32Array): number {
  const { triangles } = from.levels[level];
  const [positions, normals] = [to.positions.values, to.normals.values];
  let [agreement, total] = [0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * map[triangles[at]];
    const b = 3 * map[triangles[at + 1]];
    const c = 3 * map[triangles[at + 2]];
    if (a === b || b === c || c === a) continue;
    let turn = 0;
    for (let x = 0; x < 3; x++) {
      const y = (x + 1) % 3;
      const z = (x + 2) % 3;
      turn +=
        (normals[a + x] + normals[b + x] + normals[c + x]) *
        ((positions[b + y] - positions[a + y]) * (positions[c + z] - positions[a + z]) -
          (positions[b + z] - positions[a + z]) * (positions[c + y] - positions[a + y]));
    }
    agreement += Math.sign(turn);
    total++;
  }
  return agreement / Math.max(1, total);
}

/**
 * For ranking the maps of one step. The orientation rules out mirror images. The curvature rules out a body turned half
 * round, which keeps both the orientation and nearly all lengths.
 */
export function costOf(shapes: Both<Sites>, map: Candidate): number {
  const [first, second] = shapes;
  const { level, forward, backward } = map;
  const orientation =
    (orientationOf(first, second, level, forward) + orientationOf(second, first, level, backward)) / 2;
  const curvature = meanGap(shapes, map, [first.levels[level].curvature, second.levels[level].curvature]);
  // Only the finest level resolves it well.
  const curvatureCost = level === first.levels.length - 1 ? 2 : 1;
  return meanGap(shapes, map, map.points) + curvatureCost * curvature + ORIENTATION_COST * (1 - orientation);
}

/** The share of the area that two maps send to places which the low eigenfunctions tell apart. */
export function disagreement([first, second]: Both<Sites>, one: SiteMap, other: SiteMap): number {
  const low = corner(second.basis, one.backward.length, Math.min(LOW_MODES, second.basis.columns));
  const { areas } = first.levels[one.level];
  let far = 0;
  for (let site = 0; site < areas.length; site++) {
    if (squaredRowDistance(low, one.forward[site], low, other.forward[site]) > low.columns / 2)
      far += areas[site];
  }
  return far;
}

/** From what the last step left between paired points. */
export const confidenceOf = (shapes: Both<Sites>, map: Candidate): number =>
  1 / (1 + Math.exp((meanGap(shapes, map, map.points) - DOUBTFUL_GAP) / GAP_SPREAD));
