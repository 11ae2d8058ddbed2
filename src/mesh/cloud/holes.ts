// Closes the loops that growth leaves, where they are no wider than the gaps of a random sample.
import { triangleNormal } from '../geometry.js';
import { squaredDistance } from '../../support/point-tree.js';
import type { Neighbourhoods } from './neighbourhoods.js';
import type { Rim } from './rim.js';

/** The longest side of a filling triangle, in spacings. */
const WIDEST = 7;
/** The search takes the cube of a loop's length. */
const MOST_EDGES = 120;

/** The loop's vertices in the order in which clipping them gives the least area, with short sides. */
function planFilling(
  { positions, spacings }: Neighbourhoods,
  rim: Rim,
  loop: number[],
): number[] | undefined {
  const size = loop.length;
  const spacing = loop.reduce((sum, vertex) => sum + spacings[vertex], 0) / size;
  // Per pair of places: the cost of filling all between them, and the third corner of the triangle on them.
  const costs = new Float64Array(size * size);
  const apexes = new Uint16Array(size * size);
  const [corners, normal] = [new Uint32Array(3), new Float64Array(3)];
  for (let span = 2; span < size; span++) {
    for (let first = 0, last = span; last < size; first++, last++) {
      const square = squaredDistance(positions, (corners[0] = loop[first]), (corners[2] = loop[last]));
      let least = Infinity;
      if (span === size - 1 || (square < (WIDEST * spacing) ** 2 && !rim.hasEdge(loop[first], loop[last]))) {
        for (let apex = first + 1; apex < last; apex++) {
          let cost = costs[first * size + apex] + costs[apex * size + last];
          if (cost >= least) continue;
          corners[1] = loop[apex];
          triangleNormal(positions, corners, 0, normal);
          cost += Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
          if (cost >= least) continue;
          least = cost;
          apexes[first * size + last] = apex;
        }
      }
      costs[first * size + last] = least + 0.5 * square;
    }
  }
  if (costs[size - 1] === Infinity) return undefined;
  const plan = (first: number, last: number): number[] => {
    const apex = apexes[first * size + last];
    return last - first < 2 ? [] : [...plan(first, apex), ...plan(apex, last), loop[apex]];
  };
  return plan(0, size - 1);
}

/** `vertices` are those of the rim of one connected surface, which has `vertexCount` in all. */
export function closeHoles(points: Neighbourhoods, rim: Rim, vertices: number[], vertexCount: number): void {
  const seen = new Set<number>();
  for (const start of vertices) {
    if (rim.next[start] < 0 || seen.has(start)) continue;
    const loop = rim.loopOf(start);
    for (const vertex of loop) seen.add(vertex);
    // A loop of this length could be the outline of the whole surface.
    if (loop.length > MOST_EDGES || loop.length ** 2 > 4 * vertexCount) continue;
    for (const vertex of planFilling(points, rim, loop) ?? []) rim.clip(vertex);
  }
}
