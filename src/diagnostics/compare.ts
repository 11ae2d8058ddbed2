// GPU-versus-CPU studies: the same detection on each contender, timed by stage and checked against f64.
import { asComputeBackend, createBackend } from '../backend/create-backend.js';
import type { ComputeBackend } from '../backend/types.js';
import { vertexAreas } from '../mesh/geometry.js';
import { toMeshOrCloud, type MeshInput } from '../mesh/mesh-input.js';
import { repairMesh } from '../mesh/repair.js';
import { subdivide } from '../mesh/subdivide.js';
import type { Mesh } from '../mesh/types.js';
import {
  checkedOptions,
  checkValue,
  isObject,
  listOf,
  oneOf,
  POSITIVE,
  wholeNumber,
  withMethods,
} from '../support/check-options.js';
import { isDeviceLoss, MeshMserError, MOST_DEVICE_ATTEMPTS } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { checkpoint } from '../support/task.js';
import { caveatsOf, rowsOf } from './compare-rows.js';
import {
  analyzeTrial,
  COMPARED_WEIGHT,
  resultsOf,
  timeBackend,
  timeWeights,
  type Outcome,
  type Trial,
} from './compare-trials.js';
import type { CompareOptions, Comparison, ComparisonRow, WeightContender } from './compare-types.js';
import { RUN_DOMAINS } from './run-options.js';
import { FULL_K } from '../shape/settings.js';
import type { Shape } from '../shape/shape-types.js';
import { FORMATS } from '../stored/formats.js';

const BACKENDS = ['gpu', 'cpu-f32', 'cpu-f64'] as const;
type BackendName = (typeof BACKENDS)[number];

const SOME_BACKENDS = listOf(oneOf(...BACKENDS), BACKENDS.length);
const WEIGHT_CONTENDER = withMethods('an object with a name and prepare', 'prepare');
const COMPARE_DOMAINS = {
  k: wholeNumber(2),
  scale: POSITIVE,
  runs: wholeNumber(1, 1000),
  subdivisions: wholeNumber(0, 8),
  contenders: {
    ...SOME_BACKENDS,
    holds: (value: unknown) => SOME_BACKENDS.holds(value) || (Array.isArray(value) && value.length === 0),
  },
  weightContenders: {
    expected: `a list, each ${WEIGHT_CONTENDER.expected}`,
    holds: (value: unknown) => Array.isArray(value) && value.every(WEIGHT_CONTENDER.holds),
  },
  ...RUN_DOMAINS,
};
const NAMED_MESHES = listOf(
  { expected: 'a { name, mesh }', holds: (value) => isObject(value) && typeof value.name === 'string' },
  1000,
);

class Study {
  readonly rows: ComparisonRow[] = [];
  readonly notes = new Set<string>();
  readonly settings: Comparison['options'];
  /** Why a contender was left out, for when all are. */
  firstFailure: unknown;
  private readonly backends = new Map<BackendName, ComputeBackend>();
  private readonly contenders: (BackendName | WeightContender)[];
  private readonly trialCount: number;
  private finishedTrials = 0;

  constructor(
    private readonly options: CompareOptions,
    meshCount: number,
  ) {
    const {
      k = FULL_K,
      scale = 0.1,
      runs = 3,
      subdivisions = 0,
      contenders = BACKENDS,
      weightContenders = [],
    } = options;
    this.settings = { k, scale, runs, subdivisions, weight: COMPARED_WEIGHT };
    this.contenders = [...new Set(contenders), ...weightContenders];
    if (this.contenders.length === 0) checkValue('contenders', contenders, SOME_BACKENDS);
    this.trialCount = meshCount * (subdivisions + 1) * this.contenders.length;
  }

  async measureSizes(name: string, input: MeshInput): Promise<void> {
    const { parts } = repairMesh(toMeshOrCloud(input), {});
    if (parts.length > 1) this.notes.add(`${name} has ${parts.length} parts; only the largest was measured.`);
    let mesh: Mesh = { positions: parts[0].positions, triangles: parts[0].triangles };
    await this.measure(name, mesh);
    for (let split = 1; split <= this.settings.subdivisions; split++) {
      const label = `${name} from subdivision ${split} on`;
      const succeeded = await this.unlessItFails(label, () =>
        this.measure(name, (mesh = subdivideWithinLimits(mesh))),
      );
      if (!succeeded) return;
    }
  }

  dispose(): void {
    for (const backend of this.backends.values()) backend.dispose();
  }

  private async measure(name: string, mesh: Mesh): Promise<void> {
    const { k, scale, runs } = this.settings;
    const size = `${(mesh.positions.length / 3).toLocaleString('en')} vertices`;
    const trialOf = (label: string): Trial => {
      const beforeRun = (run: number) => {
        const fraction = (this.finishedTrials + run / (runs + 1)) / this.trialCount;
        return checkpoint(this.options, 'compare', fraction, `${label} at ${size}`);
      };
      return { mesh, k, scale, runs, signal: this.options.signal, beforeRun };
    };
    const trial = trialOf('the f64 baseline');
    await trial.beforeRun(0);
    // The baseline has a back end of its own, so that it warms up nobody's.
    const reference = await analyzeTrial(
      { backend: 'cpu', precision: 'f64', threads: this.options.threads },
      trial,
    );
    try {
      const { eigenvalues } = reference;
      const baseline = { ...(await resultsOf(reference)), eigenvalues, mesh: name, mass: vertexAreas(mesh) };
      for (const contender of this.contenders) {
        const label = typeof contender === 'string' ? contender : contender.name;
        await this.unlessItFails(label, async () => {
          const outcome = await this.despiteResets(label, () =>
            this.time(contender, reference, trialOf(label)),
          );
          this.rows.push(...rowsOf(label, outcome, baseline));
          for (const warning of outcome.warnings) {
            this.notes.add(
              `${baseline.warnings.includes(warning) ? name : `${name} on ${label}`}: ${warning}`,
            );
          }
        });
        this.finishedTrials++;
      }
    } finally {
      reference.dispose();
    }
  }

  private async time(
    contender: BackendName | WeightContender,
    reference: Shape,
    trial: Trial,
  ): Promise<Outcome> {
    if (typeof contender !== 'string') return timeWeights(contender, reference, trial);
    const backend = this.backends.get(contender) ?? (await this.open(contender));
    // One that has failed may have lost its device, so the next mesh gets a new one.
    this.backends.delete(contender);
    try {
      const outcome = await timeBackend(backend, trial);
      this.backends.set(contender, backend);
      return outcome;
    } catch (error) {
      backend.dispose();
      throw error;
    }
  }

  /** Times from before a reset are dropped with it: the new device starts cold, and gets its own warm-up. */
  private async despiteResets(label: string, time: () => Promise<Outcome>): Promise<Outcome> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await time();
      } catch (error) {
        const irreplaceable = label === 'gpu' && this.options.device;
        if (!isDeviceLoss(error) || irreplaceable || attempt === MOST_DEVICE_ATTEMPTS) throw error;
        this.notes.add(`${label} lost its device, and was started again on a new one.`);
      }
    }
  }

  private async open(name: BackendName): Promise<ComputeBackend> {
    const { threads, device } = this.options;
    if (name === 'gpu') return asComputeBackend(await createBackend({ backend: 'gpu', threads, device }));
    const precision = name === 'cpu-f64' ? 'f64' : 'f32';
    return asComputeBackend(await createBackend({ backend: 'cpu', threads, precision }));
  }

  /** What has been measured is worth keeping, so a failure becomes a note. */
  private async unlessItFails(what: string, action: () => Promise<void>): Promise<boolean> {
    try {
      await action();
      return true;
    } catch (error) {
      this.options.signal?.throwIfAborted();
      this.firstFailure ??= error;
      this.notes.add(
        `${what} was left out where it failed: ${error instanceof Error ? error.message : error}`,
      );
      return false;
    }
  }
}

function subdivideWithinLimits(mesh: Mesh): Mesh {
  if ((4 * mesh.triangles.length) / 3 <= LIMITS.triangles) return subdivide(mesh);
  throw new MeshMserError(
    'limit-exceeded',
    `It would have over ${LIMITS.triangles} triangles; lower subdivisions.`,
  );
}

/** Times the same detection on WebGPU and on the CPU. A contender that cannot run is left out, with a note. */
export async function compare(
  meshes: readonly { name: string; mesh: MeshInput }[],
  options: CompareOptions = {},
): Promise<Comparison> {
  checkValue('The meshes', meshes, NAMED_MESHES);
  const study = new Study(checkedOptions(options, COMPARE_DOMAINS), meshes.length);
  try {
    for (const { name, mesh } of meshes) await study.measureSizes(name, mesh);
  } finally {
    study.dispose();
  }
  const { rows, notes, settings } = study;
  if (rows.length === 0) throw study.firstFailure;
  options.onProgress?.({ stage: 'compare', fraction: 1 });
  return {
    formatVersion: FORMATS.comparison.version,
    version: __VERSION__,
    options: settings,
    notes: [...notes, ...caveatsOf(rows)],
    rows,
  };
}
