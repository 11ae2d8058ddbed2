// How far a dense map is from the true one.
import { meshArea } from '../../mesh/geometry.js';
import type { MeshInput } from '../../mesh/mesh-input.js';
import { distanceBetween, forget, ShortestPaths } from '../../mesh/shortest-paths.js';
import type { Mesh } from '../../mesh/types.js';
import type { TransformedShape } from '../dataset.js';
import type { MapEvaluation } from '../result-types.js';
import { welded } from '../welded.js';
import { ALL } from './curves.js';
import type { GroundTruth } from './overlap.js';

/** Of √Ω: the error of a point that is left out, or sent to another connected component. */
const WORST = 1;
/** Rows of the ground truth that are measured, at most. */
const MOST_POINTS = 1000;
const THRESHOLDS = Array.from({ length: 41 }, (_, step) => step / 2);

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
      forget(reach, reached);
      if (distance < Infinity) return (100 * distance) / unit;
      if (reached.length === before && radius > WORST * unit) return 100 * WORST;
      before = reached.length;
    }
  };
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Returns the errors of a map to this null shape, at evenly spaced rows of the ground truth; NaN where a point is left out. */
export function mapErrorsOn(nullMesh: MeshInput): (map: Int32Array, truth: GroundTruth) => number[] {
  const { mesh, firstCopy } = welded(nullMesh);
  const errorOf = mapErrorOn(mesh);
  return (map, { vertices, nullVertices }) => {
    const count = Math.min(MOST_POINTS, nullVertices.length);
    return Array.from({ length: count }, (_, point) => {
      const row = Math.floor((point * nullVertices.length) / count);
      const image = map[vertices?.[row] ?? row];
      return image < 0 ? NaN : errorOf(firstCopy[image], firstCopy[nullVertices[row]]);
    });
  };
}

/** Gathers the errors of many maps. Each map counts alike, however many points it has. */
export class MapTally {
  private readonly maps: (MapEvaluation['shapes'][number] & { within: number[] })[] = [];

  add({ name, transformation, strength }: TransformedShape, errors: number[], confidence: number): void {
    const mapped = errors.filter((error) => !Number.isNaN(error));
    const within = THRESHOLDS.map((limit) => errors.filter((error) => error <= limit).length / errors.length);
    const error = mapped.length > 0 ? mean(mapped) : 100 * WORST;
    this.maps.push({
      name,
      transformation,
      strength,
      error,
      leftOut: 1 - mapped.length / errors.length,
      confidence,
      within,
    });
  }

  summary(): MapEvaluation | undefined {
    if (this.maps.length === 0) return undefined;
    const curves = [ALL, ...new Set(this.maps.map(({ transformation }) => transformation))].map(
      (transformation, at) => {
        const own = this.maps.filter((map) => at === 0 || map.transformation === transformation);
        const within = THRESHOLDS.map((_, step) => mean(own.map((map) => map.within[step])));
        return { transformation, pairs: own.length, error: mean(own.map(({ error }) => error)), within };
      },
    );
    const shapes = this.maps.map(({ name, transformation, strength, error, leftOut, confidence }) => ({
      name,
      transformation,
      strength,
      error,
      leftOut,
      confidence,
    }));
    return { error: curves[0].error, thresholds: [...THRESHOLDS], curves, shapes };
  }
}
