import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Three significant digits, as a number, so that console.table prints no quotes. */
export const rounded = (value: number): number =>
  value >= 1000 ? Math.round(value) : Number(value.toPrecision(3));

export async function millisecondsOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function timesOf(runs: number, work: () => unknown): Promise<number[]> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) times.push(await millisecondsOf(work));
  return times;
}

export const medianMilliseconds = async (runs: number, work: () => unknown): Promise<number> =>
  median(await timesOf(runs, work));

/** For rates against a peak: whatever else uses the core can only slow a run. */
export const leastMilliseconds = async (runs: number, work: () => unknown): Promise<number> =>
  Math.min(...(await timesOf(runs, work)));

export const machine = (): string =>
  `${cpus()[0].model}, ${availableParallelism()} threads, Node ${process.version}`;

export async function withFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'mesh-mser-bench-'));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Makes the command write its peak resident memory, in KiB, to descriptor 3. */
const REPORT_MEMORY = `import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
if (isMainThread) process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

export interface CommandRun {
  output: string;
  /** Of the whole process, Node's start included. */
  milliseconds: number;
  megabytes: number;
}

/** Runs a built command in a fresh process. */
export function runCommand(words: string[], script = resolve('dist/cli.js')): CommandRun {
  const hook = `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`;
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ['--import', hook, script, ...words], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  });
  const milliseconds = performance.now() - start;
  if (status !== 0) throw new Error(`mesh-mser ${words[0]} failed: ${output[2]?.trim()}`);
  return { output: output[1] ?? '', milliseconds, megabytes: Number(output[3]) / 1024 };
}
