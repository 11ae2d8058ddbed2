// Runs the engine in this process, as a client that has a browser's limits: no exclusive create, files that are empty
// until they are written, and no way to follow a path.
import { createHash, randomUUID } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { statSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate as tick } from 'node:timers/promises';
import { readMeshFile } from '../../src/node/index.js';
import { JobBatch } from '../../src/jobs/job-batch.js';
import { JobWorker } from '../../src/jobs/job-worker.js';
import { saveResult } from '../../src/jobs/save-result.js';
import { writeSummary } from '../../src/jobs/summary.js';
import { folderWith } from '../cli/support/command.js';

const digest = async (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 16);

function statsOf(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && { bytes: stats.size, modified: Math.floor(stats.mtimeMs) };
}

/** `pause` comes before each step, and so decides how runs interleave. */
export function browserFolder(path, pause = tick) {
  mkdirSync(path, { recursive: true });
  const step =
    (act) =>
    async (name = '', ...rest) => {
      await pause();
      return act(join(path, name), ...rest);
    };
  return {
    runs: { id: randomUUID().replaceAll('-', ''), hasEnded: async () => false },
    list: step((folder) => readdirSync(folder)),
    stat: step(statsOf),
    read: step((file, start, end) =>
      existsSync(file) ? readFileSync(file).subarray(start, end) : undefined,
    ),
    remove: step((file) => rmSync(file, { force: true })),
    write: step(async (file, content) => {
      writeFileSync(file, '', { flag: 'a' });
      await pause();
      writeFileSync(file, content);
    }),
  };
}

function browserClient(cwd) {
  const fileAt = (file) => ({
    path: `browser:${file}`,
    stat: async () => statsOf(join(cwd, file)),
    digest: async () => (existsSync(join(cwd, file)) ? digest(readFileSync(join(cwd, file))) : undefined),
    sibling: (path) => fileAt(join(dirname(file), path)),
  });
  return {
    kind: 'app',
    digest,
    fileOf: ({ source }) => fileAt(source),
    readMesh: ({ source }, onSibling) =>
      readMeshFile(join(cwd, source), { onSideFile: (path) => onSibling(basename(path)) }),
  };
}

/** Gives `status name` for each file, or the error's message. `shown` says what the client calls a file. */
export async function runAsApp(
  cwd,
  files,
  { job = 'detect', out = 'out', pause, whereIs, shown = String, ...flags } = {},
) {
  const plan = { job, flags: { backend: 'cpu', format: [], resume: true, ...flags } };
  const [client, folder] = [{ ...browserClient(cwd), whereIs }, browserFolder(join(cwd, out), pause)];
  const { scale, preset, maxRegions } = flags;
  const batch = new JobBatch(
    files.map((file) => ({ source: file, file: shown(file) })),
    {
      plan,
      client,
      folder,
      machine: {
        cores: 1,
        memory: Infinity,
        start: () => new JobWorker(plan, client, { scale, preset, maxRegions }),
      },
      run: (task, worker, control) =>
        worker.run(task, control, (made) => saveResult({ client, folder, plan }, task.place, made)),
      revive: (kept) => kept,
    },
  );
  const [outcomes, rows] = [[], []];
  for await (const { item, status, result, error } of batch) {
    outcomes.push(error?.message ?? `${status} ${result.name}`);
    rows.push({ file: item.file, name: result?.name ?? item.name, error: error?.message });
  }
  await writeSummary(folder, rows);
  return outcomes;
}

/** A copy of a folder of the first release. Git keeps no times, so its inputs get back those that its results record. */
export function releaseFolder(name, inputs) {
  const cwd = folderWith();
  cpSync(join(import.meta.dirname, '../stored/v1', name), cwd, { recursive: true });
  for (const file of readdirSync(join(cwd, inputs), { recursive: true }))
    utimesSync(join(cwd, inputs, file), 1.7e9, 1.7e9);
  return cwd;
}

/** The `file` of each result in a folder, by its name. */
export const ownersIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => name.endsWith('.json'))
      .map((name) => [name.split('.')[0], JSON.parse(readFileSync(join(folder, name), 'utf8')).file]),
  );
