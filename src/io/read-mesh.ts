import { withFinitePositions, withMissingPoints } from '../mesh/non-finite.js';
import { type Mesh, MIN_POINTS } from '../mesh/types.js';
import { BYTES, checkFields, checkValue, FUNCTION, optional, TEXT } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { checkLimit, malformed, withinPlace } from './failures.js';
import { extensionOf, type Format } from './file-names.js';
import { readFreeSurfer } from './freesurfer.js';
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

export { isMeshFileName } from './file-names.js';
export type { ReadOptions } from './types.js';

/** The larger readers are loaded when a file needs them. */
const READERS: Record<Format, Reader> = {
  off: readOff,
  obj: readObj,
  ply: readPly,
  stl: readStl,
  freesurfer: readFreeSurfer,
  'vert-tri': readVertTri,
  mat: async (bytes) => (await import('./mat/mat.js')).readMat(bytes),
  gltf: async (bytes, options) => (await import('./gltf/gltf.js')).readGltf(bytes, options),
  vtk: async (bytes) => (await import('./vtk/vtk.js')).readVtk(bytes),
  'vtk-xml': async (bytes) => (await import('./vtk/xml.js')).readVtkXml(bytes),
  gifti: async (bytes, options) => (await import('./gifti/gifti.js')).readGifti(bytes, options),
  mni: async (bytes) => (await import('./mni.js')).readMni(bytes),
  xyz: async (bytes) => (await import('./xyz.js')).readXyz(bytes),
  pcd: async (bytes) => (await import('./pcd.js')).readPcd(bytes),
  zip: async (bytes) => (await import('./archive.js')).readArchive(bytes),
};

async function readContent(bytes: Uint8Array, options: ReadOptions): Promise<Mesh> {
  const read = READERS[recognizeFormat(bytes, options.name ?? '')];
  const { positions, triangles, notes = [], scanner, cloud } = await read(bytes, options);
  checkLimit('vertices', positions.length / 3);
  checkLimit('triangles', triangles.length / 3);
  const refusal = (at: number): Error =>
    scanner?.refusalOf(at) ??
    malformed(
      `vertex ${Math.floor(at / 3)}`,
      `a coordinate is ${positions[at]}`,
      'correct or remove that vertex',
    );
  if (triangles.length > 0) return withFinitePositions({ positions, triangles, notes }, refusal);
  if (cloud && positions.length >= 3 * MIN_POINTS) {
    const { normals, mayBeCutOff } = cloud;
    return withMissingPoints({
      positions,
      triangles,
      notes,
      ...(normals && { normals }),
      ...(mayBeCutOff && { mayBeCutOff }),
    });
  }
  const advice = cloud ? `give a point cloud at least ${MIN_POINTS}` : 'save a point cloud as PLY or XYZ';
  const message =
    positions.length > 0
      ? `the file has ${positions.length / 3} points but no faces; ${advice}, or copy a cut-off file again`
      : 'the file has no vertices and no faces; export the mesh again';
  throw new MeshMserError('invalid-mesh', message);
}

/**
 * Reads a mesh or a point cloud of any supported format, gzipped or not. The content decides the format, then the name.
 * Vertices stay as the file stores them, in its order; a polygon of n corners becomes n − 2 triangles.
 */
export async function readMesh(bytes: Uint8Array | ArrayBuffer, options: ReadOptions = {}): Promise<Mesh> {
  if (typeof bytes?.byteLength !== 'number') {
    throw new MeshMserError(
      'invalid-option',
      "readMesh takes a file's bytes; pass a Uint8Array or an ArrayBuffer",
    );
  }
  checkFields('options', options, { name: optional(TEXT), readSibling: optional(FUNCTION) });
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

/**
 * False for a sound GIFTI or NPZ file that holds other data than vertices and faces, as most of them do.
 * True for all else, so that reading a damaged file says what is wrong with it.
 */
export async function holdsMesh(bytes: Uint8Array, name: string): Promise<boolean> {
  checkValue('The content', bytes, BYTES);
  checkValue('The name', name, TEXT);
  const extension = extensionOf(name);
  try {
    if (extension === 'gii') {
      const { findGeometry } = await import('./gifti/gifti.js');
      return findGeometry(toPlainText(await unwrap(bytes))).every((arrays) => arrays.length > 0);
    }
    if (extension !== 'npz') return true;
    const [{ findNpzMeshes }, { ZipArchive }] = await Promise.all([import('./npz.js'), import('./zip.js')]);
    return (await findNpzMeshes(new ZipArchive(await unwrap(bytes)))).length > 0;
  } catch (error) {
    if (error instanceof MeshMserError) return true;
    throw error;
  }
}
