// Everyday objects as distance fields, each a list of the parts that it was built from.
import { meshOf } from '../support/shapes.js';

const { abs, hypot, max, min } = Math;
const clamp = (value) => max(0, min(1, value));

export const ball =
  ([a, b, c], rx, ry = rx, rz = rx) =>
  (x, y, z) =>
    (hypot((x - a) / rx, (y - b) / ry, (z - c) / rz) - 1) * min(rx, ry, rz);

export const rod =
  ([a, b, c], [d, e, f], radius, endRadius = radius) =>
  (x, y, z) => {
    const [u, v, w] = [d - a, e - b, f - c];
    const t = clamp(((x - a) * u + (y - b) * v + (z - c) * w) / (u * u + v * v + w * w));
    return hypot(x - a - t * u, y - b - t * v, z - c - t * w) - radius - t * (endRadius - radius);
  };

export const box =
  ([a, b, c], [u, v, w]) =>
  (x, y, z) =>
    max(abs(x - a) - u, abs(y - b) - v, abs(z - c) - w);

/** Upright, from `low` to `high`. */
export const drum = (low, high, radius) => (x, y, z) => max(hypot(x, z) - radius, low - y, y - high);

export const hoop =
  ([a, b], radius, thickness) =>
  (x, y, z) =>
    hypot(hypot(x - a, y - b) - radius, z) - thickness;

const without = (shape, hollow) => (x, y, z) => max(shape(x, y, z), -hollow(x, y, z));
const either =
  (...shapes) =>
  (x, y, z) =>
    min(...shapes.map((shape) => shape(x, y, z)));
const pair = (make) => [make(-1), make(1)];

export const OBJECTS = {
  mug: [
    without(drum(-0.6, 0.6, 0.5), drum(-0.48, 1, 0.39)),
    without(hoop([0.55, 0], 0.33, 0.07), drum(-1, 1, 0.45)),
  ],
  table: [
    box([0, 0.4, 0], [0.9, 0.06, 0.6]),
    ...pair((x) => pair((z) => rod([0.7 * x, 0.36, 0.42 * z], [0.7 * x, -0.6, 0.42 * z], 0.07))).flat(),
  ],
  shaft: [drum(-0.9, -0.4, 0.55), drum(-0.4, 0.3, 0.33), drum(0.3, 0.9, 0.16)],
  bear: [
    ball([0, -0.15, 0], 0.4, 0.48, 0.33),
    ball([0, 0.5, 0], 0.29),
    ...pair((x) => ball([0.23 * x, 0.78, 0], 0.12, 0.12, 0.06)),
    ...pair((x) => rod([0.3 * x, 0.08, 0], [0.72 * x, 0.2, 0.1], 0.11)),
    ...pair((x) => rod([0.2 * x, -0.5, 0], [0.38 * x, -0.82, 0.1], 0.14)),
  ],
  bird: [
    either(ball([0, 0, 0], 0.16, 0.5, 0.15)),
    ball([0, 0.52, 0.04], 0.11, 0.15, 0.11),
    ...pair((x) => ball([0.45 * x, 0.08, 0.03], 0.53, 0.2, 0.04)),
    ball([0, -0.62, 0], 0.17, 0.23, 0.04),
  ],
  pliers: [
    ball([0, 0.35, 0], 0.16, 0.16, 0.08),
    ...pair((x) => rod([0.07 * x, 0.42, 0], [0.15 * x, 0.85, 0], 0.065, 0.035)),
    ...pair((x) =>
      either(
        rod([0.07 * x, 0.28, 0], [0.27 * x, -0.2, 0], 0.05, 0.06),
        rod([0.27 * x, -0.2, 0], [0.3 * x, -0.9, 0], 0.06),
      ),
    ),
  ],
  vase: [
    ball([0, -0.1, 0], 0.48, 0.55, 0.48),
    drum(0.3, 0.9, 0.18),
    drum(-0.85, -0.6, 0.28),
    ...pair((x) => hoop([0.48 * x, 0.15], 0.22, 0.05)),
  ],
};

/** Objects of one part. */
export const PLAIN = {
  rod: [rod([0, -0.9, 0], [0, 0.9, 0], 0.06)],
  cone: [rod([0, -0.6, 0], [0, 0.9, 0], 0.3, 0.03)],
  egg: [ball([0, 0, 0], 0.5, 0.8, 0.4)],
  plank: [box([0, 0, 0], [0.2, 0.9, 0.05])],
  ring: [hoop([0, 0], 0.7, 0.1)],
  arc: [without(hoop([0, 0], 0.8, 0.07), box([0, -1, 0], [2, 0.8, 1]))],
  bowl: [without(without(ball([0, 0, 0], 0.8), ball([0, 0, 0], 0.68)), box([0, 1, 0], [2, 0.9, 2]))],
};

/** A surface net of the parts' union within [−1, 1]³, and per triangle the part that it lies on. */
export function build(parts, cells = 56) {
  const field = either(...parts);
  const n = cells + 3;
  const at = (index) => (2 * (index - 1.013)) / cells - 1;
  const strides = [1, n, n * n];
  const placeOf = (node) => strides.map((stride) => at(Math.floor(node / stride) % n));
  const values = Float64Array.from({ length: n ** 3 }, (_, node) =>
    field(at(node % n), at(Math.floor(node / n) % n), at(Math.floor(node / n / n))),
  );
  const sums = new Map();
  const quads = [];
  for (let node = 0; node < n ** 3 - n * n; node++) {
    for (let axis = 0; axis < 3; axis++) {
      const [here, there] = [values[node], values[node + strides[axis]]];
      if (here < 0 === there < 0) continue;
      const point = placeOf(node);
      point[axis] += ((here / (here - there)) * 2) / cells;
      const [u, v] = [strides[(axis + 1) % 3], strides[(axis + 2) % 3]];
      const around = [node, node - u, node - u - v, node - v].map((cell) => {
        if (!sums.has(cell)) sums.set(cell, { vertex: sums.size, points: [] });
        sums.get(cell).points.push(point);
        return sums.get(cell).vertex;
      });
      const distances = parts.map((part) => part(...point));
      quads.push({
        corners: here < 0 ? around : around.reverse(),
        part: distances.indexOf(min(...distances)),
      });
    }
  }
  const positions = [...sums.values()].flatMap(({ points }) =>
    [0, 1, 2].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length),
  );
  const triangles = quads.flatMap(({ corners: [a, b, c, d] }) => [a, b, c, a, c, d]);
  return { mesh: meshOf(positions, triangles), labels: quads.flatMap(({ part }) => [part, part]) };
}
