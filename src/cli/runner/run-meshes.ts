import { totalmem } from 'node:os';
import { join } from 'node:path';
import { platform } from '#platform';
import type { SummaryRow } from '../../batch/index.js';
import { MeshMserError } from '../../index.js';
import { endsBatch, JobBatch, type Machine } from '../../jobs/job-batch.js';
import { INPUT_FLAGS, OUTPUT_FLAGS, type JobName } from '../../jobs/job.js';
import { toJson } from '../../jobs/json.js';
import { hasSummary, writeSummary } from '../../jobs/summary.js';
import { libraryOptions } from '../flags/library-options.js';
import { expandInputs } from '../inputs.js';
import { inputsWithin, OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { commandClient, type RunFlags } from './command-client.js';
import { MeshService, reportOf, type CommandPlan, type MeshReport } from './mesh-service.js';
import type { MeshWorker } from './mesh-thread.js';
import { causeOf, describeEnd, describeProgress, reportPrinter } from './report-printer.js';
import { writeShard } from './shards.js';

export interface MeshRun {
  job: JobName;
  flags: RunFlags;
  /** Every shard's. */
  files: string[];
  /** Takes each result's JSON, in the inputs' order, instead of its being printed. */
  collect?(json: string, row: SummaryRow): void;
  /** The failure of one of these ends the batch. */
  essential?: string[];
  /** Tells `merge` to build an index as well. */
  indexed?: boolean;
}

/** The rest is left for files as they are read, for results as they are written, and for other programs. */
const SHARE_OF_MEMORY = 0.6;

/** The meshes of a command's arguments and of its `--list`. */
export async function meshesOf(words: string[], flags: RunFlags): Promise<string[]> {
  if (flags.resume && flags.out === undefined) {
    throw new MeshMserError('invalid-option', '--resume looks for results under --out; give that too');
  }
  if (OUTPUT_FLAGS.some((flag) => flag in flags) && flags.out === undefined) {
    throw new MeshMserError('invalid-option', 'files are written only under --out; give that too');
  }
  const files = await expandInputs(words, flags.list);
  if (files.length > 0) return files;
  throw new MeshMserError('invalid-option', 'no mesh was named; give a file, a folder, or sample:human-0');
}

function planOf({ job, flags, files, collect }: MeshRun): CommandPlan {
  const { out } = flags;
  const show = collect || flags.json ? 'json' : files.length === 1 ? 'details' : 'line';
  const inputs = [
    ...files,
    ...Object.entries(flags).flatMap(([flag, file]) => (INPUT_FLAGS.includes(flag) ? file : [])),
  ];
  const protectedPaths = out === undefined ? [] : inputsWithin(out, inputs).map((name) => join(out, name));
  return { job, flags, show, protectedPaths };
}

export const machineOf = (plan: CommandPlan, script: URL): Machine<MeshWorker> => ({
  cores: plan.flags.threads ?? platform.availableThreads(),
  // A scheduler's or a container's limit counts, where there is one.
  memory: SHARE_OF_MEMORY * Math.min(totalmem(), process.constrainedMemory() || Infinity),
  start: async (alone) =>
    alone ? MeshService.create(plan) : (await import('./mesh-thread.js')).startThread(script, plan),
});

function batchOf(plan: CommandPlan, files: string[], folder: OutputFolder | undefined, session: Session) {
  const { terminal, signal, script } = session;
  const isSingle = files.length === 1;
  return new JobBatch<null, MeshWorker, MeshReport>(
    files.map((file) => ({ source: null, file })),
    {
      plan,
      client: commandClient(plan.flags),
      folder,
      machine: machineOf(plan, script),
      run: (task, worker, control) =>
        worker.run(task, { ...control, onProgress: isSingle ? terminal.progress : undefined }),
      revive({ name, vertices, result }) {
        const json = plan.show === 'json' ? toJson(result) : '';
        return reportOf(plan, { result, json }, vertices, { name, files: [] });
      },
      signal,
      onProgress: isSingle ? undefined : (progress) => terminal.progress(describeProgress(progress)),
    },
  );
}

/** Runs a job on each mesh, prints the results in the inputs' order, and sets the exit status if a mesh failed. */
export async function runMeshes(run: MeshRun, session: Session): Promise<SummaryRow[]> {
  const { terminal, signal } = session;
  const { flags, files, collect } = run;
  const plan = planOf(run);
  // Wrong options are refused before any mesh is read.
  await libraryOptions(flags);
  const folder = flags.out === undefined ? undefined : new OutputFolder(flags.out, plan.protectedPaths);
  folder?.checkWritable();
  const batch = batchOf(plan, files, folder, session);
  const print = reportPrinter(plan, batch.inputs, terminal);
  if (folder && files.length > 1)
    signal.addEventListener('abort', () => terminal.note('Stopping. To go on later, add --resume.'));

  const rows: SummaryRow[] = [];
  const notes = new Set<unknown>();
  const counts = { done: 0, skipped: 0, failed: 0 };
  try {
    for await (const outcome of batch) {
      const { file, name } = outcome.item;
      counts[outcome.status]++;
      if (outcome.status === 'failed') {
        if (endsBatch(outcome.error)) throw outcome.error;
        const error = causeOf(outcome.error, file);
        if (run.essential?.includes(file)) throw new Error(`${file}: ${error}`);
        terminal.error(`${file}: ${error}`);
        rows.push({ file, name, error });
        process.exitCode = 1;
        continue;
      }
      const report = outcome.result;
      const note = batch.backendNote() ?? report.advice;
      if (note && !notes.has(note)) terminal.note(`note: ${note}`);
      notes.add(note);
      for (const warning of report.warnings) terminal.warn(`${file}: ${warning}`);
      rows.push(report.row);
      await (collect ? collect(report.text ?? '', report.row) : print(report));
    }
  } finally {
    folder?.removeIfUnused();
  }
  if (batch.methodNote) terminal.note(`note: ${batch.methodNote}`);

  if (files.length === 1 && !flags.shard) {
    if (folder && (await hasSummary(folder))) await writeSummary(folder, rows);
    return rows;
  }
  const summary =
    folder &&
    (flags.shard ? await writeShard(folder, run, flags.shard, rows) : await writeSummary(folder, rows));
  if (!flags.json && (folder || !collect))
    terminal.note(describeEnd(counts, summary && join(folder.path, summary)));
  return rows;
}
