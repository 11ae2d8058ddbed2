import type { Command } from 'commander';
import {
  compare,
  inspect,
  MeshMserError,
  type CompareOptions,
  type Comparison,
  type ComparisonRow,
} from '../../index.js';
import { STUDY_SECONDS, studyBatches, type BatchRate, type Studied } from '../../jobs/batch-study.js';
import { toCsv } from '../../support/csv.js';
import { addBackendFlags, addOutputFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { listOf, nonNegativeNumber, oneOf, positiveNumber, wholeNumber } from '../flags/values.js';
import { expandInputs, MESHES_HELP, readInput } from '../inputs.js';
import { OutputFolder } from '../output-folder.js';
import { commandClient } from '../runner/command-client.js';
import type { CommandPlan } from '../runner/mesh-service.js';
import { causeOf } from '../runner/report-printer.js';
import { machineOf } from '../runner/run-meshes.js';
import type { Session } from '../session.js';
import { countOf, formatTable, printable } from '../terminal/format.js';

type CompareFlags = CompareOptions & { json?: boolean; out?: string; batchSeconds?: number };

const CONTENDERS = ['gpu', 'cpu-f32', 'cpu-f64'];
const TOTALS = [
  'warmUp',
  'min',
  'max',
  'dispatches',
  'readBacks',
  'eigenvalueError',
  'weightError',
  'regionAgreement',
] as const;

const headingOf = ({ contender, software, oneThread }: ComparisonRow) =>
  contender + (software ? ' (software)' : oneThread && contender !== 'gpu' ? ' (one thread)' : '');

/** A column per contender: the median of each stage, then what is known of the whole run. */
function tableOf(rows: ComparisonRow[]): string {
  const totals = rows.filter(({ stage }) => stage === 'total');
  const stages = [...new Set(rows.map(({ stage }) => stage).filter((stage) => stage !== 'total')), 'total'];
  const median = (stage: string, contender: string) =>
    rows.find((row) => row.stage === stage && row.contender === contender)?.median ?? null;
  const [{ mesh, vertices, k }] = rows;
  const table = formatTable(
    ['median, ms', ...totals.map(headingOf)],
    [
      ...stages.map((stage) => [stage, ...totals.map(({ contender }) => median(stage, contender))]),
      ...TOTALS.map((name) => [name, ...totals.map((row) => row[name])]),
    ],
  );
  return `${printable(mesh)}: ${vertices} vertices, k = ${k}\n${table}`;
}

function groupByMesh(rows: ComparisonRow[]): ComparisonRow[][] {
  const keyOf = ({ mesh, vertices }: ComparisonRow) => `${vertices} ${mesh}`;
  return [...new Set(rows.map(keyOf))].map((key) => rows.filter((row) => keyOf(row) === key));
}

/** A bad mesh fails alone, and before anything is timed. */
async function readUsable(files: string[], terminal: Session['terminal']) {
  const meshes = [];
  for (const name of files) {
    try {
      const mesh = await readInput(name);
      inspect(mesh);
      meshes.push({ name, mesh });
    } catch (error) {
      if (!(error instanceof MeshMserError)) throw error;
      terminal.error(`${name}: ${causeOf(error, name)}`);
      process.exitCode = 1;
    }
  }
  return meshes;
}

function batchTable(batches: BatchRate[]): string {
  const rows = batches.map(
    ({ contender, software, meshesPerSecond, meshes, meshesOnGpu, firstMilliseconds }) => [
      contender + (software ? ' (software)' : ''),
      meshesPerSecond,
      meshes,
      meshesOnGpu,
      firstMilliseconds,
    ],
  );
  const table = formatTable(['', 'meshes a second', 'timed', 'on the GPU', 'first after, ms'], rows);
  return `A batch of these meshes, repeated, on ${countOf(batches[0].cores, 'core')}\n${table}`;
}

/** The batch has the settings of `detect`, but for those that were typed. */
function withBatches(comparison: Comparison, files: string[], flags: CompareFlags, session: Session) {
  const { k, scale, threads, batchSeconds: seconds = STUDY_SECONDS } = flags;
  const plan: CommandPlan = { job: 'detect', flags: { k, scale, threads }, show: 'line', protectedPaths: [] };
  return studyBatches(
    comparison,
    files.map((file) => ({ source: null, file })),
    {
      plan,
      seconds,
      client: commandClient(plan.flags),
      machine: machineOf(plan, session.script),
      run: async (task, worker, control) => (await worker.run(task, control)).backend,
      signal: session.signal,
      onProgress: session.terminal.progress,
    },
  );
}

async function run(words: string[], flags: CompareFlags, session: Session) {
  const { json, out, batchSeconds, ...options } = flags;
  const { terminal, signal } = session;
  const files = await expandInputs(words.length > 0 ? words : ['sample:human-0']);
  const folder = out === undefined ? undefined : new OutputFolder(out, files);
  folder?.checkWritable();
  const meshes = await readUsable(files, terminal);
  if (meshes.length === 0) return;
  const stages = await compare(meshes, { ...options, signal, onProgress: terminal.progress });
  const names = meshes.map(({ name }) => name);
  const comparison: Studied = batchSeconds === 0 ? stages : await withBatches(stages, names, flags, session);
  const { rows, notes, batches = [] } = comparison;
  for (const note of notes) terminal.note(`note: ${note}`);
  if (json) {
    for (const file of new Set(names)) {
      await terminal.printJson({ ...comparison, file, rows: rows.filter(({ mesh }) => mesh === file) });
    }
  } else {
    const tables = [...groupByMesh(rows).map(tableOf), ...(batches.length > 0 ? [batchTable(batches)] : [])];
    await terminal.print(tables.join('\n\n'));
  }

  if (!folder) return;
  terminal.note(`wrote ${await folder.writeSole('comparison.json', `${JSON.stringify(comparison)}\n`)}`);
  terminal.note(`wrote ${await folder.writeSole('comparison.csv', toCsv(rows))}`);
  if (batches.length > 0)
    terminal.note(`wrote ${await folder.writeSole('comparison.batches.csv', toCsv(batches))}`);
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'Runs the same detection on WebGPU and on the CPU in f32 and f64, and reports times, transfers and errors against f64. Then it times whole batches.',
    )
    .argument('[mesh...]', `${MESHES_HELP} (the default)`)
    .option('--contenders <list>', `from ${CONTENDERS.join(', ')} (default: all)`, listOf(oneOf(CONTENDERS)))
    .option('--runs <count>', 'timed runs after the warm-up (default: 3)', wholeNumber(1))
    .option(
      '--subdivisions <count>',
      'also measure each mesh split this many times, at 4× the vertices each',
      wholeNumber(0),
    )
    .option('-k <count>', 'how many eigenpairs (default: 200)', wholeNumber(2))
    .option('--scale <s>', 'the diffusion time as a share of the area', positiveNumber)
    .option(
      '--batch-seconds <s>',
      `how long to time a batch on the CPU, the GPU and both; 0 for none (default: ${STUDY_SECONDS})`,
      nonNegativeNumber,
    )
    .addHelpText('after', examples('compare', 'compare cat.off -k 24 --subdivisions 2 --out study'))
    .action((words: string[], flags: CompareFlags) => run(words, flags, session));
  addBackendFlags(command, ['backend', 'precision']);
  addOutputFlags(command);
}
