import { vertexAreas } from '../../mesh/geometry.js';
import type { Mesh } from '../../mesh/types.js';

/** Draws vertices evenly by area. Drawn evenly by index, most would fall on finely meshed faces and hands. */
export function vertexSampler(mesh: Mesh, random: () => number): () => number {
  let total = 0;
  const cumulative = vertexAreas(mesh).map((area) => (total += area));
  return () => {
    const target = random() * total;
    let low = 0;
    let high = cumulative.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
