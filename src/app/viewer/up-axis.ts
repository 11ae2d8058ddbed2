import type { Box3 } from 'three';

export const UP_AXES = ['y', 'z', 'x', '-y', '-z', '-x'] as const;
export type UpAxis = (typeof UP_AXES)[number];

const ALWAYS_Y_UP = /\.(glb|gltf)(\.gz)?$/i;
const USUALLY_Z_UP = /\.(mat|off|stl|vert|vtk|gii|pial|white|inflated)(\.gz)?$/i;
/** How near to zero a shape's lowest point lies, as a share of its height, if it stands on the ground. */
const GROUND_TOLERANCE = 0.01;

/** Only glTF says which way is up. Otherwise a shape that rests on a coordinate plane stands on it, or custom decides. */
export function guessUpAxis({ min, max }: Box3, fileName: string): UpAxis {
  if (ALWAYS_Y_UP.test(fileName)) return 'y';
  const grounded = (['y', 'z'] as const).filter(
    (axis) => Math.abs(min[axis]) < GROUND_TOLERANCE * (max[axis] - min[axis]),
  );
  if (grounded.length === 1) return grounded[0];
  // OFF has two customs. A figure that is long in y and shallow in z stands on its feet rather than lies on its back.
  const { x, y, z } = max.clone().sub(min);
  if (/\.off(\.gz)?$/i.test(fileName) && y > x && z < Math.max(1.1 * x, 0.4 * y) && z < 0.7 * y) return 'y';
  return USUALLY_Z_UP.test(fileName) ? 'z' : 'y';
}
