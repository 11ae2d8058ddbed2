import type { Backend } from '../backend/public-types.js';
import type { Repairs } from '../mesh/repair-report.js';
import type { Mesh } from '../mesh/types.js';
import type { TaskOptions, Timings } from '../support/task.js';
import type { Description, PointDescriptors } from './description-types.js';
import type {
  DescribeOptions,
  DetectOptions,
  PartSpectrumOptions,
  SegmentOptions,
  SweepOptions,
} from './options.js';
import type { Detection, Report, Spectrum, Sweep, Tree, WeightValues } from './result-types.js';
import type { Segmentation } from './segmentation.js';

/**
 * A mesh and its spectrum, kept where it was computed. A method that needs more eigenpairs than are held solves for
 * them, unless `k` was set; no other call repeats the eigensolve. Everything is indexed by the mesh's own vertices.
 */
export interface Shape {
  readonly mesh: Mesh;
  readonly backend: Backend;
  readonly repairs: Repairs;
  /** The connected parts that are analysed, largest first. `vertices` counts those that are computed on. */
  readonly parts: readonly { vertices: number; area: number }[];
  /** Two vertex indices per edge that is computed on. A welded vertex appears as its first copy. */
  readonly edges: Uint32Array;
  /** Those held for the largest part, in the file's units, ascending. */
  readonly eigenvalues: Float64Array;
  /** Of all the work on this shape so far, with `total`. */
  readonly timings: Timings;
  readonly report: Report;
  /** Of all calls so far, each once. */
  readonly warnings: string[];

  detect(options?: DetectOptions): Promise<Detection>;
  /** Detects at many scales, and follows each region across them. */
  sweep(options?: SweepOptions): Promise<Sweep>;
  /** The first call finds the hierarchy of segments. Any other `count` then takes milliseconds. */
  segment(options?: SegmentOptions): Promise<Segmentation>;
  weights(options?: DetectOptions): Promise<WeightValues>;
  tree(options?: DetectOptions): Promise<Tree>;
  /** A copy of the eigenpairs held for one part: the largest, unless set. */
  spectrum(options?: PartSpectrumOptions): Promise<Spectrum>;
  /** φ at each vertex, for every part at once. NaN at vertices that were left out. */
  eigenfunction(index: number, options?: TaskOptions): Promise<Float64Array>;
  pointDescriptors(options?: DescribeOptions): Promise<PointDescriptors>;
  /** Given a detection of this shape, the description also records the options that found its regions. */
  describe(
    regions: Detection | readonly { vertices: ArrayLike<number> }[],
    options?: DescribeOptions,
  ): Promise<Description>;
  /** Frees the spectrum, and the back end unless it is yours. Results stay valid. */
  dispose(): void;
}
