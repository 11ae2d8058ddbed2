import { estimateMemory, type Backend, type Options } from '../../index.js';
import { libraryOptions } from '../flags/library-options.js';
import { readInput } from '../inputs.js';
import { loadJob } from '../jobs/index.js';
import type { MeshJob, Result } from '../jobs/types.js';
import { toJson } from '../json.js';
import { printable } from '../terminal/printable.js';
import { readWeightFile } from '../weight-file.js';
import { ResultStore, type Saved } from './result-store.js';
import type { MeshReport, MeshTask, Plan, TaskControl } from './types.js';

/** Carries out a plan on one mesh at a time: reads, computes, writes and reports. */
export class MeshProcessor {
  private readonly store: ResultStore | undefined;

  private constructor(
    private readonly plan: Plan,
    readonly job: MeshJob,
    private readonly options: Options,
  ) {
    const { out } = plan.flags;
    this.store = out === undefined ? undefined : new ResultStore(out, plan);
  }

  static async create(plan: Plan): Promise<MeshProcessor> {
    const [job, options] = await Promise.all([loadJob(plan.job), libraryOptions(plan.flags)]);
    return new MeshProcessor(plan, job, job.withDefaults?.(options) ?? options);
  }

  /** The report of a result that an earlier run left. */
  find(task: MeshTask): MeshReport | undefined {
    const found = this.store?.find(task, this.optionFiles(task));
    if (!found) return undefined;
    const { receipt, ...stored } = found.stored;
    const result = { ...stored, file: task.file };
    return this.report(task, result, () => toJson(result), receipt.vertices, { ...found, paths: [] });
  }

  async run(task: MeshTask, backend: Backend | undefined, control: TaskControl): Promise<MeshReport> {
    const { store } = this;
    const { signal, onProgress } = control;
    // Before reading: a file that changes meanwhile must not count as done.
    const inputs = [task.file, ...this.optionFiles(task)].flatMap((file) => store?.stamp(file) ?? []);

    const start = performance.now();
    const mesh = await readInput(task.file, {
      onSideFile: (file) => store && inputs.push(store.stamp(file)),
    });
    const weightFile = this.weightFile(task);
    const weight = weightFile === undefined ? this.options.weight : await readWeightFile(weightFile);
    const read = performance.now() - start;

    const vertices = mesh.positions.length / 3;
    const options = { ...this.options, weight, backend, signal, onProgress };
    if (backend) await control.reserve(estimateMemory(vertices, options));
    const product = await this.job.compute(mesh, options, this.plan.flags);
    try {
      const timings = { read, ...product.result.timings, total: performance.now() - start };
      const result = { file: task.file, ...product.result, timings };
      let text: string | undefined;
      const json = () => (text ??= toJson(result));
      const saved = await store?.save(task, json(), product.files?.() ?? [], { vertices, inputs });
      return this.report(task, result, json, vertices, saved);
    } finally {
      product.dispose?.();
    }
  }

  private weightFile({ name }: MeshTask): string | undefined {
    return this.plan.flags.weightFile?.split('{name}').join(name);
  }

  private optionFiles(task: MeshTask): string[] {
    return [this.weightFile(task), this.plan.flags.vocabulary].filter((file) => file !== undefined);
  }

  private report(
    task: MeshTask,
    result: Result,
    json: () => string,
    vertices: number,
    saved?: Saved,
  ): MeshReport {
    const { show } = this.plan;
    return {
      row: {
        file: task.file,
        name: saved?.name ?? task.name,
        vertices,
        regions: result.regions?.length,
        milliseconds: result.timings?.total,
      },
      warnings: result.warnings ?? [],
      paths: saved?.paths ?? [],
      cells: Object.values(this.job.columns).map((cellOf) => cellOf(result)),
      text: show === 'json' ? json() : show === 'details' ? this.details(result) : undefined,
    };
  }

  private details(result: Result): string {
    const notes = result.repairs?.notes.map(printable).join('\n');
    return [notes, this.job.details?.(result)].filter(Boolean).join('\n\n');
  }
}
