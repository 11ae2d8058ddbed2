// How concave the surface is at each patch, and so what each link costs to cut.
import { Doubles, Ints } from '../../wasm/assembly/span';
import { Faces } from './faces';
import { norm, zero } from './graph';
import { Patches } from './patches';

/** A sharp edge counts as a fillet of this width, which is that of a patch or two. */
const CREASE_WIDTH = 0.03;
/** How far each of the two rounds of smoothing carries curvature. */
const BLUR = 0.0057;
/** The concave curvature that halves the price of a cut. A ball of area 1 has the curvature 3.5. */
const HALF_PRICE_CURVATURE = 5.0;
/** On a limb that is this curved around, a hollow along it counts half: a crease is one by the measure of its limb. */
const SLENDER_CURVATURE = 40.0;
/** The price of a cut in the deepest crease, against 1 on the flat. */
const LEAST_PRICE = 0.1;

/** As `Terrain` in ../terrain.ts. */
@unmanaged
class Terrain {
  patches: Patches;
  step: Doubles;
  span: Doubles;
  cost: Doubles;
  price: Doubles;
  curvature: Doubles;
  /** Three per patch: along its valley, with the valley's curvature as its squared length. */
  valleys: Doubles;
}

@inline
function priceAt(concavity: f64): f64 {
  return LEAST_PRICE + (1 - LEAST_PRICE) / (1 + concavity / HALF_PRICE_CURVATURE);
}

function measureLinks(terrain: Terrain): void {
  const patches = terrain.patches;
  const graph = patches.graph;
  for (let link = 0; link < graph.links; link++) {
    const middle = patches.middles.from(3 * link);
    const chord = patches.chords.from(3 * link);
    terrain.step[link] = 1e-6;
    for (let arc = 2 * link; arc < 2 * link + 2; arc++) {
      const centre = patches.centres.from(3 * graph.ends[arc]);
      terrain.step[link] += norm(centre[0] - middle[0], centre[1] - middle[1], centre[2] - middle[2]);
    }
    // A border that nearly closes has no chord to speak of.
    terrain.span[link] = max(norm(chord[0], chord[1], chord[2]), 0.6 * graph.length[link]);
  }
}

/** One implicit step of diffusion, six values per patch. A patch that is much wider than the blur keeps its own. */
function smooth(terrain: Terrain, from: Doubles, to: Doubles): void {
  const graph = terrain.patches.graph;
  for (let patch = 0; patch < graph.size; patch++) {
    const sum = to.from(6 * patch);
    let total = graph.area[patch];
    for (let i = 0; i < 6; i++) sum[i] = total * from[6 * patch + i];
    for (let slot = graph.firstArc[patch]; slot < graph.firstArc[patch + 1]; slot++) {
      const arc = graph.arcs[slot];
      const weight = (BLUR * BLUR * terrain.span[arc >> 1]) / terrain.step[arc >> 1];
      total += weight;
      for (let i = 0; i < 6; i++) sum[i] += weight * from[6 * graph.ends[arc ^ 1] + i];
    }
    for (let i = 0; i < 6; i++) sum[i] /= total;
  }
}

/** Returns the largest eigenvalue of a symmetric tensor, or 0 if that is negative. `valley` becomes its root times its vector. */
function findValley(tensor: Doubles, valley: Doubles): f64 {
  zero(valley, 3);
  const mean = (tensor[0] + tensor[1] + tensor[2]) / 3;
  let xx = tensor[0] - mean;
  let yy = tensor[1] - mean;
  let zz = tensor[2] - mean;
  const xy = tensor[3];
  const xz = tensor[4];
  const yz = tensor[5];
  const spread = sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz)) / 6);
  if (spread < 1e-6) return 0;
  const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  const above = 2 * spread * Math.cos(Math.acos(max(-1.0, min(1.0, determinant / (2 * spread * spread * spread)))) / 3);
  if (mean + above <= 0) return 0;
  xx -= above;
  yy -= above;
  zz -= above;
  // Every column of the adjugate of T − λI lies along the eigenvector. The longest is the most exact.
  const a = yy * zz - yz * yz;
  const b = xx * zz - xz * xz;
  const c = xx * yy - xy * xy;
  const ab = xz * yz - xy * zz;
  const ac = xy * yz - xz * yy;
  const bc = xy * xz - xx * yz;
  const column = a >= b && a >= c ? 0 : b >= c ? 1 : 2;
  valley[0] = column == 0 ? a : column == 1 ? ab : ac;
  valley[1] = column == 0 ? ab : column == 1 ? b : bc;
  valley[2] = column == 0 ? ac : column == 1 ? bc : c;
  const scale = sqrt(mean + above) / max(norm(valley[0], valley[1], valley[2]), 1e-100);
  for (let axis = 0; axis < 3; axis++) valley[axis] *= scale;
  return mean + above;
}

/** The concave curvature that a cut meets which runs between two patches in the direction (x, y, z). */
@inline
function concavityAlong(valleys: Doubles, first: i32, second: i32, x: f64, y: f64, z: f64): f64 {
  const a = valleys[3 * first] * x + valleys[3 * first + 1] * y + valleys[3 * first + 2] * z;
  const b = valleys[3 * second] * x + valleys[3 * second + 1] * y + valleys[3 * second + 2] * z;
  return (a * a + b * b) / max(2 * (x * x + y * y + z * z), 1e-100);
}

/** Fills in a terrain from its patches. `scratch` has six values per patch. */
export function priceLinks(terrain: Terrain, scratch: Doubles): void {
  const patches = terrain.patches;
  const graph = patches.graph;
  const tensors = patches.bending;
  measureLinks(terrain);
  for (let patch = 0; patch < graph.size; patch++) {
    terrain.curvature[patch] = -(tensors[6 * patch] + tensors[6 * patch + 1] + tensors[6 * patch + 2]);
    for (let i = 0; i < 6; i++) tensors[6 * patch + i] /= graph.area[patch];
  }
  smooth(terrain, tensors, scratch);
  smooth(terrain, scratch, tensors);
  const convexity = scratch;
  for (let patch = 0; patch < graph.size; patch++) {
    const tensor = tensors.from(6 * patch);
    convexity[patch] = max(0.0, findValley(tensor, terrain.valleys.from(3 * patch)) - tensor[0] - tensor[1] - tensor[2]);
  }
  for (let link = 0; link < graph.links; link++) {
    const first = graph.ends[2 * link];
    const second = graph.ends[2 * link + 1];
    const chord = patches.chords.from(3 * link);
    const along = concavityAlong(terrain.valleys, first, second, chord[0], chord[1], chord[2]);
    const sharp = graph.bend[link] / graph.length[link] / CREASE_WIDTH;
    const slender = 1 + (convexity[first] + convexity[second]) / 2 / SLENDER_CURVATURE;
    terrain.cost[link] = terrain.span[link] * priceAt(max(along, sharp) / slender);
  }
  for (let patch = 0; patch < graph.size; patch++) {
    let cost = 0.0;
    let girth = 1e-100;
    for (let slot = graph.firstArc[patch]; slot < graph.firstArc[patch + 1]; slot++) {
      cost += terrain.cost[graph.arcs[slot] >> 1];
      girth += terrain.span[graph.arcs[slot] >> 1];
    }
    terrain.price[patch] = cost / girth;
  }
}

/** As the terrain's `step` and `cost`, for the links between triangles. The valleys guide, and each edge's own angle decides. */
export function priceEdges(faces: Faces, patchOfFace: Ints, valleys: Doubles, step: Doubles, cost: Doubles): void {
  const graph = faces.graph;
  for (let link = 0; link < graph.links; link++) {
    const first = graph.ends[2 * link];
    const second = graph.ends[2 * link + 1];
    const from = faces.after(faces.corners[link], 1);
    const to = faces.after(faces.corners[link], 2);
    const length = graph.length[link];
    // A centroid lies a third of the height from a side.
    step[link] = min(((2.0 / 3) * (graph.area[first] + graph.area[second])) / length, 1.0);
    const valley = concavityAlong(valleys, patchOfFace[first], patchOfFace[second], to[0] - from[0], to[1] - from[1], to[2] - from[2]);
    const own = max(0.0, graph.bend[link]) / length / (CREASE_WIDTH / 4);
    cost[link] = length * priceAt((valley + own) / 2);
  }
}
