// MAT and NPZ files hold arrays by name. These find a mesh among them.
import type { Mesh } from '../mesh/types.js';
import { checkedIndex, checkedTriangles, interleave } from './arrays.js';
import type { NumberArray } from './binary.js';
import { FaceList } from './face-list.js';
import { checkLimit, malformed, printable, quoted } from './failures.js';
import { areTetrahedra } from './four-corners.js';
import { boundaryOf, prism, pyramid } from './solids.js';

/** A two-dimensional array of real numbers. */
export interface Table {
  /** What holds it, such as "surface." or "shapes{2}."; empty at the top level. */
  scope: string;
  name: string;
  rows: number;
  columns: number;
  /** Whether `values` go row by row, and not column by column. */
  isRowMajor?: boolean;
  values(): NumberArray;
}

export interface MeshTables {
  /** One table of points, or one per axis. */
  coordinates: Table[];
  cells: Table;
}

/** Says what the indices in rows of `width` count from, and may add a note. */
export type BaseRule = (
  positions: Float64Array,
  corners: NumberArray,
  width: number,
  notes: string[],
) => number;

const VERTEX_NAMES = /^(v|verts?|vertices|vertex|positions|points|nodes?|pnt|pos|xyz|coords?|p|x)$/i;
const FACE_NAMES = /^(triv|f|faces?|tris?|triangles)$/i;
/** Under these, four corners are a tetrahedron. */
const CELL_NAMES = /^(connectivitylist|elem|t|tets?|tetra|tetrahedra)$/i;
const HEXAHEDRA = /^hex$/i;

export const isMeshArrayName = (name: string): boolean =>
  [VERTEX_NAMES, FACE_NAMES, CELL_NAMES, HEXAHEDRA, /^[yz]$/i].some((pattern) => pattern.test(name));

const isVector = ({ rows, columns }: Table): boolean => rows === 1 || columns === 1;
const hasSide = ({ rows, columns }: Table, side: number): boolean => rows === side || columns === side;
const widthOf = (table: Table): number => [3, 4, 5, 8].find((side) => hasSide(table, side)) ?? 0;
const named = (tables: Table[], pattern: RegExp): Table[] => tables.filter(({ name }) => pattern.test(name));

function coordinatesAmong(tables: Table[]): Table[] | undefined {
  const axes = [/^x$/i, /^y$/i, /^z$/i].flatMap((axis) => named(tables, axis).filter(isVector).slice(0, 1));
  if (axes.length === 3) return axes;
  const candidates = named(tables, VERTEX_NAMES).filter((table) => !isVector(table));
  const points = [3, 4].flatMap((side) => candidates.filter((table) => hasSide(table, side)));
  return points.length > 0 ? [points[0]] : undefined;
}

function meshAmong(tables: Table[]): MeshTables | undefined {
  // A name as short as t may mean something else, so the largest array comes first.
  const sorted = tables.toSorted((a, b) => b.rows * b.columns - a.rows * a.columns);
  const [faces, solids] = [named(sorted, FACE_NAMES), named(sorted, CELL_NAMES)];
  const cells =
    sorted.find((table) => widthOf(table) === 3 && (faces.includes(table) || solids.includes(table))) ??
    faces.find((table) => widthOf(table) === 4) ??
    solids.find((table) => widthOf(table) === 4 || widthOf(table) === 5) ??
    named(sorted, HEXAHEDRA).find((table) => hasSide(table, 8));
  const coordinates = cells && coordinatesAmong(tables);
  return coordinates && { coordinates, cells };
}

export function findMeshes(tables: Table[]): MeshTables[] {
  const scopes = new Map<string, Table[]>();
  for (const table of tables) if (!scopes.get(table.scope)?.push(table)) scopes.set(table.scope, [table]);
  return [...scopes.values()].flatMap((siblings) => meshAmong(siblings) ?? []);
}

/** The first `kept` values of each record of `width`. The records are the rows, or else the columns. */
function recordsOf(table: Table, width: number, kept = width): NumberArray {
  const values = table.values();
  const count = values.length / width;
  const areAdjacent = (table.columns === width) === (table.isRowMajor === true);
  if (areAdjacent && kept === width) return values;
  if (!areAdjacent && kept === 3)
    return interleave([0, 1, 2].map((column) => values.subarray(column * count, (column + 1) * count)));
  const [recordStep, step] = areAdjacent ? [width, 1] : [1, count];
  const records = new Float64Array(kept * count);
  for (let at = 0; at < records.length; at++)
    records[at] = values[Math.floor(at / kept) * recordStep + (at % kept) * step];
  return records;
}

const labelNote = ({ scope, name }: Table): string =>
  `The last column of ${printable(scope + name)} was taken for labels, and ignored.`;

function readPositions(coordinates: Table[], notes: string[]): Float64Array {
  const [first] = coordinates;
  if (coordinates.length === 1) {
    checkLimit('vertices', (first.rows * first.columns) / widthOf(first));
    if (widthOf(first) === 4) notes.push(labelNote(first));
    return new Float64Array(recordsOf(first, widthOf(first), 3));
  }
  checkLimit('vertices', first.rows * first.columns);
  const values = coordinates.map((table) => table.values());
  if (values.every(({ length }) => length === values[0].length)) return interleave(values);
  const place = quoted(`${first.scope}${first.name}`);
  throw malformed(place, 'X, Y and Z differ in length', 'save one value per vertex in each');
}

/**
 * Whether the first three of each four corners make a surface: each of the three sides is, as a rule, shared with
 * just one other row. The third side of a quad is a diagonal, and the edges of tetrahedra have many neighbours.
 */
function startWithSurface(rows: NumberArray): boolean {
  const sides = new Float64Array((3 * rows.length) / 4);
  for (let at = 0, length = 0; at < rows.length; at += 4) {
    for (let corner = 0; corner < 3; corner++) {
      const [a, b] = [rows[at + corner], rows[at + ((corner + 1) % 3)]];
      sides[length++] = 4 * (Math.min(a, b) * 2 ** 25 + Math.max(a, b)) + corner;
    }
  }
  sides.sort();
  const shared = [0, 0, 0];
  for (let at = 0, end = 1; at < sides.length; at = end++) {
    while (Math.floor(sides[end] / 4) === Math.floor(sides[at] / 4)) end++;
    if (end === at + 2) for (const side of [at, at + 1]) shared[sides[side] % 4]++;
  }
  return Math.min(...shared) > rows.length / 8;
}

/** Whether rows of four are triangles with a label each, as iso2mesh has them, and neither quads nor tetrahedra. */
function endInLabels(rows: NumberArray, vertexCount: number): boolean {
  const labels = new Set<number>();
  const lowest = rows.includes(vertexCount) ? 1 : 0;
  let areCorners = true;
  for (let at = 0; at < rows.length; at += 4) {
    const last = rows[at + 3];
    if (Number.isNaN(last) || labels.add(last).size > rows.length / 8 + 1) return false;
    areCorners &&= last >= lowest && last <= vertexCount && last !== rows[at + 1];
  }
  return !areCorners || startWithSurface(rows);
}

/** MATLAB's patch pads a triangle among quads with NaN. */
function readQuads(rows: NumberArray, base: number, vertexCount: number): FaceList {
  const faces = new FaceList(rows.length / 4);
  for (let at = 0; at < rows.length; at++) {
    if (at % 4 < 3 || !Number.isNaN(rows[at]))
      faces.addPolygonCorner(checkedIndex(rows[at], base, vertexCount, at >> 2));
    if (at % 4 === 3) faces.endPolygon();
  }
  return faces;
}

/** The first of `meshes`. */
export async function readTables(meshes: MeshTables[], baseOf: BaseRule): Promise<Mesh> {
  const [{ coordinates, cells }] = meshes;
  const notes: string[] = [];
  const positions = readPositions(coordinates, notes);
  const vertexCount = positions.length / 3;
  const stored = HEXAHEDRA.test(cells.name) ? 8 : widthOf(cells);
  checkLimit('triangles', (cells.rows * cells.columns) / stored);
  const hasLabels = stored === 5 || (stored === 4 && endInLabels(recordsOf(cells, 4), vertexCount));
  const width = hasLabels ? stored - 1 : stored;
  const corners = recordsOf(cells, stored, width);
  const base = baseOf(positions, corners, width, notes);
  if (hasLabels) notes.push(labelNote(cells));
  if (meshes.length > 1) {
    const name = printable(cells.scope + cells.name);
    notes.push(`The file holds ${meshes.length} meshes; the one with ${name} was read.`);
  }
  if (width === 3) return { positions, triangles: checkedTriangles(corners, base, vertexCount), notes };
  if (FACE_NAMES.test(cells.name) || corners.includes(NaN))
    return readQuads(corners, base, vertexCount).toMesh(positions, notes);
  const indices = Uint32Array.from(corners, (index, at) =>
    checkedIndex(index, base, vertexCount, Math.floor(at / width)),
  );
  if (width === 8) return new FaceList().withBoundary(boundaryOf(positions, prism(4), indices), notes);
  // Finite-element programs call the quads of a shell elements too.
  if (indices.length > 4 && !/^tet/i.test(cells.name) && !areTetrahedra(positions, indices))
    return readQuads(corners, base, vertexCount).toMesh(positions, notes);
  return new FaceList().withBoundary(boundaryOf(positions, pyramid(3), indices), notes);
}
