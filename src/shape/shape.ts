import type { Backend } from '../backend/public-types.js';
import type { Repairs } from '../mesh/repair.js';
import type { Mesh } from '../mesh/types.js';
import { solvedCount } from '../operators/spectrum.js';
import { concatenate } from '../support/arrays.js';
import { checkValue, OBJECT, oneOf, showValue, wholeNumber } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import type { TaskOptions, Timings } from '../support/task.js';
import { addTimings, Call } from './call.js';
import type { Description, PointDescriptors } from './description-types.js';
import { Describer } from './description/describer.js';
import { detectRegions, sweepRegions } from './detection/detection.js';
import { weightValues } from './detection/part-weights.js';
import { joinedTree } from './detection/tree.js';
import { copySpectrum, eigenfunctionField, fileEigenvalues } from './eigenpairs/eigenpairs.js';
import {
  diffusionMass,
  type PartSpectrumOptions,
  FIXED_OPTIONS,
  givenOptions,
  mergeOptions,
  type DescribeOptions,
  type DetectOptions,
  type Options,
  type SegmentOptions,
  type SweepOptions,
} from './options.js';
import { meshEdges, type PreparedMesh } from './preparation/prepared-mesh.js';
import type { Detection, Report, Spectrum, Sweep, Tree, WeightValues } from './result-types.js';
import { Segmenter, type Segmentation } from './segmentation.js';
import { DEFAULTS, FULL_K, firstNeed, settingsOf } from './settings.js';
import type { Shape } from './shape-types.js';

/** Runs a shape's calls one at a time, so that none replaces or frees a spectrum that another is reading. */
export class AnalyzedShape implements Shape {
  readonly mesh: Mesh;
  readonly repairs: Repairs;
  readonly parts: Shape['parts'];
  readonly #prepared: PreparedMesh;
  readonly #options: Options;
  readonly #free: () => void;
  readonly #describer: Describer;
  readonly #segmenter: Segmenter;
  readonly #timings: Timings = {};
  readonly #warnings = new Set<string>();
  #edges: Uint32Array | undefined;
  #lastCall: Promise<unknown> = Promise.resolve();
  #unfinishedCalls = 0;
  #isDisposed = false;

  /** `making` is the call that prepared the mesh. Its signal and progress callback end with it. */
  constructor(prepared: PreparedMesh, options: Options, making: Call, free: () => void) {
    ({ mesh: this.mesh, repairs: this.repairs } = prepared);
    this.parts = prepared.parts.map(({ map, laplacian }) => ({
      vertices: map.rowCount,
      area: laplacian.area,
    }));
    this.#prepared = prepared;
    this.#options = { ...options, signal: undefined, onProgress: undefined };
    this.#free = () => {
      this.#describer.forget();
      this.#segmenter.forget();
      free();
    };
    this.#describer = new Describer(prepared);
    this.#segmenter = new Segmenter(prepared.mesh, prepared.spectra);
    this.#account(making);
  }

  /** Runs the work of a later layer as one of the shape's own calls. */
  static use<Result>(
    shape: AnalyzedShape,
    task: TaskOptions,
    work: (prepared: PreparedMesh, options: Options, call: Call) => Promise<Result>,
  ): Promise<Result> {
    return shape.#run(task, (all, call) => work(shape.#prepared, all, call));
  }

  get backend(): Backend {
    return this.#prepared.backend;
  }

  get edges(): Uint32Array {
    const prepared = this.#prepared;
    return (this.#edges ??= concatenate(
      Uint32Array,
      prepared.parts.map((part) => meshEdges(prepared, part)),
    ));
  }

  get eigenvalues(): Float64Array {
    const { parts, spectra } = this.#prepared;
    return fileEigenvalues(parts[0], spectra.held(parts[0]), this.#options.k);
  }

  get timings(): Timings {
    const { total, ...stages } = this.#timings;
    return { ...stages, total };
  }

  get report(): Report {
    return structuredClone(this.#prepared.spectra.report);
  }

  get warnings(): string[] {
    return [...this.#warnings];
  }

  detect(options: DetectOptions = {}): Promise<Detection> {
    return this.#run(options, (all, call) => detectRegions(this.#prepared, all, call));
  }

  sweep(options: SweepOptions = {}): Promise<Sweep> {
    return this.#run(options, (all, call) => sweepRegions(this.#prepared, all, call));
  }

  segment(options: SegmentOptions = {}): Promise<Segmentation> {
    return this.#run(options, (all, call) => this.#segmenter.segment(all, call));
  }

  weights(options: DetectOptions = {}): Promise<WeightValues> {
    return this.#run(options, (all, call) => weightValues(this.#prepared, settingsOf(all), call));
  }

  tree(options: DetectOptions = {}): Promise<Tree> {
    return this.#run(options, (all, call) => joinedTree(this.#prepared, all, call));
  }

  async spectrum(options: PartSpectrumOptions = {}): Promise<Spectrum> {
    checkValue('The options', options, OBJECT);
    const { part: index, normalize, ...task } = options;
    return this.#runAny(task, async (all, call) => {
      const { parts, spectra } = this.#prepared;
      checkValue('part', index ?? 0, wholeNumber(0, parts.length - 1));
      if (normalize !== undefined) checkValue('normalize', normalize, oneOf('area', 'volume'));
      const part = parts[index ?? 0];
      const need = firstNeed(part.laplacian.area, { ...all, weight: undefined });
      const { length } = (spectra.held(part) ?? (await spectra.ensure(part, need, call))).eigenvalues;
      return copySpectrum(this.#prepared, part, await spectra.ensure(part, { k: length }, call), {
        ...all,
        normalize,
      });
    });
  }

  eigenfunction(index: number, options: TaskOptions = {}): Promise<Float64Array> {
    return this.#runAny(options, ({ k }, call) => {
      const available = Math.min(k ?? Infinity, solvedCount(this.#prepared.parts[0].laplacian));
      checkValue("The eigenfunction's index", index, wholeNumber(0, available - 1));
      return eigenfunctionField(this.#prepared, index, k ?? Math.max(FULL_K, index + 1), call);
    });
  }

  pointDescriptors(options: DescribeOptions = {}): Promise<PointDescriptors> {
    return this.#run(options, (all, call) => this.#describer.points(all, call));
  }

  describe(regions: Parameters<Shape['describe']>[0], options: DescribeOptions = {}): Promise<Description> {
    return this.#run(options, (_, call) =>
      this.#describer.regions(regions, this.#options, givenOptions(options), call),
    );
  }

  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    if (this.#unfinishedCalls === 0) this.#free();
  }

  #checkAlive(): void {
    if (this.#isDisposed)
      throw new MeshMserError('disposed', 'This shape was disposed of. Analyze the mesh again.');
  }

  #account(call: Call): void {
    addTimings(this.#timings, call.timings);
    for (const warning of call.warnings) this.#warnings.add(warning);
  }

  /** A fixed option may be repeated, so that one object of options serves every call, but not changed. */
  #checkFixed(given: Options): void {
    const fixed: Options = { ...DEFAULTS, precision: this.backend.precision, ...this.#options };
    const changed = FIXED_OPTIONS.find((name) => name in given && given[name] !== fixed[name]);
    if (!changed) return;
    throw new MeshMserError(
      'incompatible-options',
      `${changed} is fixed when a shape is made, and cannot become ${showValue(given[changed])}. Pass it to analyze.`,
    );
  }

  #run<Result>(options: Options, work: (all: Options, call: Call) => Promise<Result>): Promise<Result> {
    return this.#runAny(options, (all, call) => {
      diffusionMass(all);
      return work(all, call);
    });
  }

  /** For work that takes every mass and boundary. */
  async #runAny<Result>(
    options: Options,
    work: (all: Options, call: Call) => Promise<Result>,
  ): Promise<Result> {
    this.#checkAlive();
    const given = givenOptions(options);
    this.#checkFixed(given);
    const onProgress: TaskOptions['onProgress'] = (progress) => {
      // Every stage reports progress, so this also ends a call whose shape was disposed of meanwhile.
      this.#checkAlive();
      given.onProgress?.(progress);
    };
    const start = async () => {
      this.#checkAlive();
      given.signal?.throwIfAborted();
      const call = new Call({ signal: given.signal, onProgress });
      const all = mergeOptions(this.#options, given);
      return this.#prepared.spectra
        .withFallback(call, () => work(all, call))
        .finally(() => this.#account(call));
    };
    this.#unfinishedCalls++;
    try {
      return (await (this.#lastCall = this.#lastCall.then(start, start))) as Result;
    } finally {
      if (--this.#unfinishedCalls === 0) {
        this.#lastCall = Promise.resolve();
        if (this.#isDisposed) this.#free();
      }
    }
  }
}
