import { BinaryCursor } from '../binary.js';
import { FaceList } from '../face-list.js';
import { checkClaim, checkLimit, indexOutOfRange, malformed, quoted } from '../failures.js';
import { readPointRows, readPolygonRows, readRecords } from '../text/records.js';
import { TextScanner } from '../text/scanner.js';
import type { StoredMesh } from '../types.js';
import { hasPlainFaces, readFloatVertices, readTriangleRun } from './fixed-records.js';
import { type Element, type Property, readHeader } from './header.js';
import { binaryValues, listLength, textValues, type Values } from './values.js';

const AXES = ['x', 'y', 'z'];
const NORMALS = ['n', 'normal_'].map((prefix) => AXES.map((axis) => prefix + axis));

function skipProperty(values: Values, { type, lengthType }: Property): void {
  values.skip(type, lengthType ? listLength(values, lengthType) : 1);
}

/** Calls `read` for the properties that `wanted` marks, in every record, and skips the others. */
function readElement(
  values: Values,
  { count, properties }: Element,
  wanted: boolean[],
  read: (record: number, column: number) => void,
): void {
  if (properties.length === 0) return;
  const columns = values.rows() ? Math.max(1, wanted.lastIndexOf(true) + 1) : properties.length;
  for (let record = 0; record < count; record++) {
    for (let column = 0; column < columns; column++) {
      if (wanted[column]) read(record, column);
      else skipProperty(values, properties[column]);
    }
    values.endRecord();
  }
}

/** Three properties of each vertex, as rows. */
function readVertices(values: Values, element: Element, names = AXES): Float64Array {
  const { properties } = element;
  const axes = properties.map(({ name, lengthType }) => (lengthType ? -1 : names.indexOf(name)));
  if (!axes.includes(0) || !axes.includes(1))
    throw malformed('header', 'the vertices have no properties x, y and z');
  const rows = values.rows();
  if (rows && AXES.every((_, axis) => axes[axis] === axis)) return readPointRows(rows, element.count);
  const { source } = values;
  const floats =
    source instanceof BinaryCursor &&
    readFloatVertices(
      source,
      element,
      [0, 1, 2].map((axis) => axes.indexOf(axis)),
    );
  if (floats) return floats;
  const positions = new Float64Array(3 * element.count);
  const wanted = axes.map((axis) => axis >= 0);
  readElement(values, element, wanted, (vertex, column) => {
    const slot = 3 * vertex + axes[column];
    positions[slot] = values.coordinate(properties[column].type, slot);
  });
  return positions;
}

/** The list of corners goes by several names. Failing those, it is the first list of whole numbers. */
function cornerProperty({ properties }: Element): Property | undefined {
  const lists = properties.filter(({ lengthType }) => lengthType);
  return lists.find(({ name }) => /^vertex_ind/.test(name)) ?? lists.find(({ type }) => type.includes('int'));
}

function readFaces(values: Values, element: Element, faces: FaceList, vertexCount: number): void {
  const corners = cornerProperty(element);
  if (!corners?.lengthType) throw malformed('header', 'the faces have no list of vertex indices');
  const { type, lengthType } = corners;
  const areStrips = element.name === 'tristrips';
  const rows = values.rows();
  if (rows && !areStrips && corners === element.properties[0]) {
    readPolygonRows(rows, element.count, vertexCount, faces);
    return;
  }
  const wanted = element.properties.map((property) => property === corners);
  const { source } = values;
  let { count } = element;
  if (source instanceof BinaryCursor && !areStrips && hasPlainFaces(element)) {
    count -= faces.addRun(count, (out, at) => readTriangleRun(source, out, at, vertexCount));
  }
  readElement(values, { ...element, count }, wanted, () => {
    for (let left = listLength(values, lengthType); left > 0; left--) {
      const index = values.integer(type);
      if (index >>> 0 === index && index < vertexCount) {
        if (areStrips) faces.addStripCorner(index);
        else faces.addPolygonCorner(index);
      } else if (areStrips && (index | 0) === -1) faces.endStrip();
      else throw malformed(source.place, indexOutOfRange(index, 0, vertexCount));
    }
    if (areStrips) faces.endStrip();
    else faces.endPolygon();
  });
}

const holdsFaces = ({ name, count }: Element): boolean =>
  count > 0 && /^(faces?|polygons?|tristrips)$/.test(name);

function readBody(
  values: Values,
  elements: Element[],
): { faces: FaceList } & Pick<StoredMesh, 'positions' | 'cloud'> {
  const vertices = elements.find(({ name }) => name === 'vertex' || name === 'vertices');
  if (!vertices) throw malformed('header', 'there is no element "vertex"');
  // What follows the geometry is not read, so faults there do no harm.
  const lastNeeded = elements.findLastIndex((element) => element === vertices || holdsFaces(element));
  const needed = elements.slice(0, lastNeeded + 1);
  for (const { name, count, properties } of needed) {
    const recordBytes = properties.reduce((sum, p) => sum + values.leastBytes(p.lengthType ?? p.type), 0);
    checkClaim('header', `${count} of ${quoted(name)}`, count * recordBytes, values.source.bytesLeft);
  }
  checkLimit('vertices', vertices.count);

  const isCloud = !elements.some(holdsFaces);
  const has = (name: string): boolean =>
    vertices.properties.some((property) => property.name === name && !property.lengthType);
  const normalNames = isCloud ? NORMALS.find((names) => names.every(has)) : undefined;
  let positions: Float64Array = new Float64Array(0);
  let normals: Float64Array | undefined;
  const faces = new FaceList(needed.find((element) => holdsFaces(element) && cornerProperty(element))?.count);
  for (const element of needed) {
    if (element === vertices) {
      const start = values.source.offset;
      positions = readVertices(values, element);
      if (!normalNames) continue;
      values.source.offset = start;
      normals = readVertices(values, element, normalNames);
    } else if (holdsFaces(element)) readFaces(values, element, faces, vertices.count);
    else readElement(values, element, [], () => undefined);
  }
  return { positions, faces, cloud: isCloud ? { normals } : undefined };
}

export async function readPly(bytes: Uint8Array): Promise<StoredMesh> {
  const scanner = new TextScanner(bytes);
  const { encoding, elements } = readHeader(scanner);
  const cursor = new BinaryCursor(bytes, encoding === 'binary_little_endian', scanner.offset);
  const readText = (): ReturnType<typeof readBody> => {
    scanner.seekWord();
    return readBody(textValues(scanner), elements);
  };
  const { positions, faces, cloud } =
    encoding === 'ascii' ? readRecords(scanner, readText) : readBody(binaryValues(cursor), elements);
  return { ...(await faces.toMesh(positions, scanner.notes)), scanner, cloud };
}
