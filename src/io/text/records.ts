import { MeshMserError } from '../../support/errors.js';
import { FaceList } from '../face-list.js';
import { PlainRows } from './plain-rows.js';
import type { TextScanner } from './scanner.js';

/**
 * Reads records one to a line, which finds a short line where it stands and skips extra columns.
 * OFF and PLY also allow line ends anywhere. So failing that, a reading that ignores lines is accepted,
 * if it uses up the file exactly and every face is whole.
 */
export function readRecords<Body extends { faces: object }>(scanner: TextScanner, read: () => Body): Body {
  const start = scanner.offset;
  try {
    return read();
  } catch (byLines) {
    scanner.offset = start;
    scanner.freeFormat = true;
    try {
      const body = read();
      if (!scanner.seekWord() && body.faces instanceof FaceList && body.faces.shortFaces === 0) return body;
    } catch (error) {
      if (!(error instanceof MeshMserError)) throw error;
    }
    throw byLines;
  }
}

/** Reads the first three numbers of `count` rows. */
export function readPointRows(scanner: TextScanner, count: number): Float64Array {
  const positions = new Float64Array(3 * count);
  const plainRows = new PlainRows(scanner);
  for (let at = 0; (at = plainRows.points(positions, at)) < positions.length; at += 3) {
    scanner.point(positions, at);
    scanner.nextRecord();
  }
  return positions;
}

/** Reads `count` rows that each start with their number of corners. */
export function readPolygonRows(
  scanner: TextScanner,
  count: number,
  vertexCount: number,
  faces: FaceList,
): FaceList {
  const plainRows = new PlainRows(scanner);
  for (let left = count; left > 0; left--) {
    if (!plainRows.isPaused())
      left -= faces.addRun(left, (out, at) => plainRows.triangles(out, at, '3', 0, vertexCount));
    if (left === 0) break;
    for (let corners = scanner.count(); corners > 0; corners--)
      faces.addPolygonCorner(scanner.index(0, vertexCount));
    faces.endPolygon();
    scanner.nextRecord();
  }
  return faces;
}
