import type { Work } from '../backend/public-types.js';
import type { WeightName } from '../diffusion/weight-names.js';
import type { Repairs } from '../mesh/repair-report.js';
import type { CompressedRows } from '../sparse/matrix.js';
import type { Timings } from '../support/task.js';

/** A mesh as stored, and what repair makes of it. */
export interface Inspection {
  vertices: number;
  triangles: number;
  area: number;
  /** After repair; `null` unless every connected component is closed. */
  volume: number | null;
  components: number;
  repairs: Repairs;
  /** Present if there are any. */
  warnings?: string[];
}

export interface Region {
  /** Ascending. */
  vertices: Uint32Array;
  /** In the file's units. */
  area: number;
  /** What the rule minimised: the girth of its cut over √area, or the paper's instability. */
  score: number;
  /** From 0 to 1: higher is likelier to be found again on another pose. */
  confidence: number;
  /** The index of the smallest region that holds this one. */
  parent: number | null;
  /** The index of the connected part that it lies on, largest first. */
  part: number;
}

/** What was used, with `null` for "none". `scale`, `time` and `k` are those of the largest part. */
export interface ResolvedOptions {
  preset: 'default' | 'paper';
  /** What picked the regions, and so what their `score` means. */
  rule: 'necks' | 'paper';
  weight: WeightName | 'own';
  scale: number;
  time: number;
  /** Which of the two holds for every part, and sets the unit of all other times. */
  timeGivenAs: 'scale' | 'time';
  k: number;
  frequency: number;
  growFrom: 'maxima' | 'minima';
  maxScore: number | null;
  maxRegions: number | null;
  weld: boolean;
  /** Present if it was set. */
  weldTolerance?: number;
  mass: 'barycentric' | 'voronoi';
  laplacian: 'cotangent' | 'delaunay';
  maxVertices: number | null;
  precision: 'f32' | 'f64';
}

export interface Detection {
  formatVersion: 1;
  backend: 'gpu' | 'cpu';
  options: ResolvedOptions;
  /** Of the call that made this result, with `total`. */
  timings: Timings;
  repairs: Repairs;
  warnings: string[];
  /** Largest first. */
  regions: Region[];
  /** Per vertex, the index of the smallest region that holds it, or −1. */
  labels: Int32Array;
}

export interface SweepStep {
  scale: number;
  time: number;
  /** As `detect` gives them at this scale. `track` indexes `Sweep.tracks`. */
  regions: (Region & { track: number })[];
  labels: Int32Array;
}

/** One region, followed across scales. It may be missing from a step or two between its first and its last. */
export interface Track {
  firstStep: number;
  lastStep: number;
  /** The number of steps in which it is present. */
  lifetime: number;
}

export interface Sweep extends Omit<Detection, 'options' | 'regions' | 'labels'> {
  options: Omit<ResolvedOptions, 'scale' | 'time'>;
  /** By ascending scale. */
  steps: SweepStep[];
  /** Longest-lived first. */
  tracks: Track[];
}

export interface WeightValues {
  /** Under an edge weight, the lowest value among each vertex's edges. NaN at vertices that were left out. */
  vertices: Float64Array;
  /** In the order of `Shape.edges`; `null` under a vertex weight. An edge that joins last has `Infinity`. */
  edges: Float64Array | null;
}

/** The nested components of a weight's level sets, as an array per property. Children come before their parents. */
export interface Tree {
  /** −1 at the root of each part. */
  parent: Int32Array;
  /** The level at which the node forms. A vertex weight that grows from its maxima is negated. */
  level: Float64Array;
  area: Float64Array;
  /** The paper's instability score; `Infinity` at leaves and roots. */
  score: Float64Array;
  /** Under the default rule, the girth of a node's boundary over the root of its area. NaN where the rule reads none. */
  stoutness?: Float64Array;
  /** Per vertex, the smallest node that holds it, or −1. */
  nodeOfVertex: Int32Array;
}

/** A path through a tree, from a leaf to the root. */
export interface Branch {
  nodes: Uint32Array;
  /** Where in `nodes` the region is. */
  position: number;
}

/** Wφ = λAφ on one part, in the file's units. */
export interface Spectrum {
  /** Ascending: from λ₀ = 0, unless the boundary is `dirichlet`. */
  eigenvalues: Float64Array;
  /** Row-major, vertices × eigenvalues. Rows outside the part are zero. */
  eigenvectors: Float64Array;
  /** The diagonal of A, per vertex, such that ΦᵀAΦ = I: the copies of a welded vertex share its area. Of a `consistent` A, the row sums. */
  mass: Float64Array;
  /** W and A as they were solved with, a row per vertex that was solved for. */
  stiffness: CompressedRows;
  massMatrix: CompressedRows;
  /** Per vertex, its row in those two; −1 if it was left out or held at 0. */
  solvedIndex: Int32Array;
  /** The definitions behind these numbers, in words. */
  conventions: Record<string, string>;
}

/** Totals over a shape's life so far. */
export interface Report {
  /** Eigensolves that were run, and those that the cache saved. */
  solves: number;
  cacheHits: number;
  /** Of the Lanczos iteration. */
  steps: number;
  restarts: number;
  /** Of the eigensolves. */
  work: Work;
}
