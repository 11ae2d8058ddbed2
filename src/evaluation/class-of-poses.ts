import { indexRange } from '../mesh/indices.js';
import { toMesh, type MeshInput } from '../mesh/mesh-input.js';
import type { Mesh } from '../mesh/types.js';
import { arrayOf, checkValue, FUNCTION, TEXT, withFields } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import type { ShapeClass } from './dataset.js';
import { meanEdge } from '../mesh/shortest-paths.js';

export interface Pose {
  name: string;
  read(): MeshInput | Promise<MeshInput>;
}

/** Laid on the null shape's vertices, a pose's own triangles stay small only if the order is the same. */
const MOST_STRETCH = 2;

function checkVertexOrder(mesh: Mesh, nullMesh: Mesh, nullName: string): void {
  const refuse = (cause: string) =>
    new MeshMserError(
      'invalid-mesh',
      `${cause}, so it is not a pose of it. Supply correspondences, as .vts files.`,
    );
  if (mesh.positions.length !== nullMesh.positions.length) {
    throw refuse(
      `It has ${mesh.positions.length / 3} vertices and ${nullName} has ${nullMesh.positions.length / 3}`,
    );
  }
  if (meanEdge({ ...nullMesh, triangles: mesh.triangles }) > MOST_STRETCH * meanEdge(nullMesh)) {
    throw refuse(`Its vertices are not in the order of ${nullName}`);
  }
}

/** A class of poses with one vertex order. The first is the null shape, and the others are its isometries. */
export function classOfPoses(name: string, poses: readonly Pose[]): ShapeClass {
  checkValue("A class's name", name, TEXT);
  checkValue('The poses', poses, arrayOf(withFields('{ name, read }', { name: TEXT, read: FUNCTION })));
  const [first, ...others] = poses;
  if (!first) throw new MeshMserError('invalid-option', `The class ${name} has no pose. Give at least one.`);
  return {
    name,
    readNull: async () => ({ name: first.name, mesh: await first.read() }),
    shapes: others.map((pose, at) => ({
      name: pose.name,
      transformation: 'isometry',
      strength: at + 1,
      async read() {
        const mesh = toMesh(await pose.read());
        checkVertexOrder(mesh, toMesh(await first.read()), first.name);
        const nullVertices = indexRange(mesh.positions.length / 3);
        return { mesh, truth: { nullVertices } };
      },
    })),
  };
}
