import type { Mesh } from '../mesh/types.js';
import { MeshMserError } from '../support/errors.js';
import { checkLimit, withinPlace } from './failures.js';
import type { Format } from './file-names.js';
import { readFreeSurfer } from './freesurfer.js';
import { readGifti } from './gifti/gifti.js';
import { readGltf } from './gltf/gltf.js';
import { readMat } from './mat/mat.js';
import { readObj } from './obj.js';
import { readOff } from './off.js';
import { readPly } from './ply/ply.js';
import { recognizeFormat } from './recognize.js';
import { bytesAfterFacets, readStl } from './stl.js';
import { toPlainText } from './text/encoding.js';
import { withPlainSpaces } from './text/typography.js';
import type { Reader, ReadOptions } from './types.js';
import { unwrap } from './unwrap.js';
import { readVertTri } from './vert-tri.js';
import { readVtk } from './vtk/vtk.js';

export { isMeshFileName } from './file-names.js';
export type { ReadOptions } from './types.js';

const READERS: Record<Format, Reader> = {
  off: readOff,
  obj: readObj,
  ply: readPly,
  stl: readStl,
  mat: readMat,
  gltf: readGltf,
  vtk: readVtk,
  gifti: readGifti,
  freesurfer: readFreeSurfer,
  'vert-tri': readVertTri,
};

async function readContent(bytes: Uint8Array, options: ReadOptions): Promise<Mesh> {
  const {
    positions,
    triangles,
    notes = [],
  } = await READERS[recognizeFormat(bytes, options.name ?? '')](bytes, options);
  checkLimit('vertices', positions.length / 3);
  checkLimit('triangles', triangles.length / 3);
  if (triangles.length > 0) return { positions, triangles, notes };
  const message =
    positions.length > 0
      ? `the file has ${positions.length / 3} points but no faces; reconstruct a surface from a point cloud first, or copy a cut-off file again`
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
  return withinPlace(options.name ?? '', async () => {
    const unwrapped = await unwrap(bytes);
    // The title of a binary STL may start with a byte-order mark.
    const content = bytesAfterFacets(unwrapped) === 0 ? unwrapped : toPlainText(unwrapped);
    try {
      return await readContent(content, options);
    } catch (error) {
      if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
        throw new MeshMserError(
          'out-of-memory',
          'there is too little memory to read it; free some, or simplify the mesh first',
        );
      }
      // Looked for only now, so that clean files pay nothing.
      const plain = withPlainSpaces(content);
      if (!plain) throw error;
      return readContent(plain, options);
    }
  });
}
