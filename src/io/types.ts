import type { Mesh } from '../mesh/types.js';
import type { TextScanner } from './text/scanner.js';

export interface ReadOptions {
  /** The file's name or path. It starts every error message, and is a hint to the format. */
  name?: string;
  /**
   * Returns another file that this one needs: a glTF buffer, or the other half of a .vert/.tri pair.
   * The path is relative to the mesh file's folder, uses `/`, and never leaves that folder.
   */
  readSibling?: (relativePath: string) => Promise<Uint8Array>;
}

/** Its coordinates may not be finite. If they were text, `scanner` knows the lines of those that are not. */
export interface StoredMesh extends Mesh {
  scanner?: TextScanner;
  /** Present if the file may stand without faces, as a point cloud. */
  cloud?: Pick<Mesh, 'normals' | 'mayBeCutOff'>;
}

/** Reads one format. The place in an error is the reader's to give; `readMesh` adds the file's name. */
export type Reader = (bytes: Uint8Array, options: ReadOptions) => StoredMesh | Promise<StoredMesh>;
