// Welds places that are near in space and far apart on the surface, as a scanner does with a hand on a hip.
// Each weld cuts a disc from both places and joins the rims, which adds a handle.
import { meshArea } from '../../mesh/geometry.js';
import { distanceBetween, type MeshGraph } from '../../mesh/shortest-paths.js';
import { DiscCutter } from './disc-cutter.js';
import { withTriangles, vertexSampler, type Transform } from './editing.js';

const CANDIDATES = 48;
// Both are fractions of √Ω. On a person they come to about 1.5 cm and 27 cm.
const WELD_RADIUS = 0.01;
const LEAST_PATH = 0.2;

interface Contact {
  from: number;
  to: number;
  /** The gap in space over the path on the surface. */
  closeness: number;
}

function closestContact(graph: MeshGraph, from: number, leastPath: number): Contact {
  const { reached, distance } = graph.spread([from]);
  const best = { from, to: from, closeness: Infinity };
  for (const to of reached) {
    if (distance[to] < leastPath) continue;
    const closeness = distanceBetween(graph.mesh.positions, from, to) / distance[to];
    if (closeness < best.closeness) Object.assign(best, { to, closeness });
  }
  return best;
}

/** A band of triangles between two rims, oriented like the discs that it replaces. */
function joinRims(positions: Float64Array, first: number[], second: number[]): number[] {
  const opposite = second.toReversed();
  const facing = (shift: number, at: number) =>
    opposite[(shift + Math.floor((at * opposite.length) / first.length)) % opposite.length];
  const lengths = opposite.map((_, shift) =>
    first.reduce((sum, vertex, at) => sum + distanceBetween(positions, vertex, facing(shift, at)), 0),
  );
  const untwisted = lengths.indexOf(Math.min(...lengths));
  const a = (at: number) => first[at % first.length];
  const b = (at: number) => opposite[(untwisted + at) % opposite.length];
  const band: number[] = [];
  for (let i = 0, j = 0; i < first.length || j < opposite.length;) {
    if ((i + 0.5) / first.length <= (j + 0.5) / opposite.length) band.push(a(i), a(++i), b(j));
    else band.push(b(j + 1), b(j++), a(i));
  }
  return band;
}

export const topology: Transform = (mesh, strength, random) => {
  const size = Math.sqrt(meshArea(mesh));
  const cutter = new DiscCutter(mesh);
  const drawVertex = vertexSampler(mesh, random);
  const contacts = Array.from({ length: CANDIDATES }, () =>
    closestContact(cutter.graph, drawVertex(), LEAST_PATH * size),
  )
    .filter(({ from, to }) => from !== to)
    .sort((a, b) => a.closeness - b.closeness);
  const bands: number[][] = [];
  for (const { from, to } of contacts) {
    if (bands.length === strength) break;
    const first = cutter.discAt(from, WELD_RADIUS * size);
    const second = cutter.discAt(to, WELD_RADIUS * size);
    if (!first || !second || first.rim.some((vertex) => second.rim.includes(vertex))) continue;
    cutter.cut(first);
    cutter.cut(second);
    bands.push(joinRims(mesh.positions, first.rim, second.rim));
  }
  return withTriangles(mesh, cutter.remainder().concat(...bands));
};
