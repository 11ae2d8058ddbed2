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
  /** Depth of MATLAB structs and cells, and of glTF nodes. */
  nesting: 256,
});
