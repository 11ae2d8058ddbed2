import { meanEdge, MeshGraph } from '../../mesh/shortest-paths.js';
import { withPositions, vertexSampler, type Transform } from './editing.js';

/** The standard deviation of each coordinate, in mean edges per unit of strength. */
const DEVIATION = 0.06;
/** The share of the vertices that become spikes, per unit of strength. */
const SPIKE_SHARE = 0.002;
/** The standard deviation of a spike's height, in mean edges. */
const SPIKE_HEIGHT = 3;

/** Box and Muller's transform. */
const gaussian = (random: () => number) =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

function unitNormal(graph: MeshGraph, vertex: number): number[] {
  const { positions } = graph.mesh;
  const around = graph.neighbours(vertex);
  const offset = (at: number, axis: number) =>
    positions[3 * around[at] + (axis % 3)] - positions[3 * vertex + (axis % 3)];
  const normal = [0, 1, 2].map((axis) => {
    let sum = 0;
    for (let at = 0; at < around.length; at += 2) {
      sum +=
        offset(at, axis + 1) * offset(at + 1, axis + 2) - offset(at, axis + 2) * offset(at + 1, axis + 1);
    }
    return sum;
  });
  const length = Math.hypot(...normal) || 1;
  return normal.map((component) => component / length);
}

export const gaussianNoise: Transform = (mesh, strength, random) => {
  const deviation = DEVIATION * strength * meanEdge(mesh);
  return withPositions(
    mesh,
    mesh.positions.map((coordinate) => coordinate + deviation * gaussian(random)),
  );
};

export const shotNoise: Transform = (mesh, strength, random) => {
  const graph = new MeshGraph(mesh);
  const drawVertex = vertexSampler(mesh, random);
  const deviation = SPIKE_HEIGHT * meanEdge(mesh);
  const positions = mesh.positions.slice();
  for (let spike = 0; spike < SPIKE_SHARE * strength * graph.vertexCount; spike++) {
    const vertex = drawVertex();
    const height = deviation * gaussian(random);
    unitNormal(graph, vertex).forEach(
      (component, axis) => (positions[3 * vertex + axis] += height * component),
    );
  }
  return withPositions(mesh, positions);
};
