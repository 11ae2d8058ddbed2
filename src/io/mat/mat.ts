import type { Mesh } from '../../mesh/types.js';
import { checkedIndex, checkedTriangles, checkFinite, interleave, interleaveThirds } from '../arrays.js';
import type { NumberArray } from '../binary.js';
import { FaceList } from '../face-list.js';
import { checkLimit, malformed, printable, quoted, unsupported } from '../failures.js';
import { type Matrix, readMatrices } from './variables.js';

const VERTEX_NAMES = /^(vert|v|verts|vertices|vertex|positions|points|nodes?|pos|xyz|coords?|p|x)$/i;
const FACE_NAMES = /^(triv|f|faces?|tris?|triangles|connectivitylist|elem|t)$/i;

interface StoredMesh {
  /** One array of points, or one array per axis. */
  coordinates: Matrix[];
  faces: Matrix;
}

const isVector = ({ rows, columns }: Matrix): boolean => rows === 1 || columns === 1;
const hasSide = ({ rows, columns }: Matrix, side: number): boolean => rows === side || columns === side;

function meshAmong(matrices: Matrix[]): StoredMesh | undefined {
  const named = (pattern: RegExp): Matrix[] => matrices.filter(({ name }) => pattern.test(name));
  // A name as short as t may mean something else, so the largest array comes first.
  const candidates = named(FACE_NAMES).sort((a, b) => b.rows * b.columns - a.rows * a.columns);
  // Four columns are quads under a name like F, and tetrahedra under one like T.
  const faces =
    candidates.find((matrix) => hasSide(matrix, 3)) ??
    candidates.find((matrix) => hasSide(matrix, 4) && /^f/i.test(matrix.name));
  if (!faces) return undefined;
  const axes = [/^x$/i, /^y$/i, /^z$/i].flatMap((axis) => named(axis).filter(isVector).slice(0, 1));
  if (axes.length === 3) return { coordinates: axes, faces };
  const points = named(VERTEX_NAMES).find((matrix) => hasSide(matrix, 3) && !isVector(matrix));
  return points && { coordinates: [points], faces };
}

function findMeshes(matrices: Matrix[]): StoredMesh[] {
  const scopes = new Map<string, Matrix[]>();
  for (const matrix of matrices) {
    if (!scopes.get(matrix.scope)?.push(matrix)) scopes.set(matrix.scope, [matrix]);
  }
  return [...scopes.values()].flatMap((siblings) => meshAmong(siblings) ?? []);
}

function readPositions(coordinates: Matrix[]): Float64Array {
  const [first] = coordinates;
  checkLimit('vertices', (first.rows * first.columns * coordinates.length) / 3);
  const values = coordinates.map((matrix) => matrix.values());
  if (values.some(({ length }) => length !== values[0].length)) {
    throw malformed(
      quoted(`${first.scope}${first.name}`),
      'X, Y and Z differ in length',
      'save one value per vertex in each',
    );
  }
  if (values.length === 3) return interleave(values);
  return first.columns === 3 ? interleaveThirds(values[0]) : new Float64Array(values[0]);
}

/** MATLAB's patch pads a triangle among quads with NaN. */
function readQuads(matrix: Matrix, values: NumberArray, base: number, vertexCount: number): FaceList {
  const { rows, columns } = matrix;
  const [faceCount, faceStep, cornerStep] = columns === 4 ? [rows, 1, rows] : [columns, 4, 1];
  const faces = new FaceList(faceCount);
  for (let face = 0; face < faceCount; face++) {
    for (let corner = 0; corner < 4; corner++) {
      const stored = values[face * faceStep + corner * cornerStep];
      if (corner < 3 || !Number.isNaN(stored))
        faces.addPolygonCorner(checkedIndex(stored, base, vertexCount, face));
    }
    faces.endPolygon();
  }
  return faces;
}

export async function readMat(bytes: Uint8Array): Promise<Mesh> {
  const matrices = await readMatrices(bytes);
  const meshes = findMeshes(matrices);
  if (meshes.length === 0) {
    const names = matrices.slice(0, 6).map(({ scope, name }) => quoted(scope + name));
    throw unsupported(
      `no vertices and faces were found among its arrays (${names.join(', ') || 'none'})`,
      'save them as V and F, as VERT and TRIV, or as X, Y, Z and TRIV',
    );
  }
  const [{ coordinates, faces }] = meshes;
  const positions = checkFinite(readPositions(coordinates));
  const indices = faces.values();
  const base = indices.includes(0) ? 0 : 1;
  const notes = [];
  if (base === 0) notes.push('The faces hold an index 0, so they were read as counting from 0.');
  if (meshes.length > 1) {
    notes.push(
      `The file holds ${meshes.length} meshes; the one with ${printable(faces.scope + faces.name)} was read.`,
    );
  }
  const vertexCount = positions.length / 3;
  checkLimit('triangles', Math.max(faces.rows, faces.columns));
  if (!hasSide(faces, 3)) return readQuads(faces, indices, base, vertexCount).toMesh(positions, notes);
  const corners = faces.columns === 3 ? interleaveThirds(indices) : indices;
  return { positions, triangles: checkedTriangles(corners, base, vertexCount), notes };
}
