// The command, on a machine that seems to have a GPU. GPU is `disguised`, or the model that replays the file TAPE.
// What the run cost goes to descriptor 3.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { deserialize } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { platform } from '#platform';
import type { Work } from '../../src/index.js';

export interface Costs {
  /** Of all threads, and of the one that owns the device. */
  cpuMilliseconds: number;
  ownerMilliseconds: number;
  work: Work | undefined;
}

/** Nothing of the GPU's is loaded until the command asks for one, as on a real machine. */
function offerGpu({ GPU, TAPE = '' }: NodeJS.ProcessEnv, onWork: (work: Work) => void): void {
  const { openGpu } = platform;
  platform.openGpu = async (allowSoftware) => {
    platform.openGpu = openGpu;
    const { installSimulatedGpu, passOffAsHardware } = await import('./simulated-gpu.js');
    if (GPU === 'discrete' || GPU === 'integrated') installSimulatedGpu(deserialize(readFileSync(TAPE)), GPU);
    else await passOffAsHardware();
    const methods = (await import('../../src/backend/gpu/engine.js')).DeviceEngine.prototype;
    const { createKrylovSpace } = methods;
    methods.createKrylovSpace = function (...parameters) {
      onWork(this.work);
      return createKrylovSpace.apply(this, parameters);
    };
    return platform.openGpu(allowSoftware);
  };
}

/** Only Linux tells a thread's own time. The event loop's also counts its naps, and its waits for a core. */
function ownMilliseconds(): number {
  const path = '/proc/thread-self/stat';
  if (!existsSync(path)) return performance.eventLoopUtilization().active;
  // After the name, these are the user's and the system's hundredths of a second.
  const [user, system] = readFileSync(path, 'utf8').split(') ')[1].split(' ').slice(11, 13).map(Number);
  return 10 * (user + system);
}

if (isMainThread) {
  let work: Work | undefined;
  offerGpu(process.env, (counters) => (work = counters));
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    const ownerMilliseconds = ownMilliseconds();
    writeSync(
      3,
      JSON.stringify({ cpuMilliseconds: (user + system) / 1000, ownerMilliseconds, work } satisfies Costs),
    );
  });
  void import('../../src/cli/program.js').then(({ runProgram }) => runProgram(new URL(import.meta.url)));
} else void import('../../src/cli/runner/mesh-thread.js').then(({ serveMeshes }) => serveMeshes());
