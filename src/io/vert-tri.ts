import type { Mesh } from '../mesh/types.js';
import { checkLimit, withinPlace } from './failures.js';
import { baseName } from './file-names.js';
import { rebased } from './index-base.js';
import { readFirstSibling } from './siblings.js';
import { decodeText, toPlainText } from './text/encoding.js';
import { PointList } from './text/point-list.js';
import { TextScanner } from './text/scanner.js';
import { readTriangleRows } from './text/triangle-rows.js';
import type { ReadOptions } from './types.js';
import { unwrap } from './unwrap.js';

/** Rows of three numbers. MATLAB's `dlmwrite` and spreadsheets put commas or semicolons between them. */
function rowScanner(bytes: Uint8Array): TextScanner {
  const scanner = new TextScanner(bytes);
  scanner.seekWord();
  const firstRow = decodeText(bytes, scanner.offset, scanner.offset + 256);
  const separator = /^[^\s;]+ *(;) *[^\s;]+ *;|^[^\s,]+ *(,) *[^\s,]+ *,/.exec(firstRow);
  if (!separator) return scanner;
  const code = (separator[1] ?? separator[2]).charCodeAt(0);
  return new TextScanner(
    bytes.map((byte) => (byte === code ? 32 : byte)),
    scanner.offset,
  );
}

function readVertices(bytes: Uint8Array): { positions: Float64Array; notes: string[] } {
  const scanner = rowScanner(bytes);
  const points = new PointList(scanner);
  while (scanner.seekWord()) {
    points.read();
    scanner.skipToLineEnd();
    points.readRun('');
  }
  return { positions: points.toPositions(), notes: scanner.notes };
}

function readTriangles(bytes: Uint8Array, vertexCount: number): ReturnType<typeof readTriangleRows> {
  const scanner = rowScanner(bytes);
  const start = scanner.offset;
  let rows = 0;
  for (; scanner.seekWord(); scanner.skipToLineEnd()) rows++;
  checkLimit('triangles', rows);
  scanner.offset = start;
  return readTriangleRows(scanner, rows, vertexCount);
}

/** Reads a pair from either half. The other has the same stem, and may differ in letter case and gzip. */
export async function readVertTri(bytes: Uint8Array, options: ReadOptions): Promise<Mesh> {
  const [, stem, extension, gzip = ''] =
    /^(.*)\.(vert|tri)(\.gz)?$/is.exec(baseName(options.name ?? '')) ?? [];
  const hasVertices = extension.toLowerCase() === 'vert';
  const other = hasVertices ? 'tri' : 'vert';
  const spellings = [other, other.toUpperCase(), other[0].toUpperCase() + other.slice(1)];
  if (extension === extension.toUpperCase()) spellings.unshift(other.toUpperCase());
  const names = [gzip, '', '.gz'].flatMap((suffix) =>
    spellings.map((spelling) => `${stem}.${spelling}${suffix}`),
  );
  const stored = await readFirstSibling(names, options);
  const readHalf = async <Half>(isOwn: boolean, read: (half: Uint8Array) => Half): Promise<Half> =>
    isOwn ? read(bytes) : withinPlace(names[0], async () => read(toPlainText(await unwrap(stored))));

  const { positions, notes } = await readHalf(hasVertices, readVertices);
  const faces = await readHalf(!hasVertices, (half) => readTriangles(half, positions.length / 3));
  if (faces.base === 0) notes.push('The faces hold an index 0, so they were read as counting from 0.');
  return { positions, triangles: rebased(positions, faces, notes).triangles, notes };
}
