import type { Shape } from '../shape/shape-types.js';
import type { ResolvedOptions } from '../shape/result-types.js';
import type { Backend } from '../backend/public-types.js';
import { analyze, correspond, createBackend } from '../index.js';
import type { MeshInput } from '../mesh/mesh-input.js';
import { FORMATS } from '../stored/formats.js';
import { arrayOf, checkValue, OBJECT } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { checkpoint, Stopwatch, type TaskOptions } from '../support/task.js';
import { ClassMirror } from './class-mirror.js';
import { SHAPE_CLASS, type NullShape, type ShapeClass } from './dataset.js';
import { examine, trainVocabularies } from './examine.js';
import { OVERLAPS } from './measures/curves.js';
import { mapErrorsOn, MapTally } from './measures/map-error.js';
import { bestOfMaps, overlapsByMap } from './measures/overlap.js';
import { WeightTally } from './measures/weight-tally.js';
import { pictured, WorstPairs } from './measures/worst-pairs.js';
import { nameOf, planOf, recordedOptions, solveOptions, type EvaluateOptions, type Plan } from './plan.js';
import type { Evaluation } from './result-types.js';

/** Goes through a dataset with two spectra in memory at a time: a null shape's, and another. */
class Run {
  private readonly tallies: WeightTally[];
  private readonly worst: WorstPairs[];
  private readonly maps = new MapTally();
  private readonly stopwatch = new Stopwatch();
  private readonly classes: Evaluation['classes'] = [];
  private readonly failures: { name: string; error: MeshMserError }[] = [];
  private readonly simulated = new Set<string>();
  private readonly warnings: string[] = [];
  /** Per weight, on the latest null shape. */
  private resolved: ResolvedOptions[] = [];
  private meshes = 0;
  private solves = 0;

  constructor(
    private readonly plan: Plan,
    private readonly backend: Backend,
    private readonly announce: (meshName: string) => Promise<void>,
  ) {
    this.tallies = plan.weights.map(() => new WeightTally(plan.kinds));
    this.worst = plan.weights.map(() => new WorstPairs());
    if (backend.adapter?.software && backend.note) this.warnings.push(backend.note);
  }

  async addClass(shapeClass: ShapeClass): Promise<void> {
    await this.attempt(shapeClass.name, async () => {
      const nullShape = await shapeClass.readNull();
      const mirror = new ClassMirror(nullShape, this.plan.mirror);
      await this.withShape(nullShape.mesh, (template) =>
        this.addPairs(shapeClass, nullShape, template, mirror),
      );
    });
  }

  private async addPairs(
    { name, shapes }: ShapeClass,
    nullShape: NullShape,
    template: Shape,
    mirror: ClassMirror,
  ): Promise<void> {
    const { plan, stopwatch } = this;
    const { signal } = plan.analysis;
    const vocabularies = await trainVocabularies(template, plan);
    const onNull = await examine(template, nullShape.name, plan, vocabularies);
    stopwatch.lap('regions');
    // The transformed shapes would say the same again.
    this.warnings.push(...template.warnings.map((warning) => `${name}: ${warning}`));
    this.resolved = onNull.map(({ options }) => options);
    const errorsOf = plan.maps ? mapErrorsOn(nullShape.mesh) : undefined;
    const nullPicture = pictured(nullShape.name, nullShape.mesh);
    let pairs = 0;
    for (const transformed of shapes) {
      await this.attempt(transformed.name, async () => {
        const { mesh, truth } = await transformed.read();
        stopwatch.lap('read');
        await mirror.derive(truth, template, signal);
        const overlapsOf = overlapsByMap(nullShape.mesh, mesh, mirror.complete(truth));
        stopwatch.lap('measures');
        const found = await this.withShape(mesh, async (shape) => {
          const findings = await examine(shape, transformed.name, plan, vocabularies);
          stopwatch.lap('regions');
          if (!errorsOf) return findings;
          const { map, confidence } = await correspond(shape, template, { signal });
          this.maps.add(transformed, errorsOf(map, truth), confidence);
          stopwatch.lap('maps');
          return findings;
        });
        const picture = pictured(transformed.name, mesh);
        this.tallies.forEach((tally, at) => {
          const tables = overlapsOf(onNull[at].regions, found[at].regions);
          tally.add(transformed, bestOfMaps(tables), onNull[at], found[at], tables[0]);
          this.worst[at].add([nullPicture, picture], [onNull[at].regions, found[at].regions], tables[0]);
        });
        stopwatch.lap('measures');
        if (transformed.simulated) this.simulated.add(transformed.transformation);
        pairs++;
      });
    }
    this.classes.push({ name, pairs, mirror: mirror.origin });
    if (plan.mirror && pairs > 0 && mirror.origin === 'none') {
      this.warnings.push(
        `${name}: no mirror map was given or found, so a match with a mirror twin counts as a miss`,
      );
    }
  }

  /** A bad mesh costs only its own pair; a bad null shape costs its class. */
  private async attempt(name: string, work: () => Promise<void>): Promise<void> {
    await this.announce(name);
    try {
      await work();
    } catch (error) {
      if (!(error instanceof MeshMserError) || error.code === 'device-lost') throw error;
      this.failures.push({ name, error });
    }
  }

  private async withShape<Result>(mesh: MeshInput, use: (shape: Shape) => Promise<Result>): Promise<Result> {
    this.stopwatch.lap('read');
    const shape = await analyze(mesh, { ...solveOptions(this.plan), backend: this.backend });
    try {
      this.stopwatch.lap('spectrum');
      const result = await use(shape);
      this.meshes++;
      this.solves += shape.report.solves;
      return result;
    } finally {
      shape.dispose();
    }
  }

  result(): Evaluation {
    if (!this.classes.some(({ pairs }) => pairs > 0)) {
      const { name, error } = this.failures[0];
      throw new MeshMserError(error.code, `No pair could be evaluated. ${name}: ${error.message}`, {
        cause: error,
      });
    }
    const { plan, resolved, stopwatch } = this;
    const total = Object.values(stopwatch.timings).reduce((sum, milliseconds) => sum + milliseconds, 0);
    return {
      formatVersion: FORMATS.evaluation.version,
      backend: this.backend.kind,
      options: recordedOptions(plan, resolved[0]),
      classes: this.classes,
      simulated: [...this.simulated],
      overlaps: [...OVERLAPS],
      weights: this.tallies.map((tally, at) => ({
        weight: nameOf(plan.weights[at]),
        maxScore: resolved[at].maxScore,
        ...tally.summary(),
        worst: this.worst[at].pairs,
      })),
      ...(plan.maps && { maps: this.maps.summary() }),
      meshes: this.meshes,
      solves: this.solves,
      failures: this.failures.map(({ name, error }) => ({ name, error: error.message })),
      warnings: this.warnings,
      timings: { ...stopwatch.timings, total },
    };
  }
}

function progressThrough(dataset: readonly ShapeClass[], task: TaskOptions) {
  const total = dataset.reduce((sum, { shapes }) => sum + 1 + shapes.length, 0);
  let done = 0;
  return (meshName: string) => checkpoint(task, meshName, done++ / total);
}

/**
 * Measures the paper's detectors and descriptors on pairs of shapes with ground truth. One eigensolve per mesh
 * serves all weights. Progress names the mesh under way as its stage.
 */
export async function evaluate(
  dataset: readonly ShapeClass[],
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  checkValue('The dataset', dataset, arrayOf(SHAPE_CLASS));
  checkValue('The options', options, OBJECT);
  const { onProgress, backend: choice, precision, threads, device, ...rest } = options;
  const plan = planOf(rest);
  const classes = dataset.filter(({ shapes }) => shapes.length > 0);
  if (classes.length === 0) {
    throw new MeshMserError(
      'invalid-option',
      'There is no pair of shapes to compare. Give two poses of one shape, or choose transformations to simulate.',
    );
  }
  const backend =
    typeof choice === 'object'
      ? choice
      : await createBackend({ backend: choice, precision, threads, device });
  try {
    const run = new Run(plan, backend, progressThrough(classes, { signal: options.signal, onProgress }));
    for (const shapeClass of classes) await run.addClass(shapeClass);
    const evaluation = run.result();
    const alone = dataset.filter((shapeClass) => !classes.includes(shapeClass));
    evaluation.warnings.push(
      ...alone.map(({ name }) => `${name}: left out, as it has no shape to be compared with`),
    );
    return evaluation;
  } finally {
    if (backend !== choice) backend.dispose();
  }
}
