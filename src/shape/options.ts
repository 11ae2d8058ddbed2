import { BACKEND_DOMAINS, checkBackendChoice } from '../backend/create-backend.js';
import type { Backend, BackendOptions } from '../backend/public-types.js';
import { HIGHEST_BIN } from '../diffusion/modified-kernel.js';
import { WEIGHTS, type WeightName } from '../diffusion/weight-names.js';
import { SIHK_BINS } from '../diffusion/weights.js';
import {
  BOOLEAN,
  checkedOptions,
  FUNCTION,
  isList,
  isObject,
  listOf,
  NOT_NEGATIVE,
  oneOf,
  POSITIVE,
  wholeNumber,
  withMethods,
  type Domain,
} from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import type { TaskOptions } from '../support/task.js';
import { isVocabulary } from '../stored/descriptions.js';

/** Somewhere to keep spectra between runs. Keys are safe as file names. A damaged entry counts as missing. */
export interface SpectrumCache {
  get(key: string): Promise<Uint8Array | undefined>;
  set(key: string, bytes: Uint8Array): Promise<void>;
}

/** What decides a shape's spectrum. */
export interface SpectrumOptions {
  /** How many eigenpairs, the constant one included. Unless set, as many as each request needs, up to 200. */
  k?: number;
  /** Whether positions on open edges that are equal to within rounding become one vertex. */
  weld?: boolean;
  /** The widest gap to weld, in the file's units. Unless set, what rounding explains; 0 welds only equal positions. */
  weldTolerance?: number;
  /** `consistent` is the full matrix of linear finite elements, for `spectrum` and `eigenfunction` alone. */
  mass?: 'barycentric' | 'voronoi' | 'consistent';
  /** `dirichlet` holds φ at 0 on the boundary, for `spectrum` and `eigenfunction` alone. */
  boundary?: 'neumann' | 'dirichlet';
  /** A value per vertex. A triangle stays if none of its corners has 0 or NaN. */
  mask?: ArrayLike<number>;
  laplacian?: 'cotangent' | 'delaunay';
  /** Computes on a mesh simplified to this many vertices. Results are still indexed by the full mesh. */
  maxVertices?: number;
}

/** Fixed for the life of a shape. */
export interface AnalyzeOptions
  extends SpectrumOptions, Omit<BackendOptions, 'backend' | 'shared'>, TaskOptions {
  /** A back end of your own is shared, and never disposed of for you. */
  backend?: 'auto' | 'gpu' | 'cpu' | Backend;
  cache?: SpectrumCache;
  /**
   * `weighted` converges each eigenpair only as far as diffusion feels it, which saves two fifths of the eigensolve and
   * moves a weight by its rounding. `eigenvalues` then lists the converged ones, and `spectrum` solves again. It is the default of the function `detect`.
   */
  convergence?: 'full' | 'weighted';
}

export interface PartSpectrumOptions extends TaskOptions {
  /** The connected component, counted from the largest, which is 0. */
  part?: number;
  /** Gives the spectrum of the component scaled to area 1 or to volume 1, as for ShapeDNA. */
  normalize?: 'area' | 'volume';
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

export interface SegmentOptions extends TaskOptions {
  /** This many segments, up to 10,000, along one hierarchy. Unless set, as many as the object seems to have. */
  count?: number;
}

export type DescriptorName = 'profile' | 'hks' | 'sihks' | 'wks';

/** Plain data: store it with `JSON.stringify`, and open it with `parseVocabulary`. */
export interface Vocabulary {
  formatVersion: 1;
  /** Of the point descriptors that it was trained on. */
  options: RecordedOptions;
  words: number[][];
  /** The width of the soft assignment; 0 assigns each point to its nearest word alone. */
  sigma: number;
}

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
export type Options = AnalyzeOptions & DetectOptions & SweepOptions & SegmentOptions & DescribeOptions;

/** The options that a stored result depends on. Pass them to `analyze` to treat another mesh alike. */
export type RecordedOptions = Omit<SpectrumOptions, 'mass' | 'boundary' | 'mask'> &
  Omit<DetectOptions & DescribeOptions, 'weight' | keyof TaskOptions> & {
    weight?: WeightName;
    mass?: 'barycentric' | 'voronoi';
  };

/** A tetrahedron's. */
export const MIN_VERTICES = 4;
/** Of sweep steps, and of a descriptor's entries. */
const MAX_LIST = 1000;
const MAX_SEGMENTS = 10_000;

const either = (first: Domain, second: Domain): Domain => ({
  expected: `${first.expected}, or ${second.expected}`,
  holds: (value) => first.holds(value) || second.holds(value),
});

const OWN_WEIGHT: Domain = {
  expected: 'your own values as { vertices } or { edges }',
  holds: (value) =>
    isObject(value) &&
    Object.keys(value).length === 1 &&
    (isList(value.vertices) || isList(value.edges) || FUNCTION.holds(value.edges)),
};

/** The options that are settled when a shape is made. */
const FIXED = {
  ...BACKEND_DOMAINS,
  backend: either(BACKEND_DOMAINS.backend, withMethods('the result of createBackend', 'dispose')),
  k: wholeNumber(1),
  weld: BOOLEAN,
  weldTolerance: {
    expected: 'a finite number of at least 0',
    holds: (value) => value === 0 || POSITIVE.holds(value),
  },
  mass: oneOf('barycentric', 'voronoi', 'consistent'),
  boundary: oneOf('neumann', 'dirichlet'),
  mask: {
    expected: 'a list of numbers, one per vertex',
    holds: (value) =>
      isList(value) &&
      (ArrayBuffer.isView(value) ||
        Array.from(value).every((entry) => typeof entry === 'number' || typeof entry === 'boolean')),
  },
  laplacian: oneOf('cotangent', 'delaunay'),
  maxVertices: wholeNumber(MIN_VERTICES),
  convergence: oneOf('full', 'weighted'),
  cache: withMethods('an object with get and set', 'get', 'set'),
} satisfies Record<Exclude<keyof AnalyzeOptions, 'signal' | 'onProgress'>, Domain>;

export const FIXED_OPTIONS = Object.keys(FIXED) as (keyof typeof FIXED)[];

const DOMAINS = {
  ...FIXED,
  preset: oneOf('default', 'paper'),
  weight: either(oneOf(...Object.keys(WEIGHTS)), OWN_WEIGHT),
  scale: POSITIVE,
  time: POSITIVE,
  scales: listOf(POSITIVE, MAX_LIST),
  times: listOf(POSITIVE, MAX_LIST),
  frequency: wholeNumber(0, SIHK_BINS.length - 1),
  growFrom: oneOf('maxima', 'minima'),
  maxScore: NOT_NEGATIVE,
  maxRegions: wholeNumber(1),
  count: wholeNumber(1, MAX_SEGMENTS),
  descriptor: oneOf('profile', 'hks', 'sihks', 'wks'),
  hksTimes: listOf(POSITIVE, MAX_LIST),
  frequencies: listOf(wholeNumber(0, HIGHEST_BIN), MAX_LIST),
  energies: wholeNumber(1, MAX_LIST),
  vocabulary: {
    expected: 'the result of trainVocabulary or parseVocabulary',
    holds: (value: unknown): boolean => isVocabulary(value) && areValidOptions((value as Vocabulary).options),
  },
  signal: withMethods('an AbortSignal', 'throwIfAborted'),
  onProgress: FUNCTION,
} satisfies Record<keyof Options, Domain>;

const ALTERNATIVES = [
  ['scale', 'time'],
  ['scales', 'times'],
] as const;

/** The options that were really given, once they are known to be valid. */
export function givenOptions(options: Options): Options {
  const given = checkedOptions(options, DOMAINS);
  for (const [relative, absolute] of ALTERNATIVES) {
    if (relative in given && absolute in given) {
      throw new MeshMserError('invalid-option', `${relative} and ${absolute} are both set. Keep one.`);
    }
  }
  if (given.weld === false && 'weldTolerance' in given) {
    throw new MeshMserError('incompatible-options', 'weldTolerance is set, but welding is off. Keep one.');
  }
  const { backend } = given;
  checkBackendChoice({ ...given, backend: typeof backend === 'object' ? backend.kind : backend });
  return given;
}

/** Diffusion, and all that is built on it, needs a diagonal mass and a boundary that lets no heat out. */
export function diffusionMass({ mass, boundary }: SpectrumOptions): RecordedOptions['mass'] {
  if (mass !== 'consistent' && boundary !== 'dirichlet') return mass;
  const setting = mass === 'consistent' ? 'mass consistent' : 'boundary dirichlet';
  throw new MeshMserError(
    'incompatible-options',
    `${setting} is for the spectrum alone: regions, descriptors, segments and maps cannot use it. Leave it out.`,
  );
}

/** The options of a new shape. A vocabulary fills in the spectrum that it was trained on. */
export function shapeOptions(options: Options): Options {
  const given = givenOptions(options);
  const { k, mass, laplacian } = given.vocabulary?.options ?? {};
  return { ...givenOptions({ k, mass, laplacian }), ...given };
}

/** Throws what `detect` or `analyze` would throw about these options, without needing a mesh. */
export function checkOptions(options: Options): void {
  givenOptions(options);
}

/** For options that were read from a stored file. */
export const areValidOptions = (options: unknown): boolean =>
  isObject(options) &&
  Object.entries(options).every(
    ([name, value]) => Object.hasOwn(DOMAINS, name) && DOMAINS[name as keyof Options].holds(value),
  );

/** Later options win. A scale replaces an earlier time, and a time an earlier scale. */
export function mergeOptions(earlier: Options, later: Options): Options {
  const merged = { ...earlier, ...later };
  for (const [relative, absolute] of ALTERNATIVES) {
    if (relative in later) merged[absolute] = undefined;
    if (absolute in later) merged[relative] = undefined;
  }
  return merged;
}
