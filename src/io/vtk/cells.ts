// From the cells of a VTK dataset, legacy or XML, to a surface.
import type { Mesh } from '../../mesh/types.js';
import { checkedIndex } from '../arrays.js';
import type { NumberArray } from '../binary.js';
import { FaceList } from '../face-list.js';
import { malformed, unsupported } from '../failures.js';
import { CellBoundary, prism, pyramid, type Solid } from '../solids.js';

/** Cell i has the corners from `offsets[i]` up to `offsets[i + 1]` in `corners`. */
export interface Cells {
  offsets: NumberArray;
  corners: NumberArray;
}

export interface Dataset {
  points: NumberArray;
  /** Of a structured grid. */
  dimensions?: number[];
  polygons?: Cells;
  strips?: Cells;
  cells?: Cells & { types: NumberArray };
  /** The corners of each face of a polyhedron. Without it, they are in the cell's own list, each after its count. */
  facesOf?: (cell: number) => ArrayLike<number>[];
}

export const EXTRACT = "apply ParaView's Extract Surface filter, and save the result";

const CELL = { strip: 6, polygon: 7, curvedPolygon: 36, polyhedron: 42 };
const POINTS_AND_LINES = new Set([0, 1, 2, 3, 4, 21, 35, 68, 75]);
const byType = <Shape>(...groups: [number[], Shape][]): Map<number, Shape> =>
  new Map(groups.flatMap(([types, shape]) => types.map((type) => [type, shape])));
// Higher-order cells list their corners first. Pixels and voxels run in a Z.
const Z_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];
const OUTLINES = byType(
  [
    [5, 22, 34, 69, 76],
    [0, 1, 2],
  ],
  [
    [9, 23, 28, 30, 70, 77],
    [0, 1, 2, 3],
  ],
  [[8], Z_ORDER.slice(0, 4)],
);
const VOXEL = prism(4).map((face) => face.map((corner) => Z_ORDER[corner]));
const SOLIDS = byType<[Solid, number]>(
  [
    [10, 24, 71, 78],
    [pyramid(3), 4],
  ],
  [
    [14, 27, 37, 74, 81],
    [pyramid(4), 5],
  ],
  [
    [13, 26, 31, 32, 73, 80],
    [prism(3), 6],
  ],
  [
    [12, 25, 29, 33, 72, 79],
    [prism(4), 8],
  ],
  [[11], [VOXEL, 8]],
  [[15], [prism(5), 10]],
  [[16], [prism(6), 12]],
);

/** Splits a polyhedron's list: its number of faces, then each face's number of corners and those. */
export function splitFaces(list: NumberArray, cell: number): NumberArray[] {
  const faces = [];
  for (let at = 1; faces.length < list[0]; at += list[at] + 1) {
    if (!(list[at] >= 0 && at + list[at] < list.length))
      throw malformed(`cell ${cell}`, 'the faces of the polyhedron do not fit their list');
    faces.push(list.subarray(at + 1, at + 1 + list[at]));
  }
  return faces;
}

class SurfaceBuilder {
  readonly faces = new FaceList();
  readonly boundary: CellBoundary;
  /** Cells of no known type. */
  skipped = 0;
  private readonly vertexCount: number;

  constructor(positions: Float64Array) {
    this.boundary = new CellBoundary(positions);
    this.vertexCount = positions.length / 3;
  }

  addSolids(cells: NonNullable<Dataset['cells']>, facesOf: Dataset['facesOf']): void {
    const { offsets, corners, types } = cells;
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      const solid = SOLIDS.get(types[cell]);
      if (solid) this.boundary.addSolid(solid[0], this.cornersOf(cells, cell, solid[1]));
      if (types[cell] !== CELL.polyhedron) continue;
      const faces = facesOf?.(cell) ?? splitFaces(corners.subarray(offsets[cell], offsets[cell + 1]), cell);
      const all: number[] = [];
      const place = (index: number): number => all.push(checkedIndex(index, 0, this.vertexCount, cell)) - 1;
      this.boundary.addSolid(
        faces.map((face) => Array.from(face, place)),
        all,
      );
    }
  }

  addFlatCells(cells: Cells, typeOf: (cell: number) => number): void {
    const { faces, boundary } = this;
    const { offsets, corners } = cells;
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      const type = typeOf(cell);
      const outline = OUTLINES.get(type);
      if (!outline && type !== CELL.polygon && type !== CELL.strip && type !== CELL.curvedPolygon) {
        if (!POINTS_AND_LINES.has(type) && !SOLIDS.has(type) && type !== CELL.polyhedron) this.skipped++;
        continue;
      }
      const start = offsets[cell];
      const stored = offsets[cell + 1] - start;
      const size = outline?.length ?? (type === CELL.curvedPolygon ? stored >> 1 : stored);
      if (size > stored) throw malformed(`cell ${cell}`, `a cell of type ${type} has only ${stored} corners`);
      const amongSolids: number[] | undefined =
        boundary.solidCount > 0 && type !== CELL.strip ? [] : undefined;
      for (let corner = 0; corner < size; corner++) {
        const vertex = checkedIndex(
          corners[start + (outline?.[corner] ?? corner)],
          0,
          this.vertexCount,
          cell,
        );
        if (amongSolids) amongSolids.push(vertex);
        else if (type === CELL.strip) faces.addStripCorner(vertex);
        else faces.addPolygonCorner(vertex);
      }
      if (amongSolids) boundary.addFlat(amongSolids);
      else if (type === CELL.strip) faces.endStrip();
      else faces.endPolygon();
    }
  }

  /** A structured grid is a surface when it is one point thick, and otherwise a solid. */
  addGrid(dimensions: number[]): void {
    const { faces, vertexCount } = this;
    const [columns, rows, layers = 1] = dimensions.filter((size) => size !== 1);
    const layer = columns * rows;
    if (layer * layers !== vertexCount || dimensions.some((size) => size < 1))
      throw malformed('DIMENSIONS', `they do not make a surface of ${vertexCount} points`);
    const [steps, hexahedron] = [[0, 1, columns + 1, columns], prism(4)];
    for (let vertex = 0; vertex < layer * Math.max(1, layers - 1); vertex++) {
      if (vertex % columns === columns - 1 || (vertex % layer) + columns >= layer) continue;
      const quad = steps.map((step) => vertex + step);
      if (layers > 1) this.boundary.addSolid(hexahedron, [...quad, ...quad.map((corner) => corner + layer)]);
      else {
        for (const corner of quad) faces.addPolygonCorner(corner);
        faces.endPolygon();
      }
    }
  }

  private cornersOf({ offsets, corners }: Cells, cell: number, count: number): number[] {
    const stored = offsets[cell + 1] - offsets[cell];
    if (count > stored) throw malformed(`cell ${cell}`, `a solid of ${count} corners has only ${stored}`);
    const list = [];
    for (let at = offsets[cell]; list.length < count; at++)
      list.push(checkedIndex(corners[at], 0, this.vertexCount, cell));
    return list;
  }
}

export async function surfaceOfDataset(dataset: Dataset, notes: string[]): Promise<Mesh> {
  const { points, dimensions, polygons, strips, cells, facesOf } = dataset;
  const positions = new Float64Array(points);
  const builder = new SurfaceBuilder(positions);
  if (dimensions) builder.addGrid(dimensions);
  if (cells) builder.addSolids(cells, facesOf);
  if (polygons) builder.addFlatCells(polygons, () => CELL.polygon);
  if (strips) builder.addFlatCells(strips, () => CELL.strip);
  if (cells) builder.addFlatCells(cells, (cell) => cells.types[cell]);
  const { faces, boundary, skipped } = builder;
  const all = skipped > 0 ? [...notes, `Cells of types that are not read were skipped: ${skipped}.`] : notes;
  const mesh = await (boundary.solidCount > 0
    ? faces.withBoundary(boundary, all)
    : faces.toMesh(positions, all));
  if (mesh.triangles.length === 0 && skipped > 0)
    throw unsupported('no cell is of a type that is read', EXTRACT);
  return mesh;
}
