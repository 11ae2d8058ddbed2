import type { Mesh } from '../../mesh/types.js';
import { checkedIndex, checkFinite } from '../arrays.js';
import { FaceList } from '../face-list.js';
import { checkLimit, cutOff, malformed, quoted, unsupported } from '../failures.js';
import { type Cells, readSections } from './sections.js';

const CELL = { strip: 6, polygon: 7, lastLine: 4 };
const TRIANGLE = [0, 1, 2];
const QUAD = [0, 1, 2, 3];
/** The outline of each flat cell type of fixed shape. Higher-order cells list their corners first; a pixel runs in a Z. */
const OUTLINES = new Map([
  ...[5, 22, 34, 69, 76].map((type) => [type, TRIANGLE] as const),
  ...[9, 23, 28, 30, 70, 77].map((type) => [type, QUAD] as const),
  [8, [0, 1, 3, 2]],
]);
const EXTRACT = "apply ParaView's Extract Surface filter, and save the result";

/** Adds the flat cells, and returns how many others were neither points nor lines. */
function addCells(
  faces: FaceList,
  { offsets, corners }: Cells,
  typeOf: (cell: number) => number,
  vertexCount: number,
): number {
  let skipped = 0;
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const type = typeOf(cell);
    const outline = OUTLINES.get(type);
    if (!outline && type !== CELL.polygon && type !== CELL.strip) {
      if (type > CELL.lastLine) skipped++;
      continue;
    }
    const start = offsets[cell];
    const stored = offsets[cell + 1] - start;
    const size = outline?.length ?? stored;
    if (size > stored) throw malformed(`cell ${cell}`, `a cell of type ${type} has only ${stored} corners`);
    for (let corner = 0; corner < size; corner++) {
      const vertex = checkedIndex(corners[start + (outline?.[corner] ?? corner)], 0, vertexCount, cell);
      if (type === CELL.strip) faces.addStripCorner(vertex);
      else faces.addPolygonCorner(vertex);
    }
    if (type === CELL.strip) faces.endStrip();
    else faces.endPolygon();
  }
  return skipped;
}

/** A structured grid is a surface when it is one point thick. */
function addGrid(faces: FaceList, dimensions: number[], vertexCount: number): void {
  const [columns, rows, layers] = dimensions.filter((size) => size !== 1);
  if (layers !== undefined) throw unsupported('the grid is a volume, not a surface', EXTRACT);
  if (columns * rows !== vertexCount)
    throw malformed('DIMENSIONS', `they do not make a surface of ${vertexCount} points`);
  for (let vertex = 0; vertex + columns < vertexCount; vertex++) {
    if (vertex % columns === columns - 1) continue;
    for (const step of [0, 1, columns + 1, columns]) faces.addPolygonCorner(vertex + step);
    faces.endPolygon();
  }
}

export async function readVtk(bytes: Uint8Array): Promise<Mesh> {
  const {
    dataset,
    dimensions,
    points = [],
    polygons,
    triangle_strips,
    cells,
    cellTypes,
    notes,
  } = readSections(bytes);
  if (!['polydata', 'unstructured_grid', 'structured_grid'].includes(dataset)) {
    throw unsupported(`a dataset of the kind ${quoted(dataset.toUpperCase())} is not a surface`, EXTRACT);
  }
  const vertexCount = points.length / 3;
  checkLimit('vertices', vertexCount);
  const positions = checkFinite(new Float64Array(points));
  const faces = new FaceList();
  if (dimensions) addGrid(faces, dimensions, vertexCount);
  if (polygons) addCells(faces, polygons, () => CELL.polygon, vertexCount);
  if (triangle_strips) addCells(faces, triangle_strips, () => CELL.strip, vertexCount);
  let skipped = 0;
  if (cells) {
    if (!cellTypes || cellTypes.length < cells.offsets.length - 1)
      throw cutOff('CELL_TYPES', 'not every cell has a type');
    skipped = addCells(faces, cells, (cell) => cellTypes[cell], vertexCount);
  }
  if (skipped > 0) notes.push(`Cells that are not flat faces, such as tetrahedra, were skipped: ${skipped}.`);
  const mesh = await faces.toMesh(positions, notes);
  if (mesh.triangles.length === 0 && skipped > 0)
    throw unsupported('the cells fill a volume, and none is a face', EXTRACT);
  return mesh;
}
