import { surfaceOf } from '../mesh/edges.js';
import type { Mesh } from '../mesh/types.js';
import type { Body } from './body.js';
import type { Figure, Turn, Vector } from './figure.js';

/** Spreads a joint's bend over about three edges to each side. */
const SMOOTHING_PASSES = 18;

/** Averages each value with its neighbours, in place. */
function smooth(values: Float64Array, edges: Uint32Array): void {
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) {
    const before = values.slice();
    for (let end = 0; end < edges.length; end += 2) {
      const flow = (before[edges[end]] - before[edges[end + 1]]) / 8;
      values[edges[end]] -= flow;
      values[edges[end + 1]] += flow;
    }
  }
}

/** Turns each vertex by its own share of the angle. Unlike blending positions, this keeps a joint's thickness. */
function rotate(
  positions: Float64Array,
  shares: Float64Array,
  pivot: Vector,
  [u, v, w]: Vector,
  radians: number,
): void {
  for (let vertex = 0; vertex < shares.length; vertex++) {
    if (shares[vertex] === 0) continue;
    const x = positions[3 * vertex] - pivot[0];
    const y = positions[3 * vertex + 1] - pivot[1];
    const z = positions[3 * vertex + 2] - pivot[2];
    const cosine = Math.cos(radians * shares[vertex]);
    const sine = Math.sin(radians * shares[vertex]);
    const along = (u * x + v * y + w * z) * (1 - cosine);
    positions[3 * vertex] = pivot[0] + x * cosine + (v * z - w * y) * sine + u * along;
    positions[3 * vertex + 1] = pivot[1] + y * cosine + (w * x - u * z) * sine + v * along;
    positions[3 * vertex + 2] = pivot[2] + z * cosine + (u * y - v * x) * sine + w * along;
  }
}

/** Bends a mesh that is at rest, in place. Bones turn children first, so every pivot is still where it was at rest. */
export function pose({ positions, triangles }: Mesh, { bones }: Figure, body: Body, turns: Turn[]): void {
  const { edges } = surfaceOf(positions, triangles);
  const names = Object.keys(bones);
  const rest = positions.slice();
  const boneOf = new Uint8Array(rest.length / 3).map((_, vertex) =>
    body.boneAt(Math.abs(rest[3 * vertex]), rest[3 * vertex + 1], rest[3 * vertex + 2]),
  );
  const hangsOn = (name: string | undefined, joint: string): boolean =>
    name !== undefined && (name === joint || hangsOn(bones[name].parent, joint));

  for (const joint of names.toReversed()) {
    const own = turns.filter(([name]) => name === joint);
    if (own.length === 0) continue;
    const [x, y, z] = bones[joint].pivot;
    const moves = names.map((name) => hangsOn(name, joint));
    for (const side of x === 0 ? [1] : [1, -1]) {
      const shares = new Float64Array(boneOf.length).map((_, vertex) =>
        moves[boneOf[vertex]] && (x === 0 || side * rest[3 * vertex] > 0) ? 1 : 0,
      );
      smooth(shares, edges);
      for (const [, [u, v, w], left, right = left] of own) {
        rotate(
          positions,
          shares,
          [side * x, y, z],
          [u, side * v, side * w],
          ((side > 0 ? left : right) * Math.PI) / 180,
        );
      }
    }
  }
}
