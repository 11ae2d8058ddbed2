// A cloud is drawn as a small disc at each point. Its own normals are not used: files often lack them, or hold other things.
import { median, quantile, range } from 'd3';
import { Box3, Vector3 } from 'three';
import { PointTree } from '../../support/point-tree.js';

const NEIGHBOURS = 10;
/** In spacings: the discs nearly close the surface, and can still be told apart. */
const RADIUS = 0.8;
/** In median radii. A stray has no near neighbours, and would be a saucer. */
const LARGEST_RADIUS = 2.5;
const SAMPLED_POINTS = 5000;
/** The share of the points, at each end of an axis, that may lie far out. */
const STRAY_SHARE = 0.01;

/** Some indices, spread evenly. */
const sampleOf = (count: number) => range(0, count, Math.ceil(count / SAMPLED_POINTS));

/** The points to draw: all but those so far out that the rest would be a speck. */
export function pointsInView(positions: Float64Array): Uint32Array {
  const count = positions.length / 3;
  const corner = (share: number) =>
    new Vector3(
      ...[0, 1, 2].map((axis) => quantile(sampleOf(count), share, (point) => positions[3 * point + axis])),
    );
  const box = new Box3(corner(STRAY_SHARE), corner(1 - STRAY_SHARE));
  box.expandByScalar(box.getSize(new Vector3()).length() / 2);
  const point = new Vector3();
  return new Uint32Array(count)
    .map((_, index) => index)
    .filter((index) => box.containsPoint(point.fromArray(positions, 3 * index)));
}

/** Per point, a normal of either sign and a radius, which is 0 for those that are not `drawn`. */
export function splatsOf(scaled: Float32Array, drawn: Uint32Array) {
  const normals = new Float32Array(scaled.length);
  const radii = new Float32Array(scaled.length / 3);
  const tree = new PointTree(Float64Array.from(scaled), drawn);
  const [found, squares] = [new Uint32Array(NEIGHBOURS), new Float64Array(NEIGHBOURS)];
  const [centre, spoke, previous, facet, normal] = range(5).map(() => new Vector3());
  for (const point of drawn) {
    const count = tree.nearest(point, Infinity, found, squares);
    centre.fromArray(scaled, 3 * point);
    previous.setScalar(0);
    normal.setScalar(0);
    // The furthest first, as their facets are the least tilted by noise, and set the side for the rest.
    for (let near = count - 1; near >= 0; near--) {
      facet.crossVectors(previous, spoke.fromArray(scaled, 3 * found[near]).sub(centre));
      normal.addScaledVector(facet, normal.dot(facet) < 0 ? -1 : 1);
      previous.copy(spoke);
    }
    normal.normalize().toArray(normals, 3 * point);
    radii[point] = count > 0 ? RADIUS * Math.sqrt((Math.PI * squares[count - 1]) / count) : 0;
  }
  const largest =
    LARGEST_RADIUS * (median(sampleOf(drawn.length), (at) => radii[drawn[at]] || undefined) ?? 0);
  return { normals, radii: radii.map((radius) => Math.min(radius, largest)) };
}
