import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeMesh } from '../../../src/index.js';
import { mapPositions, sphere } from '../../support/shapes.js';

const LIMBS = [
  { axis: [1, 0, 0], length: 5 },
  { axis: [-0.5, 0.87, 0], length: 3.5 },
  { axis: [-0.5, -0.87, 0], length: 2.5 },
];

/** A ball with three unlike limbs, small enough to take milliseconds. Poses share their triangles. */
export function figure(pose = 0, subdivisions = 3) {
  return mapPositions(sphere(subdivisions), (point) => {
    const reach = ({ axis, length }) =>
      length * Math.exp(14 * (axis.reduce((sum, x, i) => sum + x * point[i], 0) - 1));
    const [x, y, z] = point.map((value) => value * LIMBS.reduce((radius, limb) => radius + reach(limb), 1));
    return [x, y, z + 0.05 * Math.sin(pose) * x * x];
  });
}

export const figureFile = (pose = 0, format = 'off') => writeMesh(figure(pose), format);

export const BROKEN_FILE = 'OFF\n4 4 0\n0 0 0\n1 0 0\n';

/** `in/pose0.off` and so on, for `folderWith`. */
export const poses = (count, isBroken = () => false) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, pose) => [
      `in/pose${pose}.off`,
      isBroken(pose) ? BROKEN_FILE : figureFile(pose),
    ]),
  );

/** Times are all that may differ between two runs. */
export const withoutTimes = (text) =>
  text.replace(/"timings":\{[^}]*\}/g, '').replace(/(,done,\d*,\d*,)\d+/g, '$1');

/** Every file of a folder, hidden ones too, by name. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, withoutTimes(readFileSync(join(folder, name), 'latin1'))]),
  );
