import type { Detection, Spectrum, WeightValues } from '../shape/result-types.js';
import type { Mesh } from '../mesh/types.js';

type Matrices = 'stiffness' | 'massMatrix' | 'solvedIndex';

/** A mesh and any of its results. Each format takes what it can hold. */
export interface ExportContent {
  mesh: Mesh;
  detection?: Detection;
  spectrum?: Omit<Spectrum, Matrices> & Partial<Pick<Spectrum, Matrices>>;
  weights?: WeightValues;
  /** `Shape.edges`, without which edge weights are written only per vertex. */
  edges?: Uint32Array;
  /** Further values, one per vertex, for PLY, VTK, GIFTI, NPZ and MAT. A name has letters, digits and underscores. */
  fields?: Record<string, ArrayLike<number>>;
}
