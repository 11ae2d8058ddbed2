import type { Mesh } from '../mesh/types.js';
import { MeshMserError } from '../support/errors.js';
import { checkLimit, printable } from './failures.js';
import type { Format } from './file-names.js';
import { readMat } from './mat/mat.js';
import { readObj } from './obj.js';
import { readOff } from './off.js';
import { readPly } from './ply/ply.js';
import { hasBinaryStlSize, recognizeFormat } from './recognize.js';
import { toPlainText } from './text/encoding.js';
import type { Reader, ReadOptions } from './types.js';
import { unwrap } from './unwrap.js';

export { isMeshFileName } from './file-names.js';
export type { ReadOptions } from './types.js';

const READERS = {
  off: readOff,
  obj: readObj,
  ply: readPly,
  mat: readMat,
} as unknown as Record<Format, Reader>;

function checkCounts({ positions, triangles }: Mesh): void {
  checkLimit('vertices', positions.length / 3);
  checkLimit('triangles', triangles.length / 3);
  if (triangles.length > 0) return;
  const message =
    positions.length > 0
      ? `the file has ${positions.length / 3} points but no faces; if it is a point cloud, reconstruct a surface from it first`
      : 'the file has no vertices and no faces; export the mesh again';
  throw new MeshMserError('invalid-mesh', message);
}

/**
 * Reads a mesh file of any supported format, gzipped or not. The content decides the format, then the name.
 * Vertices stay as the file stores them, in its order; a polygon of n corners becomes n − 2 triangles.
 */
export async function readMesh(bytes: Uint8Array | ArrayBuffer, options: ReadOptions = {}): Promise<Mesh> {
  if (typeof bytes?.byteLength !== 'number') {
    throw new MeshMserError(
      'invalid-option',
      "readMesh takes a file's bytes; pass a Uint8Array or an ArrayBuffer",
    );
  }
  const { name = '' } = options;
  try {
    const unwrapped = await unwrap(bytes);
    const content = hasBinaryStlSize(unwrapped) ? unwrapped : toPlainText(unwrapped);
    const mesh = await READERS[recognizeFormat(content, name)](content, options);
    checkCounts(mesh);
    return { ...mesh, notes: mesh.notes ?? [] };
  } catch (error) {
    if (!(error instanceof MeshMserError) || name === '') throw error;
    throw new MeshMserError(error.code, `${printable(name)}: ${error.message}`, { cause: error.cause });
  }
}
