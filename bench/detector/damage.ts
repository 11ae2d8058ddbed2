// Three kinds of light damage, as scans have it. Distances are along the surface, in units of √Ω.
import { withTriangles, type TransformedMesh } from '../../src/evaluation/transformations/editing.js';
import { DisjointSets } from '../../src/mesh/disjoint-sets.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { distanceBetween, MeshGraph } from '../../src/mesh/shortest-paths.js';
import type { Mesh } from '../../src/mesh/types.js';

type Damage = (mesh: Mesh, strength: number, random: () => number) => TransformedMesh;

const LEAST_PATH = 0.08;
/** Each weld is the closest contact among this many places. */
const TRIES_PER_WELD = 20;

const cornersOf = ({ triangles }: Mesh) =>
  Array.from({ length: triangles.length / 3 }, (_, at) => [...triangles.subarray(3 * at, 3 * at + 3)]);

function largestComponent(triangles: number[][], vertexCount: number): number[] {
  const sets = new DisjointSets(vertexCount);
  for (const [a, b, c] of triangles) [b, c].forEach((other) => sets.join(a, other));
  const sizes = new Uint32Array(vertexCount);
  for (const [a] of triangles) sizes[sets.find(a)]++;
  const largest = sizes.indexOf(sizes.reduce((most, size) => Math.max(most, size)));
  return triangles.filter(([a]) => sets.find(a) === largest).flat();
}

function holes(radius: number, countPerStrength: number): Damage {
  return (mesh, strength, random) => {
    const graph = new MeshGraph(mesh);
    const centres = Array.from({ length: countPerStrength * strength }, () =>
      Math.floor(random() * graph.vertexCount),
    );
    const { source } = graph.spread(centres, radius * Math.sqrt(meshArea(mesh)));
    const kept = cornersOf(mesh).filter((corners) => corners.every((vertex) => source[vertex] < 0));
    return withTriangles(mesh, largestComponent(kept, graph.vertexCount));
  };
}

const pointWelds: Damage = (mesh, strength, random) => {
  const graph = new MeshGraph(mesh);
  const radius = LEAST_PATH * Math.sqrt(meshArea(mesh));
  const contacts = Array.from({ length: TRIES_PER_WELD * strength }, () => {
    const from = Math.floor(random() * graph.vertexCount);
    const { source } = graph.spread([from], radius);
    let closest = { from, to: from, gap: Infinity };
    for (let to = 0; to < graph.vertexCount; to++) {
      const gap = source[to] < 0 ? distanceBetween(mesh.positions, from, to) : Infinity;
      if (gap < closest.gap) closest = { from, to, gap };
    }
    return closest;
  }).sort((a, b) => a.gap - b.gap);
  const merged = new Map(contacts.slice(0, strength).map(({ from, to }) => [to, from]));
  return withTriangles(
    mesh,
    Array.from(mesh.triangles, (vertex) => merged.get(vertex) ?? vertex),
  );
};

export const DAMAGE: Record<string, Damage> = {
  'tiny holes': holes(0.004, 20),
  'light holes': holes(0.03, 2),
  'point welds': pointWelds,
};
