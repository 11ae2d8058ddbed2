import type { Mesh } from '../mesh/types.js';
import { checkedTriangles } from './arrays.js';
import { BinaryCursor } from './binary.js';
import { checkCounts, unsupported } from './failures.js';
import { startsWith } from './text/encoding.js';
import { readPointRows } from './text/records.js';
import { TextScanner } from './text/scanner.js';
import type { StoredMesh } from './types.js';

const MAGIC = { triangles: 0xfffffe, quads: 0xffffff, floatQuads: 0xfffffd };

const threeByteInteger = (cursor: BinaryCursor): number =>
  (cursor.scalar('uint8') << 16) | cursor.scalar('uint16');

function readTriangles(cursor: BinaryCursor): Mesh {
  // "created by …" ends with two line feeds, or with some writers one.
  while (cursor.scalar('uint8') !== 10);
  if (cursor.bytes[cursor.offset] === 10) cursor.skip(1);
  const [vertexCount, faceCount] = cursor.array('uint32', 2);
  checkCounts(cursor, vertexCount, faceCount, 12 * (vertexCount + faceCount));
  const positions = new Float64Array(cursor.array('float32', 3 * vertexCount));
  return { positions, triangles: checkedTriangles(cursor.array('int32', 3 * faceCount), 0, vertexCount) };
}

function readQuads(cursor: BinaryCursor, hasFloats: boolean): Mesh {
  // Files of one value per vertex share the magic number of quad files.
  if (cursor.bytesLeft >= 12 && cursor.bytesLeft === 12 + 4 * cursor.view.getUint32(3)) {
    throw unsupported(
      'this FreeSurfer file holds values per vertex, not a surface',
      'use one such as lh.pial or lh.white',
    );
  }
  const [vertexCount, quadCount] = [threeByteInteger(cursor), threeByteInteger(cursor)];
  const leastBytes = (hasFloats ? 12 : 6) * vertexCount + 12 * quadCount;
  checkCounts(cursor, vertexCount, quadCount, leastBytes);
  const stored = new Float64Array(cursor.array(hasFloats ? 'float32' : 'int16', 3 * vertexCount));
  // Whole numbers are hundredths of a millimetre.
  const positions = hasFloats ? stored : stored.map((value) => value / 100);
  const corners = new Uint32Array(6 * quadCount);
  for (let quad = 0; quad < quadCount; quad++) {
    const [a, b, c, d] = [0, 1, 2, 3].map(() => threeByteInteger(cursor));
    // The diagonal alternates with the first corner, as in the field's other readers.
    corners.set(a % 2 === 0 ? [a, b, d, c, d, b] : [a, b, c, a, c, d], 6 * quad);
  }
  return { positions, triangles: checkedTriangles(corners, 0, vertexCount) };
}

/** The text that `mris_convert` writes: counts, then rows that each end with a flag. */
function readText(bytes: Uint8Array): StoredMesh {
  const scanner = new TextScanner(bytes);
  scanner.seekWord();
  const [vertexCount, faceCount] = [scanner.count(), scanner.count()];
  checkCounts(scanner, vertexCount, faceCount, 6 * (vertexCount + faceCount));
  scanner.nextRecord();
  const positions = readPointRows(scanner, vertexCount);
  const triangles = new Uint32Array(3 * faceCount);
  for (let at = 0; at < triangles.length; at++) {
    triangles[at] = scanner.index(0, vertexCount);
    if (at % 3 === 2) scanner.nextRecord();
  }
  return { positions, triangles, notes: scanner.notes, scanner };
}

export function readFreeSurfer(bytes: Uint8Array): StoredMesh {
  if (!startsWith(bytes, [0xff])) return readText(bytes);
  const cursor = new BinaryCursor(bytes, false);
  const magic = threeByteInteger(cursor);
  if (magic === MAGIC.triangles) return readTriangles(cursor);
  if (magic === MAGIC.quads || magic === MAGIC.floatQuads)
    return readQuads(cursor, magic === MAGIC.floatQuads);
  throw unsupported('this is not a FreeSurfer surface', 'use one such as lh.pial or lh.white');
}
