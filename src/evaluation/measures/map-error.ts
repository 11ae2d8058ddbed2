// How far a dense map is from the true one.
import { meshArea } from '../../mesh/geometry.js';
import { distanceBetween, ShortestPaths } from '../../mesh/shortest-paths.js';
import type { Mesh } from '../../mesh/types.js';

/** Of √Ω: the error of a point that is left out, or sent to another connected component. */
const WORST = 1;

/**
 * Returns the error of one point: the distance along the template between its mapped and its true vertex, in hundredths of
 * the root of the template's area. Seams must be welded.
 */
export function mapErrorOn(template: Mesh): (mapped: number, truth: number) => number {
  const paths = new ShortestPaths(template, { chords: true });
  const unit = Math.sqrt(meshArea(template));
  const reach = paths.unreached();
  return (mapped, truth) => {
    if (mapped < 0) return 100 * WORST;
    // Most errors are small, so the search widens only as far as it must.
    let radius = 1.5 * distanceBetween(template.positions, mapped, truth) + 0.01 * unit;
    for (let before = 0; ; radius *= 2) {
      const reached: number[] = [];
      paths.extend(reach, [truth], radius, reached);
      const distance = reach.distance[mapped];
      for (const vertex of reached) {
        reach.distance[vertex] = Infinity;
        reach.source[vertex] = -1;
      }
      if (distance < Infinity) return (100 * distance) / unit;
      if (reached.length === before && radius > WORST * unit) return 100 * WORST;
      before = reached.length;
    }
  };
}
