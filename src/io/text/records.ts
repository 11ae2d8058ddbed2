import { MeshMserError } from '../../support/errors.js';
import { FaceList } from '../face-list.js';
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
