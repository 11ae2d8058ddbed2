import type { Repairs } from '../mesh/repair-report.js';
import type { AnalyzeOptions } from '../shape/options.js';
import type { Timings } from '../support/task.js';

/** The options of `analyze` apply to both meshes, but `mask` only to the first. A `Shape` keeps its own. */
export interface CorrespondOptions extends AnalyzeOptions {
  /** Known pairs, each a vertex of the mesh and one of the template. They are kept exactly, and their surroundings follow. */
  landmarks?: readonly (readonly [mesh: number, template: number])[];
  /** Maps to the template's mirror image, so that left goes to right. Without a template, to the mesh's own. */
  mirror?: boolean;
}

/** Only the largest connected component of each shape is mapped. */
export interface Correspondence {
  formatVersion: 1;
  backend: 'gpu' | 'cpu';
  timings: Timings;
  /** Of the mesh. */
  repairs: Repairs;
  warnings: string[];
  /** From 0 to 1. Under 0.5 the shapes are hardly of one kind, and the map means little. */
  confidence: number;
  /** A quite different map fits nearly as well, as where a shape can be turned onto itself. */
  ambiguous: boolean;
  /** Per vertex of the mesh, a vertex of the template; −1 if it was left out. */
  map: Int32Array;
  /** Per vertex of the template, a vertex of the mesh; −1 if it was left out. */
  inverse: Int32Array;
  /**
   * Per vertex of the mesh, the share by which the map changes distances around it, with both shapes at area 1: 0 where
   * it is rigid, and NaN if the vertex was left out.
   */
  distortion: Float64Array;
  /** The area of each vertex of the mesh, in its file's units; 0 if it was left out. */
  areas: Float64Array;
  /**
   * Row-major size × size. It takes a function's coefficients in the template's eigenvectors to those in the mesh's, with
   * both shapes at area 1, and the signs that `spectrum` gives.
   */
  functionalMap: { size: number; values: Float64Array };
}
