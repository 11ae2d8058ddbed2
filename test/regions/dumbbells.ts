import { vertexAreas } from '../../src/mesh/geometry.js';
import { revolve } from '../support/shapes.js';

const STEP = 0.15;
const AROUND = 20;

/** Balls of radius 1 and `second` on the z axis, joined by a neck of radius `neck` from −length / 2 to length / 2. */
export function dumbbellOf({ neck, length, second }) {
  const ball = (radius, side) => {
    const opening = Math.asin(neck / radius);
    const rows = Math.ceil((radius * (Math.PI - opening)) / STEP);
    return Array.from({ length: rows + 1 }, (_, row) => {
      const angle = opening + ((Math.PI - opening) * row) / rows;
      return [radius * Math.sin(angle), side * (length / 2 + radius * (Math.cos(opening) - Math.cos(angle)))];
    });
  };
  const rows = Math.ceil(length / STEP);
  const bar = Array.from({ length: rows }, (_, row) => [neck, length * ((row + 1) / rows - 0.5)]);
  return revolve([...ball(1, -1).reverse(), ...bar, ...ball(second, 1).slice(1)], AROUND);
}

/** The best overlap of a region with the ball on one side. */
export function ballOverlap(mesh, length, side, regions) {
  const inBall = vertexAreas(mesh).map((area, vertex) =>
    side * mesh.positions[3 * vertex + 2] > length / 2 - 1e-9 ? area : 0,
  );
  const ballArea = inBall.reduce((sum, area) => sum + area);
  const overlaps = regions.map(({ vertices, area }) => {
    const shared = vertices.reduce((sum, vertex) => sum + inBall[vertex], 0);
    return shared / (ballArea + area - shared);
  });
  return Math.max(0, ...overlaps);
}
