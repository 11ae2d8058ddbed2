import { MeshMserError } from './errors.js';

/** The most that the readers accept. Input past these is refused with the code `limit-exceeded`. */
export const LIMITS = Object.freeze({
  /** Bytes in one file, as stored. */
  fileBytes: 2_000_000_000,
  /** Bytes that the compressed data of one file may unpack to. */
  unpackedBytes: 1_000_000_000,
  /** Vertices as stored: an STL file has three per triangle. */
  vertices: 20_000_000,
  triangles: 40_000_000,
  /** Corners of one concave polygon. */
  polygonCorners: 20_000,
  /** Depth of MATLAB structs and cells, glTF nodes, XML elements and 3MF components. */
  nesting: 256,
});

/** Refuses a file before it is read. */
export function checkFileSize(name: string, bytes: number): void {
  if (bytes <= LIMITS.fileBytes) return;
  const limit = `${LIMITS.fileBytes / 1e9} GB`;
  throw new MeshMserError(
    'limit-exceeded',
    `${name}: the file is over the limit of ${limit}; simplify the mesh`,
  );
}

/** Refuses arrays that neither MAT version 5 nor a ZIP without extensions can be trusted to hold. */
export function checkExportSize(bytes: number): void {
  if (bytes <= 2 ** 31 - 2 ** 20) return;
  throw new MeshMserError(
    'limit-exceeded',
    `The export would take ${(bytes / 1e9).toFixed(1)} GB, past the 2 GB that NPZ and MAT hold. Lower k.`,
  );
}
