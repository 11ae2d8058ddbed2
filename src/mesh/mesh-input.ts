import { MeshMserError } from '../support/errors.js';
import { indexRange } from './indices.js';
import { withFinitePositions, withMissingPoints } from './non-finite.js';
import type { Mesh } from './types.js';
import { openMeshKernels } from './kernels.js';

/** Three numbers per row, either flat (`[x, y, z, x, …]`) or nested (`[[x, y, z], …]`). */
type Triples = ArrayLike<number> | ArrayLike<ArrayLike<number>>;

interface Attribute {
  count: number;
  getX(index: number): number;
  getY(index: number): number;
  getZ(index: number): number;
}

/** The part of a three.js `BufferGeometry` that is read. */
interface Geometry {
  attributes: Partial<Record<string, Attribute>>;
  index?: { array: ArrayLike<number> } | null;
}

/**
 * Vertex positions and triangles counted from 0, in typed or plain arrays; or a three.js `BufferGeometry`.
 * Without triangles it is a point cloud, which may have a normal per point.
 */
export type MeshInput =
  { positions: Triples; triangles?: Triples; normals?: Triples; notes?: string[] } | Geometry;

/** What other libraries call triangles. Beside one of these, positions are not meant as a cloud. */
const OTHER_NAMES = ['faces', 'cells', 'indices', 'index', 'tris', 'F'];

const invalid = (message: string) => new MeshMserError('invalid-mesh', message);
const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

const isGeometry = (input: MeshInput): input is Geometry => 'attributes' in input && !('positions' in input);

function flatten(rows: unknown, name: string): ArrayLike<unknown> {
  if (!isList(rows)) {
    throw invalid(`The mesh has no ${name} array. Pass { positions, triangles } or a BufferGeometry.`);
  }
  if (!isList(rows[0])) {
    if (rows.length % 3 === 0) return rows;
    throw invalid(`${name} holds ${rows.length} numbers. Give three per row.`);
  }
  const flat = new Array<unknown>(3 * rows.length);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (!isList(row) || row.length !== 3) throw invalid(`${name}[${index}] must hold three numbers.`);
    for (let column = 0; column < 3; column++) flat[3 * index + column] = row[column];
  }
  return flat;
}

// Readers' arrays take the short cut, which needs no JIT.
function firstBadIndex(values: ArrayLike<unknown>, count: number): number {
  if (values instanceof Uint32Array) {
    const work = openMeshKernels();
    if (work.kernels.largestIndex(work.put(values), values.length) < count) return -1;
  }
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value !== 'number' || value >>> 0 !== value || value >= count) return index;
  }
  return -1;
}

const show = (value: unknown) =>
  typeof value === 'number' ? String(value) : `a value of type ${typeof value}`;

const badCoordinate = (values: ArrayLike<unknown>, at: number) =>
  invalid(
    `Vertex ${Math.floor(at / 3)} has ${show(values[at])} as its ${'xyz'[at % 3]}. Coordinates must be finite numbers.`,
  );

function toPositions(rows: unknown, name = 'positions'): Float64Array {
  const values = flatten(rows, name);
  if (values instanceof Float64Array) return values;
  for (let at = 0; at < values.length; at++)
    if (typeof values[at] !== 'number') throw badCoordinate(values, at);
  return new Float64Array(values as ArrayLike<number>);
}

function toTriangles(rows: unknown, vertexCount: number): Uint32Array {
  const values = flatten(rows, 'triangles');
  if (values.length === 0)
    throw invalid('The mesh has no triangles, and a point cloud will not do here. Pass a mesh.');
  if (vertexCount === 0) throw invalid('The mesh has triangles but no vertices. Pass their positions too.');
  const bad = firstBadIndex(values, vertexCount);
  if (bad >= 0) {
    const advice = values[bad] === vertexCount ? ' If yours count from 1, subtract 1.' : '';
    throw invalid(
      `Triangle ${Math.floor(bad / 3)} has ${show(values[bad])} as a corner. Indices must be whole numbers from 0 to ${vertexCount - 1}.${advice}`,
    );
  }
  return values instanceof Uint32Array ? values : new Uint32Array(values as ArrayLike<number>);
}

/** Reads through the accessors, which undo interleaving and quantisation. */
function geometryArrays({ attributes, index }: Geometry): { positions: Triples; triangles: Triples } {
  const source = attributes.position;
  if (!source) throw invalid('The geometry has no position attribute. Set one first.');
  const positions = new Float64Array(3 * source.count);
  for (let vertex = 0; vertex < source.count; vertex++) {
    positions[3 * vertex] = source.getX(vertex);
    positions[3 * vertex + 1] = source.getY(vertex);
    positions[3 * vertex + 2] = source.getZ(vertex);
  }
  return { positions, triangles: index?.array ?? indexRange(source.count) };
}

/** Checks a caller's mesh. Arrays that already have the right type are shared, and never written to. */
export function toMesh(input: MeshInput): Mesh {
  if (typeof input !== 'object' || input === null || isList(input)) {
    throw invalid(
      'Expected { positions, triangles } or a BufferGeometry. To open a file, call readMesh first.',
    );
  }
  if (isGeometry(input)) return toMesh(geometryArrays(input));
  const positions = toPositions(input.positions);
  const triangles = toTriangles(input.triangles, positions.length / 3);
  const mesh = input.notes ? { positions, triangles, notes: input.notes } : { positions, triangles };
  return withFinitePositions(mesh, (at) => badCoordinate(positions, at));
}

export const isCloud = (mesh: Mesh): boolean => mesh.triangles.length === 0;

/** As `toMesh`, for those that take point clouds too. */
export function toMeshOrCloud(input: MeshInput): Mesh {
  const given: Partial<Mesh> =
    typeof input === 'object' && input !== null && 'positions' in input ? (input as Mesh) : {};
  const { triangles = [], notes, missing, mayBeCutOff } = given;
  if (
    !given.positions ||
    !isList(triangles) ||
    triangles.length > 0 ||
    OTHER_NAMES.some((name) => name in given)
  )
    return toMesh(input);
  const positions = toPositions(given.positions);
  const normals = given.normals ? toPositions(given.normals, 'normals') : undefined;
  if (normals && normals.length !== positions.length)
    throw invalid(
      `There are ${normals.length / 3} normals for ${positions.length / 3} points. Give one for each, or none.`,
    );
  return withMissingPoints({
    positions,
    triangles: new Uint32Array(),
    ...(notes && { notes }),
    ...(normals && { normals }),
    ...(missing instanceof Uint32Array && { missing }),
    ...(mayBeCutOff && { mayBeCutOff }),
  });
}
