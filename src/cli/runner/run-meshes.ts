import { join } from 'node:path';
import { outputNames, runBatch, type SummaryRow } from '../../batch/index.js';
import { MeshMserError } from '../../index.js';
import { expandInputs, sampleNameOf } from '../inputs.js';
import type { JobName } from '../jobs/index.js';
import type { JobFlags } from '../jobs/types.js';
import { inputsWithin, OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { causeOf, endsBatch } from './failures.js';
import { MeshProcessor } from './mesh-processor.js';
import { describeEnd, describeProgress } from './messages.js';
import { reportPrinter } from './report-printer.js';
import { writeSummary } from './summary.js';
import type { MeshReport, MeshTask, Plan } from './types.js';
import { chooseWorkforce } from './workforce.js';

export interface MeshRun {
  job: JobName;
  flags: JobFlags;
  /** Every shard's. */
  files: string[];
  /** Takes each result's JSON, in the inputs' order, instead of its being printed. */
  collect?(json: string, row: SummaryRow): void;
  /** The failure of one of these ends the batch. */
  essential?: string[];
  /** Tells `merge` to build an index as well. */
  indexed?: boolean;
}

/** The meshes of a command's arguments and of its `--list`. */
export async function meshesOf(words: string[], flags: JobFlags): Promise<string[]> {
  if (flags.resume && flags.out === undefined) {
    throw new MeshMserError('invalid-option', '--resume looks for results under --out; give that too');
  }
  if ((flags.format || flags.regionMeshes) && flags.out === undefined) {
    throw new MeshMserError('invalid-option', 'files are written only under --out; give that too');
  }
  const files = await expandInputs(words, flags.list);
  if (files.length > 0) return files;
  throw new MeshMserError('invalid-option', 'no mesh was named; give a file, a folder, or sample:human-0');
}

/** Shards take turns, so that each gets its share of any run of large meshes. */
function tasksOf({ files, flags: { shard } }: MeshRun): MeshTask[] {
  const names = outputNames(files.map((file) => sampleNameOf(file) ?? file));
  const tasks = files.map((file, index) => ({ file, name: names[index] }));
  return shard ? tasks.filter((_, index) => index % shard.count === shard.index - 1) : tasks;
}

function planOf({ job, flags, files, collect }: MeshRun): Plan {
  const { out } = flags;
  const show = collect || flags.json ? 'json' : files.length === 1 ? 'details' : 'line';
  const protectedPaths = out === undefined ? [] : inputsWithin(out, files).map((name) => join(out, name));
  return { job, flags, show, protectedPaths };
}

/** Runs a job on each mesh, prints the results in the inputs' order, and sets the exit status if a mesh failed. */
export async function runMeshes(run: MeshRun, { terminal, signal, script }: Session): Promise<void> {
  const { flags, files, collect } = run;
  const tasks = tasksOf(run);
  const plan = planOf(run);
  const processor = await MeshProcessor.create(plan);
  const folder = flags.out === undefined ? undefined : new OutputFolder(flags.out, plan.protectedPaths);
  folder?.checkWritable();
  if (flags.resume) folder?.removePartialFiles(tasks.map(({ name }) => name));
  const print = reportPrinter(plan, Object.keys(processor.job.columns), tasks, terminal);
  const show = (report: MeshReport) => (collect ? collect(report.text ?? '', report.row) : print(report));

  const workforce = await chooseWorkforce(plan, processor, tasks.length, script);
  const alone = tasks.length === 1;
  const batch = runBatch(tasks, {
    ...workforce,
    signal,
    findResult: flags.resume ? async (task) => processor.find(task) : undefined,
    run: (task, worker, job) =>
      worker.run(task, { ...job, onProgress: alone ? terminal.progress : undefined }),
    onProgress: alone ? undefined : (progress) => terminal.progress(describeProgress(progress)),
  });

  if (folder && !alone)
    signal.addEventListener('abort', () => terminal.note('Stopping. To go on later, add --resume.'));

  const rows: SummaryRow[] = [];
  const counts = { done: 0, skipped: 0, failed: 0 };
  for await (const outcome of batch) {
    const { file } = outcome.item;
    counts[outcome.status]++;
    if (outcome.status === 'failed') {
      if (endsBatch(outcome.error)) throw outcome.error;
      const error = causeOf(outcome.error, file);
      if (run.essential?.includes(file)) throw new Error(`${file}: ${error}`);
      terminal.error(`${file}: ${error}`);
      rows.push({ ...outcome.item, error });
      process.exitCode = 1;
      continue;
    }
    const note = outcome.status === 'done' && counts.done === 1 ? workforce.note() : null;
    if (note) terminal.note(`note: ${note}`);
    for (const warning of outcome.result.warnings) terminal.warn(`${file}: ${warning}`);
    rows.push(outcome.result.row);
    await show(outcome.result);
  }

  if (files.length === 1 && !flags.shard) return;
  const summary = folder && (await writeSummary(folder, run, rows));
  if (!flags.json && (folder || !collect)) terminal.note(describeEnd(counts, summary));
}
