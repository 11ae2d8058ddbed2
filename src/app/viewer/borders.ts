import { BufferAttribute, BufferGeometry } from 'three';
import type { DisplayMesh } from './display-mesh.js';

/** Keeps a border clear of the vertices, so that each is still drawn in its own region. */
const LEAST_CLAIM = 0.06;

/**
 * How far each vertex pushes a border away: further the more of its neighbours share its label.
 * This straightens the saw teeth that a border through the edges' midpoints would have.
 */
function claimStrengths(triangles: Uint32Array, labels: Int32Array): (vertex: number) => number {
  const neighbours = new Uint32Array(labels.length);
  const allies = new Uint32Array(labels.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    const vertex = triangles[corner];
    const next = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    neighbours[vertex]++;
    if (labels[vertex] === labels[next]) allies[vertex]++;
  }
  // Loose triangles do not know their neighbours; their borders meet only at the midpoints.
  return (vertex) =>
    neighbours[vertex] < 3
      ? 1
      : Math.max(LEAST_CLAIM, (allies[vertex] + 1) / (neighbours[vertex] + 1) - 0.45);
}

/**
 * The triangles whose corners have different labels, to be drawn over the mesh. `rivals` holds a triangle's three
 * labels and `claim` each one's strength at a corner; a pixel goes to the label with the strongest claim.
 */
export function borderGeometry(
  { positions, normals, triangles }: DisplayMesh,
  labels: Int32Array,
): BufferGeometry {
  const strengthOf = claimStrengths(triangles, labels);
  const attributes: Record<'position' | 'normal' | 'rivals' | 'claim', number[]> = {
    position: [],
    normal: [],
    rivals: [],
    claim: [],
  };
  for (let first = 0; first < triangles.length; first += 3) {
    const label = labels[triangles[first]];
    if (label === labels[triangles[first + 1]] && label === labels[triangles[first + 2]]) continue;
    const corners = [...triangles.subarray(first, first + 3)];
    const rivals = corners.map((vertex) => labels[vertex]);
    for (const vertex of corners) {
      const claim = [0, 0, 0];
      claim[rivals.indexOf(labels[vertex])] = strengthOf(vertex);
      attributes.position.push(...positions.subarray(3 * vertex, 3 * vertex + 3));
      attributes.normal.push(...normals.subarray(3 * vertex, 3 * vertex + 3));
      attributes.rivals.push(...rivals);
      attributes.claim.push(...claim);
    }
  }
  const geometry = new BufferGeometry();
  for (const [name, values] of Object.entries(attributes)) {
    geometry.setAttribute(name, new BufferAttribute(new Float32Array(values), 3));
  }
  return geometry;
}
