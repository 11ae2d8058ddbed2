import { checkedIndex } from './arrays.js';
import { BinaryCursor } from './binary.js';
import { FaceList } from './face-list.js';
import { checkCounts, unsupported } from './failures.js';
import { rebased } from './index-base.js';
import { decodeText } from './text/encoding.js';
import { readPointRows, readPolygonRows, readRecords } from './text/records.js';
import { TextScanner } from './text/scanner.js';
import { readTriangleRows } from './text/triangle-rows.js';
import type { StoredMesh } from './types.js';

interface VertexLayout {
  /** Coordinates per vertex, before the homogeneous one. */
  dimensions: number;
  homogeneous: boolean;
  /** Numbers after the coordinates: normal, colour, texture. */
  extras: number;
}

/** Geomview's keyword is [ST][C][N][4][n]OFF. It is optional, and the counts may be glued to it. */
function readKeyword(scanner: TextScanner): { prefix: string; binary: boolean } {
  scanner.seekWord();
  const start = decodeText(scanner.bytes, scanner.offset, scanner.offset + 64);
  const match = /^([STCNUV4]*)OFF([ \t]+BINARY)?/i.exec(start);
  scanner.offset += match?.[0].length ?? 0;
  // In a keyword that is all in lower case, n more likely stands for normals than for a dimension.
  const prefix = match?.[0].includes('OFF') ? match[1] : (match?.[1].toUpperCase() ?? '');
  return { prefix, binary: match?.[2] !== undefined };
}

function vertexLayout(prefix: string, readDimensions: () => number): VertexLayout {
  const dimensions = prefix.endsWith('n') ? readDimensions() : 3;
  if (dimensions < 2 || dimensions > 3) {
    throw unsupported(`the vertices have ${dimensions} dimensions`, 'project them to three first');
  }
  const extras =
    (/N/.test(prefix) ? dimensions : 0) + (/C/.test(prefix) ? 4 : 0) + (/ST/.test(prefix) ? 2 : 0);
  return { dimensions, homogeneous: prefix.includes('4'), extras };
}

function readVertices(scanner: TextScanner, vertexCount: number, layout: VertexLayout): Float64Array {
  if (layout.dimensions === 3 && !layout.homogeneous) return readPointRows(scanner, vertexCount);
  const positions = new Float64Array(3 * vertexCount);
  for (let at = 0; at < positions.length; at += 3) {
    readPoint(() => scanner.number(at), layout, positions.subarray(at, at + 3));
    scanner.nextRecord();
  }
  return positions;
}

function readPoint(next: () => number, layout: VertexLayout, point: Float64Array): void {
  for (let axis = 0; axis < layout.dimensions; axis++) point[axis] = next();
  const divisor = layout.homogeneous ? next() : 1;
  for (let axis = 0; axis < 3; axis++) point[axis] /= divisor;
}

/** SHREC's files list three indices to a row. Rows such as "2 4 5" could also be edges, and decide nothing. */
function lacksCornerCounts(scanner: TextScanner, faceCount: number): boolean {
  const start = scanner.offset;
  let lacksCounts = false;
  for (let face = 0; face < faceCount && scanner.countWordsInLine() === 3; face++) {
    lacksCounts = scanner.integer() !== 2;
    scanner.nextRecord();
    // One row of three may be a row cut short, so the next must agree.
    if (lacksCounts && face + 1 < faceCount) lacksCounts = scanner.countWordsInLine() === 3;
    if (lacksCounts) break;
  }
  scanner.offset = start;
  return lacksCounts;
}

async function readBinary(cursor: BinaryCursor, prefix: string): Promise<StoredMesh> {
  const layout = vertexLayout(prefix, () => cursor.scalar('int32'));
  const [vertexCount, faceCount] = cursor.array('uint32', 3);
  checkCounts(cursor, vertexCount, faceCount, 8 * vertexCount + 4 * faceCount);
  const positions = new Float64Array(3 * vertexCount);
  for (let at = 0; at < positions.length; at += 3) {
    readPoint(() => cursor.scalar('float32'), layout, positions.subarray(at, at + 3));
    cursor.skip(4 * layout.extras);
  }
  // Geomview ends each face with a counted colour. OpenMesh, which writes little-endian, may leave that out.
  const hasColors = !cursor.littleEndian || cursor.bytesLeft !== 16 * faceCount;
  const faces = new FaceList(faceCount);
  for (let face = 0; face < faceCount; face++) {
    for (let left = cursor.scalar('uint32'); left > 0; left--) {
      faces.addPolygonCorner(checkedIndex(cursor.scalar('int32'), 0, vertexCount, face));
    }
    faces.endPolygon();
    if (hasColors) cursor.skip(4 * cursor.scalar('uint32'));
  }
  return { ...(await faces.toMesh(positions)), ...(faceCount === 0 && { cloud: {} }) };
}

/** Binary OFF is big-endian by its specification. Where it is not, the first count is smaller read backwards. */
function binaryBody({ bytes, offset }: TextScanner): BinaryCursor {
  const [big, little] = [false, true].map((order) =>
    Math.max(...new BinaryCursor(bytes, order, offset).array('uint32', 2)),
  );
  return new BinaryCursor(bytes, little < big, offset);
}

function readOrientedPoints(scanner: TextScanner, count: number): StoredMesh {
  const [positions, normals] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  for (let at = 0; at < positions.length; at += 3) {
    scanner.nextRecord();
    scanner.point(positions, at);
    scanner.point(normals, at);
  }
  return { positions, triangles: new Uint32Array(), notes: scanner.notes, cloud: { normals } };
}

export async function readOff(bytes: Uint8Array): Promise<StoredMesh> {
  const scanner = new TextScanner(bytes);
  const { prefix, binary } = readKeyword(scanner);
  if (binary) {
    scanner.skipLine();
    return readBinary(binaryBody(scanner), prefix);
  }
  const nextCount = (): number => {
    scanner.seekWord();
    return scanner.count();
  };
  const layout = vertexLayout(prefix, nextCount);
  const [vertexCount, faceCount] = [nextCount(), nextCount()];
  checkCounts(scanner, vertexCount, faceCount, 4 * vertexCount + 2 * faceCount);

  if (faceCount === 0 && /N/.test(prefix) && layout.dimensions === 3 && !layout.homogeneous)
    return readOrientedPoints(scanner, vertexCount);

  const { positions, faces } = readRecords(scanner, () => {
    // The edge count is unused, and often left out.
    if (scanner.freeFormat) scanner.count();
    scanner.nextRecord();
    const positions = readVertices(scanner, vertexCount, layout);
    const faces =
      !scanner.freeFormat && lacksCornerCounts(scanner, faceCount)
        ? readTriangleRows(scanner, faceCount, vertexCount)
        : readPolygonRows(scanner, faceCount, vertexCount, new FaceList(faceCount));
    return { positions, faces };
  });
  const { notes } = scanner;
  const hasMoreRows = scanner.seekWord() && /^\d/.test(scanner.word());
  if (hasMoreRows) notes.push(`The header counts ${faceCount} faces; the rows after them were ignored.`);
  const isCloud = faceCount === 0 && !hasMoreRows;
  if (faces instanceof FaceList)
    return { ...(await faces.toMesh(positions, notes)), scanner, ...(isCloud && { cloud: {} }) };
  const { triangles, base } = rebased(positions, faces, notes);
  notes.push(`The face rows have no corner count; they were read as triangles that count from ${base}.`);
  return { positions, triangles, notes, scanner };
}
