import { Box3, Euler, MathUtils, Quaternion, Vector3, type PerspectiveCamera } from 'three';
import type { UpAxis } from './up-axis.js';

const QUARTER_TURN = Math.PI / 2;
const UPRIGHT: Record<UpAxis, [number, number, number]> = {
  y: [0, 0, 0],
  z: [-QUARTER_TURN, 0, 0],
  x: [0, 0, QUARTER_TURN],
  '-y': [Math.PI, 0, 0],
  '-z': [QUARTER_TURN, 0, 0],
  '-x': [0, 0, -QUARTER_TURN],
};
const OUTLINE_POINTS = 20_000;
/** The share of the view, along its tighter side, that the shape takes. */
const FILL = 0.88;

/** The rotation that turns a file's up axis to the scene's +y. */
export function uprightRotation(up: UpAxis): Quaternion {
  return new Quaternion().setFromEuler(new Euler(...UPRIGHT[up]));
}

/** Enough of the vertices to know the shape's outline, turned upright. */
export function outlinePoints(positions: Float32Array, rotation: Quaternion): Vector3[] {
  const stride = 3 * Math.ceil(positions.length / 3 / OUTLINE_POINTS);
  const points = [];
  for (let offset = 0; offset < positions.length; offset += stride) {
    points.push(new Vector3().fromArray(positions, offset).applyQuaternion(rotation));
  }
  return points;
}

/** A three-quarter view of the shape's broadest side: a figure's front, an animal's flank, a plate's top. */
export function broadsideDirection(points: Vector3[]): Vector3 {
  const size = new Box3().setFromPoints(points).getSize(new Vector3());
  const azimuth = size.z > 1.2 * size.x && size.z > 0.6 * size.y ? 62 : 18;
  const elevation = size.y < 0.25 * Math.min(size.x, size.z) ? 55 : 10;
  return new Vector3().setFromSphericalCoords(
    1,
    MathUtils.degToRad(90 - elevation),
    MathUtils.degToRad(azimuth),
  );
}

/** Places the camera along `direction` so that the points fill the view, and returns the point that it faces. */
export function frameCamera(camera: PerspectiveCamera, points: Vector3[], direction: Vector3): Vector3 {
  camera.position.copy(direction);
  camera.lookAt(0, 0, 0);
  const toView = camera.quaternion.clone().invert();
  const seen = points.map((point) => point.clone().applyQuaternion(toView));
  const centre = new Box3().setFromPoints(seen).getCenter(new Vector3());
  const slope = FILL * Math.tan(MathUtils.degToRad(camera.fov / 2));
  let distance = 0.1;
  for (const point of seen) {
    const { x, y, z } = point.sub(centre);
    distance = Math.max(distance, z + Math.max(Math.abs(x) / camera.aspect, Math.abs(y)) / slope);
  }
  const target = centre.applyQuaternion(camera.quaternion);
  camera.position.copy(target).addScaledVector(direction, distance);
  return target;
}
