import { extractTriangles } from '../mesh/indices.js';
import { isCloud, toMeshOrCloud, type MeshInput } from '../mesh/mesh-input.js';
import type { Mesh } from '../mesh/types.js';
import { checkValue, REGION, showValue } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { bytesOf } from '../support/arrays.js';
import { joinBytes, STAMP, tripleLines } from './bytes.js';
import { writePly } from './ply.js';

const STL_HEADER_BYTES = 80;
const STL_TRIANGLE_BYTES = 50;

function writeStl({ positions, triangles }: Mesh): Uint8Array {
  const count = triangles.length / 3;
  const rows = new Uint8Array(STL_TRIANGLE_BYTES * count);
  // The normal, then the three corners.
  const row = new Float64Array(12);
  const rounded = new Float32Array(12);
  const roundedBytes = bytesOf(rounded);
  const side = (corner: number, axis: number) => row[3 + 3 * corner + (axis % 3)] - row[3 + (axis % 3)];
  for (let triangle = 0; triangle < count; triangle++) {
    for (let at = 0; at < 9; at++)
      row[3 + at] = positions[3 * triangles[3 * triangle + ((at / 3) | 0)] + (at % 3)];
    for (let axis = 0; axis < 3; axis++)
      row[axis] = side(1, axis + 1) * side(2, axis + 2) - side(1, axis + 2) * side(2, axis + 1);
    const length = Math.hypot(row[0], row[1], row[2]) || 1;
    for (let axis = 0; axis < 3; axis++) row[axis] /= length;
    rounded.set(row);
    rows.set(roundedBytes, STL_TRIANGLE_BYTES * triangle);
  }
  return joinBytes([STAMP.padEnd(STL_HEADER_BYTES), bytesOf(Uint32Array.of(count)), rows]);
}

const WRITERS = {
  obj: ({ positions, triangles }: Mesh) =>
    joinBytes([`# ${STAMP}\n`, ...tripleLines('v ', positions), ...tripleLines('f ', triangles, 1)]),
  ply: (mesh: Mesh) => writePly({ mesh }),
  // The comment comes last, as many OFF readers expect the counts on the second line.
  off: ({ positions, triangles }: Mesh) =>
    joinBytes([
      `OFF\n${positions.length / 3} ${triangles.length / 3} 0\n`,
      ...tripleLines('', positions),
      ...tripleLines('3 ', triangles),
      `# ${STAMP}\n`,
    ]),
  stl: writeStl,
};

export type MeshFormat = 'obj' | 'ply' | 'off' | 'stl';

/** OBJ, OFF and binary PLY keep every position exactly. Binary STL rounds to f32 and has no shared vertices. */
export function writeMesh(mesh: MeshInput, format: MeshFormat): Uint8Array {
  if (!Object.hasOwn(WRITERS, format)) {
    throw new MeshMserError(
      'invalid-option',
      `A mesh cannot be written as ${showValue(format)}. Choose from ${Object.keys(WRITERS).join(', ')}.`,
    );
  }
  const checked = toMeshOrCloud(mesh);
  if (format === 'stl' && isCloud(checked))
    throw new MeshMserError('invalid-option', 'STL cannot hold a point cloud. Choose ply, obj or off.');
  return WRITERS[format](checked);
}

/**
 * The triangles whose corners all lie in a region, with their vertices in the mesh's order.
 * A region that is too thin to hold a whole triangle gives the triangles that it touches. Of a cloud, it gives the points.
 */
export function regionMesh(mesh: MeshInput, region: { vertices: ArrayLike<number> }): Mesh {
  const { positions, triangles, normals } = toMeshOrCloud(mesh);
  checkValue('The region', region, REGION);
  const isInside = new Uint8Array(positions.length / 3);
  for (const vertex of Array.from(region.vertices)) {
    if (isInside[vertex] === undefined) {
      throw new MeshMserError(
        'invalid-option',
        `The region has a vertex ${vertex}, but the mesh has ${isInside.length} vertices. Pass a region of the same mesh.`,
      );
    }
    isInside[vertex] = 1;
  }
  if (triangles.length === 0) {
    const inside = (triples: Float64Array) => triples.filter((_, at) => isInside[Math.floor(at / 3)]);
    return { positions: inside(positions), triangles, ...(normals && { normals: inside(normals) }) };
  }
  const cornersInside = (first: number) =>
    isInside[triangles[first]] + isInside[triangles[first + 1]] + isInside[triangles[first + 2]];
  for (const least of [3, 1]) {
    const kept = triangles.filter((_, corner) => cornersInside(corner - (corner % 3)) >= least);
    if (kept.length > 0) return extractTriangles(positions, kept).mesh;
  }
  throw new MeshMserError(
    'invalid-option',
    'The region touches no triangle. Pass one of the regions of a detection.',
  );
}
