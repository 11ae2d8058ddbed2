// Turns triangles so that neighbours agree and their normals point outwards.
import { nextCorner, previousCorner } from './edges.js';
import { triangleNormal } from './geometry.js';
import type { Surface } from './types.js';

/** Of area^1.5: an open patch that bulges by less than this volume has no outside, and keeps its stored side. */
const FLAT_VOLUME = 1e-3;

/** Triangles that are joined through edges with exactly two triangles. */
interface Patch {
  triangles: Uint32Array;
  area: number;
  /** ±1: the factor on its triangles' signs that turns it outwards, judged by itself alone. */
  outwards: number;
}

/** ±1: whether the side that faces a corner runs from its lower vertex to its higher. */
export const directionAt = (triangles: Uint32Array, corner: number) =>
  triangles[nextCorner(corner)] < triangles[previousCorner(corner)] ? 1 : -1;

/** Per corner, the corner across the edge that faces it; −1 unless that edge has exactly two triangles. */
function oppositeCorners({ edges, triangleEdges }: Surface): Int32Array {
  const degrees = new Uint32Array(edges.length / 2);
  const sums = new Float64Array(degrees.length);
  for (let corner = 0; corner < triangleEdges.length; corner++) {
    degrees[triangleEdges[corner]]++;
    sums[triangleEdges[corner]] += corner;
  }
  const opposite = new Int32Array(triangleEdges.length);
  for (let corner = 0; corner < triangleEdges.length; corner++) {
    const edge = triangleEdges[corner];
    opposite[corner] = degrees[edge] === 2 ? sums[edge] - corner : -1;
  }
  return opposite;
}

/** The volume is taken about the patch's own centroid, so that holes hardly change it. */
function measurePatch(surface: Surface, members: Uint32Array, signs: Int8Array, isOpen: boolean): Patch {
  const { positions, triangles } = surface;
  const origin = 3 * triangles[3 * members[0]];
  const [normal, normalSum, moment] = [0, 0, 0].map(() => new Float64Array(3));
  let [area, storedSide, volume] = [0, 0, 0];
  for (let index = 0; index < members.length; index++) {
    const at = 3 * members[index];
    const sign = signs[members[index]];
    triangleNormal(positions, triangles, at, normal);
    const own = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) / 2;
    area += own;
    storedSide += sign * own;
    for (let axis = 0; axis < 3; axis++) {
      let centre = 0;
      for (let corner = at; corner < at + 3; corner++)
        centre += (positions[3 * triangles[corner] + axis] - positions[origin + axis]) / 3;
      moment[axis] += own * centre;
      normalSum[axis] += sign * normal[axis];
      volume += (sign * normal[axis] * centre) / 6;
    }
  }
  for (let axis = 0; axis < 3; axis++) volume -= (normalSum[axis] * moment[axis]) / (6 * area);
  const hasOutside = Math.abs(volume) > (isOpen ? FLAT_VOLUME * area ** 1.5 : 0);
  return { triangles: members, area, outwards: Math.sign(hasOutside ? volume : storedSide) || 1 };
}

/** Sets `signs` so that each patch agrees within itself. A one-sided patch is left with a seam. */
function growPatches(surface: Surface, signs: Int8Array): Patch[] {
  const opposite = oppositeCorners(surface);
  const queue = new Uint32Array(signs.length);
  const patches: Patch[] = [];
  for (let seed = 0, end = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    const start = end;
    let isOpen = false;
    signs[(queue[end++] = seed)] = 1;
    for (let head = start; head < end; head++) {
      const triangle = queue[head];
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const across = opposite[corner];
        isOpen ||= across < 0;
        const neighbour = Math.floor(across / 3);
        if (across < 0 || signs[neighbour] !== 0) continue;
        const agree = directionAt(surface.triangles, corner) !== directionAt(surface.triangles, across);
        signs[(queue[end++] = neighbour)] = agree ? signs[triangle] : -signs[triangle];
      }
    }
    patches.push(measurePatch(surface, queue.subarray(start, end), signs, isOpen));
  }
  return patches;
}

/**
 * Per triangle: 1 if it faces outwards as stored, and −1 if it must be turned. The surface may have holes, non-manifold
 * edges and several connected components, each of which faces away from its own inside. Seams must be welded first.
 */
export function outwardSigns(surface: Surface): Int8Array {
  const { triangles, triangleEdges, edges } = surface;
  const signs = new Int8Array(triangles.length / 3);
  // Per edge, how many more of the settled triangles run along it upwards than downwards. A patch tries to cancel that.
  const surplus = new Int32Array(edges.length / 2);
  for (const patch of growPatches(surface, signs).sort((a, b) => b.area - a.area)) {
    let clash = 0;
    for (const triangle of patch.triangles) {
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++)
        clash += signs[triangle] * directionAt(triangles, corner) * surplus[triangleEdges[corner]];
    }
    const factor = -Math.sign(clash) || patch.outwards;
    for (const triangle of patch.triangles) {
      signs[triangle] *= factor;
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++)
        surplus[triangleEdges[corner]] += signs[triangle] * directionAt(triangles, corner);
    }
  }
  return signs;
}

/** The same surface with every triangle counter-clockwise from outside. Vertices, edges and triangles keep their order. */
export function orientOutwards(surface: Surface): Surface {
  const signs = outwardSigns(surface);
  if (!signs.includes(-1)) return surface;
  const [triangles, triangleEdges] = [surface.triangles, surface.triangleEdges].map((stored) => {
    const turned = stored.slice();
    for (let at = 0; at < stored.length; at += 3) {
      if (signs[at / 3] > 0) continue;
      turned[at + 1] = stored[at + 2];
      turned[at + 2] = stored[at + 1];
    }
    return turned;
  });
  return { ...surface, triangles, triangleEdges };
}

/** Unit normals, x, y, z per vertex: the mean of its triangles' by area. Zero where those cancel. */
export function vertexNormals({
  positions,
  triangles,
}: Pick<Surface, 'positions' | 'triangles'>): Float64Array {
  const normals = new Float64Array(positions.length);
  const normal = new Float64Array(3);
  for (let at = 0; at < triangles.length; at += 3) {
    triangleNormal(positions, triangles, at, normal);
    for (let corner = at; corner < at + 3; corner++) {
      for (let axis = 0; axis < 3; axis++) normals[3 * triangles[corner] + axis] += normal[axis];
    }
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2) || 1;
    for (let axis = 0; axis < 3; axis++) normals[at + axis] /= length;
  }
  return normals;
}
