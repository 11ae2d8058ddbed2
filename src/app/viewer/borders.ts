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

/** Collects triangles to be drawn over the mesh. Each has three labels, its `rivals`, and at each corner their `claim`s. */
class Overlay {
  private readonly attributes = { position: [], normal: [], rivals: [], claim: [] } as Record<
    string,
    number[]
  >;

  constructor(private readonly mesh: DisplayMesh) {}

  addCorner(vertex: number, rivals: number[], claim: number[]): void {
    const { attributes, mesh } = this;
    attributes.position.push(...mesh.positions.subarray(3 * vertex, 3 * vertex + 3));
    attributes.normal.push(...mesh.normals.subarray(3 * vertex, 3 * vertex + 3));
    attributes.rivals.push(...rivals);
    attributes.claim.push(...claim);
  }

  geometry(): BufferGeometry {
    const geometry = new BufferGeometry();
    for (const [name, values] of Object.entries(this.attributes)) {
      geometry.setAttribute(name, new BufferAttribute(new Float32Array(values), 3));
    }
    return geometry;
  }
}

/** The triangles whose corners have different labels. A pixel goes to the label with the strongest claim. */
export function borderGeometry(mesh: DisplayMesh, labels: Int32Array): BufferGeometry {
  const { triangles } = mesh;
  const strengthOf = claimStrengths(triangles, labels);
  const overlay = new Overlay(mesh);
  for (let first = 0; first < triangles.length; first += 3) {
    const label = labels[triangles[first]];
    if (label === labels[triangles[first + 1]] && label === labels[triangles[first + 2]]) continue;
    const corners = [...triangles.subarray(first, first + 3)];
    const rivals = corners.map((vertex) => labels[vertex]);
    for (const vertex of corners) {
      const claim = [0, 0, 0];
      claim[rivals.indexOf(labels[vertex])] = strengthOf(vertex);
      overlay.addCorner(vertex, rivals, claim);
    }
  }
  return overlay.geometry();
}

/** Per vertex, the first that has its position, so that loose triangles meet their neighbours. */
function firstCopies(positions: Float32Array): Int32Array {
  const count = positions.length / 3;
  // Adding zero makes −0 and 0 one.
  const bits = new Int32Array(positions.map((value) => value + 0).buffer);
  const table = new Int32Array(2 * count + 1).fill(-1);
  const isSame = (one: number, other: number) =>
    bits[3 * one] === bits[3 * other] &&
    bits[3 * one + 1] === bits[3 * other + 1] &&
    bits[3 * one + 2] === bits[3 * other + 2];
  return new Int32Array(count).map((_, vertex) => {
    let hash = 0;
    for (let axis = 0; axis < 3; axis++)
      hash = Math.imul(hash ^ bits[3 * vertex + axis], 0x9e3779b1) ^ (hash >>> 15);
    let slot = (hash >>> 0) % table.length;
    while (table[slot] >= 0 && !isSame(table[slot], vertex)) slot = (slot + 1) % table.length;
    if (table[slot] < 0) table[slot] = vertex;
    return table[slot];
  });
}

/** The count slider paints one mesh again and again. */
const copiesOf = new WeakMap<DisplayMesh, Int32Array>();

/**
 * Labels per triangle, as a label per vertex and the triangles that touch a border, each in its own label alone.
 * There a claim is the distance from one edge, as a barycentric coordinate, or 1 throughout if that edge is no border.
 */
export function faceBorders(mesh: DisplayMesh, faceLabels: ArrayLike<number>) {
  const { positions, triangles } = mesh;
  const copies = copiesOf.get(mesh) ?? firstCopies(positions);
  copiesOf.set(mesh, copies);
  const labels = new Int32Array(copies.length).fill(-1);
  const isShared = new Uint8Array(copies.length);
  triangles.forEach((vertex, corner) => {
    const label = faceLabels[Math.floor(corner / 3)];
    if (labels[copies[vertex]] < 0) labels[copies[vertex]] = label;
    else if (labels[copies[vertex]] !== label) isShared[copies[vertex]] = 1;
  });

  const touching: { corners: number[]; label: number; edges: number[] }[] = [];
  /** NaN for an edge between two labels. */
  const labelOfEdge = new Map<number, number>();
  const touches = (corner: number) => isShared[copies[triangles[corner]]];
  for (let first = 0; first < triangles.length; first += 3) {
    if (!(touches(first) || touches(first + 1) || touches(first + 2))) continue;
    const corners = [...triangles.subarray(first, first + 3)];
    const label = faceLabels[first / 3];
    const edges = corners.map((_, opposite) => {
      const ends = [1, 2].map((step) => copies[corners[(opposite + step) % 3]]);
      return Math.min(...ends) * copies.length + Math.max(...ends);
    });
    for (const edge of edges) labelOfEdge.set(edge, (labelOfEdge.get(edge) ?? label) === label ? label : NaN);
    touching.push({ corners, label, edges });
  }

  const overlay = new Overlay(mesh);
  for (const { corners, label, edges } of touching) {
    corners.forEach((vertex, corner) => {
      const claim = edges.map((edge, opposite) =>
        Number(opposite === corner || labelOfEdge.get(edge) === label),
      );
      overlay.addCorner(vertex, [label, label, label], claim);
    });
  }
  return { labels: copies.map((first) => labels[first]), geometry: overlay.geometry() };
}
