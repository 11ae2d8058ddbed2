// Isotropic remeshing after Botsch and Kobbelt, without splits, as the traced skin is finer than the result.
import type { Body } from './body.js';
import { BEYOND, type HalfMesh } from './half-mesh.js';

/** Per round, the share of the wanted length below which an edge is collapsed. Coarsening gently keeps it even. */
const ROUNDS = [0.45, 0.6, 0.7, 0.77, 0.8, 0, 0];
const GRADIENT_STEP = 1e-4;

function collapseShortEdges(mesh: HalfMesh, lengths: Float64Array, share: number): void {
  const hasGrown = new Uint8Array(lengths.length);
  for (let vertex = 0; vertex < lengths.length; vertex++) {
    let nearest = BEYOND;
    let least = share * lengths[vertex] * share * lengths[vertex];
    for (const neighbour of mesh.rings[vertex]) {
      if (neighbour === BEYOND || hasGrown[neighbour]) continue;
      const squared = mesh.squaredDistance(vertex, neighbour);
      if (squared >= least || !mesh.canCollapse(neighbour, vertex)) continue;
      nearest = neighbour;
      least = squared;
    }
    if (nearest === BEYOND || hasGrown[vertex]) continue;
    mesh.collapse(nearest, vertex);
    hasGrown[nearest] = 1;
  }
}

/** By how much the squared distance of a vertex's valence from six changes when it gains or loses an edge. */
function irregularity(mesh: HalfMesh, vertex: number, change: number): number {
  const excess = mesh.valence(vertex) - 6;
  return mesh.isOnMirror(vertex) ? 2 * change * excess + 2 : 2 * change * excess + 1;
}

function evenValences(mesh: HalfMesh): void {
  for (let a = 0; a < mesh.rings.length; a++) {
    const ring = mesh.rings[a];
    for (let place = 0; place < ring.length; place++) {
      const b = ring[place];
      const left = ring[(place + 1) % ring.length];
      const right = ring[(place + ring.length - 1) % ring.length];
      if (b < a || left === BEYOND || right === BEYOND) continue;
      const change =
        irregularity(mesh, a, -1) +
        irregularity(mesh, b, -1) +
        irregularity(mesh, left, 1) +
        irregularity(mesh, right, 1);
      const stretch = mesh.squaredDistance(left, right) / mesh.squaredDistance(a, b);
      if (!(change < 0 ? stretch < 3 : stretch < (change === 0 ? 1 : 0.6))) continue;
      if (mesh.rings[left].includes(right) || (mesh.isOnMirror(left) && mesh.isOnMirror(right))) continue;
      mesh.flip(a, b, left, right);
    }
  }
}

/** Moves a vertex to the middle of its neighbours, each weighted by its distance, which evens out their lengths. */
function centre(mesh: HalfMesh, lengths: Float64Array, vertex: number): void {
  const { positions } = mesh;
  const isOnMirror = mesh.isOnMirror(vertex);
  let x = 0;
  let y = 0;
  let z = 0;
  let total = 0;
  for (const neighbour of mesh.rings[vertex]) {
    if (neighbour === BEYOND) continue;
    const copies = isOnMirror && !mesh.isOnMirror(neighbour) ? 2 : 1;
    const weight =
      (copies * Math.sqrt(mesh.squaredDistance(vertex, neighbour))) /
      (lengths[neighbour] * lengths[neighbour]);
    x += weight * positions[3 * neighbour];
    y += weight * positions[3 * neighbour + 1];
    z += weight * positions[3 * neighbour + 2];
    total += weight;
  }
  if (!isOnMirror) positions[3 * vertex] += 0.6 * (x / total - positions[3 * vertex]);
  positions[3 * vertex + 1] += 0.6 * (y / total - positions[3 * vertex + 1]);
  positions[3 * vertex + 2] += 0.6 * (z / total - positions[3 * vertex + 2]);
}

/** One Newton step towards the skin. */
function project(body: Body, positions: Float64Array, at: number): void {
  const x = positions[at];
  const y = positions[at + 1];
  const z = positions[at + 2];
  const distance = body.distance(x, y, z);
  const dx = x === 0 ? 0 : body.distance(x + GRADIENT_STEP, y, z) - distance;
  const dy = body.distance(x, y + GRADIENT_STEP, z) - distance;
  const dz = body.distance(x, y, z + GRADIENT_STEP) - distance;
  const step = (distance * GRADIENT_STEP) / (dx * dx + dy * dy + dz * dz);
  positions[at] -= step * dx;
  positions[at + 1] -= step * dy;
  positions[at + 2] -= step * dz;
}

export function remesh(mesh: HalfMesh, body: Body): void {
  const { positions, rings } = mesh;
  const lengthAt = (vertex: number) =>
    body.edgeLength(positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]);
  const lengths = new Float64Array(rings.length).map((_, vertex) => lengthAt(vertex));
  ROUNDS.forEach((share, round) => {
    if (share > 0) collapseShortEdges(mesh, lengths, share);
    if (round === 0) return;
    evenValences(mesh);
    for (let vertex = 0; vertex < rings.length; vertex++) {
      if (rings[vertex].length === 0) continue;
      centre(mesh, lengths, vertex);
      project(body, positions, 3 * vertex);
      if (round === 3) lengths[vertex] = lengthAt(vertex);
    }
  });
}
