import { Box3, Vector3 } from 'three';
import type { DisplayMesh } from '../viewer/display-mesh.js';
import type { Paint } from '../viewer/paint.js';

/** Along the diagonal of a shape's box. */
const CHECKS = 22;
/** A map goes from vertex to vertex, which frays the checks' edges until neighbours are averaged. */
const SMOOTHING_PASSES = 2;
/** Stands for a vertex that has no image. */
const BARE = -1;

function smoothed(places: Float32Array, triangles: Uint32Array): Float32Array {
  const sums = new Float32Array(places.length);
  const counts = new Uint32Array(places.length / 3);
  for (let corner = 0; corner < triangles.length; corner++) {
    const vertex = triangles[corner];
    const next = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    if (places[3 * vertex] === BARE || places[3 * next] === BARE) continue;
    counts[vertex]++;
    for (let axis = 0; axis < 3; axis++) sums[3 * vertex + axis] += places[3 * next + axis];
  }
  // The corner of a loose triangle does not know its neighbours.
  return places.map((own, at) => {
    const count = counts[Math.floor(at / 3)];
    return count < 3 ? own : (own + sums[at] / count) / 2;
  });
}

/** Colours and checks that are laid out on the first shape, and carried to the second by the map. */
export function carriedPattern(
  meshes: readonly DisplayMesh[],
  { map, inverse }: { map: Int32Array; inverse: Int32Array },
): Paint[] {
  const { positions } = meshes[0];
  const box = new Box3().setFromArray(positions);
  // A flat shape has no extent along one axis.
  const size = box.getSize(new Vector3()).addScalar(1e-6);
  const point = new Vector3();
  const origins = [map.map((image, vertex) => (image < 0 ? -1 : vertex)), inverse];
  return origins.map((originOf, side) => {
    let places: Float32Array = new Float32Array(3 * originOf.length).fill(BARE);
    originOf.forEach((origin, vertex) => {
      if (origin >= 0)
        point
          .fromArray(positions, 3 * origin)
          .sub(box.min)
          .divide(size)
          .toArray(places, 3 * vertex);
    });
    for (let pass = 0; pass < SMOOTHING_PASSES; pass++) places = smoothed(places, meshes[side].triangles);
    return { kind: 'pattern', values: places, palette: [], checks: size.clone().setLength(CHECKS) };
  });
}
