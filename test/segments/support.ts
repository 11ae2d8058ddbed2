import { expect } from 'vitest';
import { segment } from '../../src/index.js';
import { surfaceOf } from '../../src/mesh/edges.js';
import { partsOf } from '../../src/evaluation/segment-measures.js';

export const cut = (mesh, options = {}) => segment(mesh, { backend: 'cpu', threads: 1, ...options });

/** Per triangle, its segment's place in the hierarchy. */
export const idsOf = ({ faceLabels, segments }) => faceLabels.map((label) => segments[label].id);

export function expectConnected({ positions, triangles }, { faceLabels, segments }) {
  const pieces = partsOf(surfaceOf(positions, triangles), (face) => faceLabels[face]);
  expect(new Set(faceLabels).size).toBe(segments.length);
  expect(new Set(pieces).size).toBe(segments.length);
}

/** Joins equal positions, as a slicer does. Each edge must then be run along once in each direction. */
export function surveySolid({ positions, triangles }) {
  const places = new Map();
  const corners = Array.from(triangles, (vertex) => {
    const point = [0, 1, 2].map((axis) => positions[3 * vertex + axis]);
    if (!places.has(String(point))) places.set(String(point), { index: places.size, point });
    return places.get(String(point));
  });
  const sides = new Map();
  let [volume, area] = [0, 0];
  for (let at = 0; at < corners.length; at += 3) {
    const [a, b, c] = corners.slice(at, at + 3).map(({ point }) => point);
    const normal = [1, 2, 3].map((i) => {
      const [j, k] = [i % 3, (i + 1) % 3];
      return (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
    });
    volume += normal.reduce((sum, value, axis) => sum + value * a[axis], 0) / 6;
    area += Math.hypot(...normal) / 2;
    for (let i = 0; i < 3; i++) {
      const key = corners[at + i].index * 2 ** 24 + corners[at + ((i + 1) % 3)].index;
      sides.set(key, (sides.get(key) ?? 0) + 1);
    }
  }
  const reversed = (key) => (key % 2 ** 24) * 2 ** 24 + Math.floor(key / 2 ** 24);
  return {
    volume,
    area,
    isClosed: [...sides].every(([key, count]) => count === 1 && sides.get(reversed(key)) === 1),
  };
}
