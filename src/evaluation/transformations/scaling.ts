import { meshArea, vertexAreas } from '../../mesh/geometry.js';
import { MeshGraph } from '../../mesh/shortest-paths.js';
import { withPositions, vertexSampler, type Transform } from './editing.js';

const GLOBAL_FACTORS = [0.5, 0.875, 1.25, 1.625, 2];
const SWELLINGS = 3;
/** A swelling's reach along the surface, as a fraction of √Ω: about a forearm on a person. */
const SWELLING_RADIUS = 0.25;
/** How much a swelling's centre grows, per unit of strength. */
const GROWTH = 0.15;

export const globalScale: Transform = (mesh, strength) =>
  withPositions(
    mesh,
    mesh.positions.map((coordinate) => coordinate * GLOBAL_FACTORS[strength - 1]),
  );

/** Scales a few patches about their centroids, fading out smoothly along the surface. */
export const localScale: Transform = (mesh, strength, random) => {
  const graph = new MeshGraph(mesh);
  const areas = vertexAreas(mesh);
  const radius = SWELLING_RADIUS * Math.sqrt(meshArea(mesh));
  const drawVertex = vertexSampler(mesh, random);
  const positions = mesh.positions.slice();
  for (let swelling = 0; swelling < SWELLINGS; swelling++) {
    const { reached, distance } = graph.spread([drawVertex()], radius);
    const fade = (vertex: number) => (1 - (distance[vertex] / radius) ** 2) ** 2;
    const integral = (value: (vertex: number) => number) =>
      reached.reduce((sum, vertex) => sum + areas[vertex] * fade(vertex) * value(vertex), 0);
    for (let axis = 0; axis < 3; axis++) {
      const coordinate = (vertex: number) => mesh.positions[3 * vertex + axis];
      const centroid = integral(coordinate) / integral(() => 1);
      for (const vertex of reached) {
        positions[3 * vertex + axis] += GROWTH * strength * fade(vertex) * (coordinate(vertex) - centroid);
      }
    }
  }
  return withPositions(mesh, positions);
};
