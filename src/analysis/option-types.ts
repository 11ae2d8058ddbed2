import type { Backend, BackendOptions } from '../backend/public-types.js';
import type { WeightName } from '../diffusion/weight-names.js';
import type { TaskOptions } from '../support/task.js';
import type { Vocabulary } from './description-types.js';

/** Somewhere to keep spectra between runs. Keys are safe as file names. A damaged entry counts as missing. */
export interface SpectrumCache {
  get(key: string): Promise<Uint8Array | undefined>;
  set(key: string, bytes: Uint8Array): Promise<void>;
}

/** What decides a shape's spectrum. */
export interface SpectrumOptions {
  /** How many eigenpairs, the constant one included. Unless set, as many as each request needs, up to 200. */
  k?: number;
  /** Whether equal positions on open edges become one vertex. */
  weld?: boolean;
  mass?: 'barycentric' | 'voronoi';
  laplacian?: 'cotangent' | 'delaunay';
  /** Computes on a mesh simplified to this many vertices. Results are still indexed by the full mesh. */
  maxVertices?: number;
}

/** Fixed for the life of a shape. */
export interface AnalyzeOptions extends SpectrumOptions, Omit<BackendOptions, 'backend'>, TaskOptions {
  /** A back end of your own is shared, and never disposed of for you. */
  backend?: 'auto' | 'gpu' | 'cpu' | Backend;
  cache?: SpectrumCache;
}

export interface TimeOptions {
  /** Sets the rule for regions, and the value of each option that you leave out. */
  preset?: 'default' | 'paper';
  /** The diffusion time as a share of the area, which is free of units. */
  scale?: number;
  /** The diffusion time in the file's units squared, instead of `scale`. */
  time?: number;
}

/** A value per vertex of the mesh; or per edge, in the order of `Shape.edges` or as a function of its two ends. */
export type OwnWeight =
  { vertices: ArrayLike<number> } | { edges: ArrayLike<number> | ((from: number, to: number) => number) };

export interface DetectOptions extends TimeOptions, TaskOptions {
  weight?: WeightName | OwnWeight;
  /** The bin ω, from 0 to 5, of the three `sihk` weights. */
  frequency?: number;
  /** Where the regions of a vertex weight start. */
  growFrom?: 'maxima' | 'minima';
  /** Keeps only regions whose score is below this. `Infinity` lifts a preset's cut-off. */
  maxScore?: number;
  /** Keeps this many regions at most, by confidence. */
  maxRegions?: number;
}

export interface SweepOptions extends Omit<DetectOptions, 'scale' | 'time'> {
  /** The `scale` of each step, in any order. */
  scales?: readonly number[];
  /** The `time` of each step, instead of `scales`. */
  times?: readonly number[];
}

export type DescriptorName = 'profile' | 'hks' | 'sihks' | 'wks';

export interface DescribeOptions extends TimeOptions, TaskOptions {
  /** A region's descriptor is the mean of its points'; `profile` adds their deviation and the region's size. */
  descriptor?: DescriptorName;
  /** The times of `hks`: in the file's units under `time`, and in units of area / 20480 under `scale`. */
  hksTimes?: readonly number[];
  /** The bins of `sihks`, each from 0 to 192. */
  frequencies?: readonly number[];
  /** How many energies `wks` has. */
  energies?: number;
  /** Describes regions by a bag of these words instead of an average. It brings its own descriptor options. */
  vocabulary?: Vocabulary;
}

/** What `analyze` takes. Those that are not fixed become the defaults of the shape's methods. */
export type Options = AnalyzeOptions & DetectOptions & SweepOptions & DescribeOptions;

/** The options that a stored result depends on. Pass them to `analyze` to treat another mesh alike. */
export type RecordedOptions = SpectrumOptions &
  Omit<DetectOptions & DescribeOptions, 'weight' | keyof TaskOptions> & { weight?: WeightName };
