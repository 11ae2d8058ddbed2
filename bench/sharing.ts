// A batch under `auto` against the same on the CPU, and the rates that follow for larger machines. No real GPU takes
// part. Arguments: [--copies N] of the 70 objects, [--runs N].
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { serialize } from 'node:v8';
import { readMeshFile } from '../src/node/index.js';
import type { Costs } from './support/command-with-gpu.js';
import { busyMilliseconds, MODELLED_GPUS, type ModelledGpu } from './support/cost-model.js';
import { median, rounded, withFolder } from './support/measure.js';
import { saveScaledObjects } from './support/meshes.js';
import { recordTape } from './support/simulated-gpu.js';

const WAYS = {
  cpu: { backend: 'cpu', gpu: 'disguised' },
  'auto, software passed off as hardware': { backend: 'auto', gpu: 'disguised' },
  'auto, simulated integrated GPU': { backend: 'auto', gpu: 'integrated' },
  'auto, simulated discrete GPU': { backend: 'auto', gpu: 'discrete' },
  'gpu, simulated integrated GPU': { backend: 'gpu', gpu: 'integrated' },
  'gpu, simulated discrete GPU': { backend: 'gpu', gpu: 'discrete' },
};
type Way = keyof typeof WAYS;
type Run = Costs & { milliseconds: number; onGpu: number };

function detect(script: string, folder: string, inputs: string, way: Way): Run {
  const { backend, gpu } = WAYS[way];
  const out = join(folder, 'out');
  rmSync(out, { recursive: true, force: true });
  const start = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    [script, 'detect', inputs, '--backend', backend, '--out', out],
    {
      env: { ...process.env, GPU: gpu, TAPE: join(folder, 'tape') },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
    },
  );
  const milliseconds = performance.now() - start;
  if (status !== 0) throw new Error(`${way} failed: ${output[2]?.trim()}`);
  return {
    ...(JSON.parse(output[3] ?? '') as Costs),
    milliseconds,
    onGpu: output[1]?.match(/ gpu /g)?.length ?? 0,
  };
}

async function* meshesIn(folder: string) {
  for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' }))
    if (file.endsWith('.off')) yield readMeshFile(join(folder, file));
}

/** The GPU takes what the device, its owner's thread and the cores can feed it; the cores' other time goes to meshes of their own. */
function predict(cores: number, cpu: number, { host, owner, device }: Record<string, number>): number {
  const onGpu = host < cpu ? Math.min(1 / device, 1 / owner, cores / host) : 0;
  return 1000 * (onGpu + (cores - onGpu * host) / cpu);
}

function printPredictions(count: number, typical: (way: Way, figure: (run: Run) => number) => number): void {
  const cpu = typical('cpu', (run) => run.cpuMilliseconds) / count;
  const costs = (Object.keys(MODELLED_GPUS) as ModelledGpu[]).map((gpu) => {
    const each = (figure: (run: Run) => number) => typical(`gpu, simulated ${gpu} GPU`, figure) / count;
    const device = each(({ work }) => (work ? busyMilliseconds(work, gpu) : NaN));
    return [
      gpu,
      { host: each((run) => run.cpuMilliseconds), owner: each((run) => run.ownerMilliseconds), device },
    ] as const;
  });
  console.log(`\nMilliseconds a mesh: ${rounded(cpu)} of a core without a GPU. With a simulated one:`);
  for (const [gpu, { host, owner, device }] of costs)
    console.log(
      `${gpu}: ${rounded(host)} of the cores, ${rounded(owner)} of that in one thread, ${rounded(device)} of the device.`,
    );
  console.log('\nMeshes a second under auto: a prediction, which takes every core to be as fast as these.');
  const rowOf = (cores: number) => ({
    'no GPU': rounded((1000 * cores) / cpu),
    ...Object.fromEntries(costs.map(([gpu, each]) => [gpu, rounded(predict(cores, cpu, each))])),
  });
  console.table(Object.fromEntries([4, 8, 16].map((cores) => [`${cores} cores`, rowOf(cores)])));
}

export async function benchSharing(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: { copies: { type: 'string', default: '1' }, runs: { type: 'string', default: '3' } },
  });
  const { bundleScript } = await import(
    /* @vite-ignore */ pathToFileURL(resolve('.config/bundle-script.js')).href
  );
  const script: string = await bundleScript('bench/support/command-with-gpu.ts', `sharing-${process.pid}`);
  await withFolder(async (folder) => {
    const inputs = await saveScaledObjects(
      folder,
      Array.from({ length: Number(values.copies) }, (_, copy) => 1.7 ** copy),
    );
    const count = readdirSync(inputs, { recursive: true }).length - Number(values.copies);
    const tape = await recordTape(meshesIn(inputs), { convergence: 'weighted' }, async (shape) => [
      await shape.detect(),
      await shape.weights(),
    ]);
    writeFileSync(join(folder, 'tape'), serialize(tape));

    const ways = Object.keys(WAYS) as Way[];
    // In turns, so that whatever else the machine does falls on all.
    const rounds = Array.from({ length: Number(values.runs) }, () =>
      ways.map((way) => detect(script, folder, inputs, way)),
    );
    const typical = (way: Way, figure: (run: Run) => number) =>
      median(rounds.map((round) => figure(round[ways.indexOf(way)])));
    const rowOf = (way: Way) => ({
      ms: rounded(typical(way, (run) => run.milliseconds)),
      'against cpu': rounded(
        typical('cpu', (run) => run.milliseconds) / typical(way, (run) => run.milliseconds),
      ),
      'CPU ms': rounded(typical(way, (run) => run.cpuMilliseconds)),
      'cores busy': rounded(typical(way, (run) => run.cpuMilliseconds / run.milliseconds)),
      'on the GPU': typical(way, (run) => run.onGpu),
    });
    console.log(`detect on ${count} meshes and ${availableParallelism()} cores: medians of whole processes.`);
    console.table(Object.fromEntries(ways.map((way) => [way, rowOf(way)])));
    printPredictions(count, typical);
  }).finally(() => rmSync(dirname(script), { recursive: true }));
}
