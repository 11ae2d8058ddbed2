// Whole processes of this build against those of another. Arguments: <built checkout> [row…] [--runs N].
import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { subdivide } from '../src/mesh/subdivide.js';
import { readMeshFile } from '../src/node/index.js';
import { median, rounded, runCommand, withFolder, type CommandRun } from './support/measure.js';
import { dataPath, saveMesh, saveScaledObjects } from './support/meshes.js';

interface Row {
  /** Makes the inputs in a folder, and gives the command's words. */
  words(folder: string): Promise<string[]>;
  /** The least ratio of the other's time to this build's. */
  target: number;
  runs: number;
}

const spectrumRow = (mesh: string, k: number, target: number, runs: number): Row => ({
  words: async () => ['spectrum', dataPath(mesh), '-k', String(k), '--backend', 'cpu', '--json'],
  target,
  runs,
});

const ROWS: Record<string, Row> = {
  objects: {
    async words(folder) {
      const inputs = await saveScaledObjects(folder, [1, 0.37, 2.9, 41]);
      return ['detect', inputs, '--backend', 'cpu', '--out', join(folder, 'out')];
    },
    target: 1.6,
    runs: 3,
  },
  small: {
    words: async () => ['detect', dataPath('objects/FourLeg/381.off.gz'), '--json'],
    target: 1.5,
    runs: 15,
  },
  k1000: spectrumRow('scape/mesh000.off.gz', 1000, 1.5, 1),
  million: {
    async words(folder) {
      const mesh = subdivide(subdivide(subdivide(await readMeshFile(dataPath('tosca/centaur0.mat')))));
      return ['detect', saveMesh(folder, 'million', mesh), '--backend', 'cpu'];
    },
    target: 1.5,
    runs: 1,
  },
  'cat-24': spectrumRow('tosca/cat0.mat', 24, 1, 5),
  'cat-200': spectrumRow('tosca/cat0.mat', 200, 1, 3),
  'michael-24': spectrumRow('tosca/michael1.mat', 24, 1, 5),
  'michael-200': spectrumRow('tosca/michael1.mat', 200, 1, 3),
};

async function measure({ words, target }: Row, other: string, runs: number) {
  return withFolder(async (folder) => {
    const command = await words(folder);
    const [theirs, ours]: CommandRun[][] = [[], []];
    // In turns, so that whatever else the machine does falls on both.
    for (let run = 0; run < 2 * runs; run++) {
      rmSync(join(folder, 'out'), { recursive: true, force: true });
      if (run % 2 === 0) theirs.push(runCommand(command, other));
      else ours.push(runCommand(command));
    }
    const [before, after] = [theirs, ours].map((all) => median(all.map((run) => run.milliseconds)));
    const megabytes = (all: CommandRun[]) => Math.round(median(all.map((run) => run.megabytes)));
    return {
      'other, ms': rounded(before),
      'this, ms': rounded(after),
      ratio: rounded(before / after),
      target,
      'other, MB': megabytes(theirs),
      'this, MB': megabytes(ours),
    };
  });
}

export async function benchRelease(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { runs: { type: 'string' } },
  });
  const [checkout = '', ...names] = positionals;
  const other = resolve(checkout, 'dist/cli.js');
  if (!checkout || !existsSync(other) || names.some((name) => !Object.hasOwn(ROWS, name)))
    throw new Error(`Give a built checkout to compare with, then any of ${Object.keys(ROWS).join(', ')}.`);
  const table: Record<string, object> = {};
  for (const name of names.length > 0 ? names : Object.keys(ROWS)) {
    console.error(`${name}…`);
    table[name] = await measure(ROWS[name], other, Number(values.runs ?? ROWS[name].runs));
  }
  console.log('Medians of whole processes, by the wall clock.');
  console.table(table);
}
