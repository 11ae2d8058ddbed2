// The GPU back end's work counters, and the time that they predict on real hardware. Arguments: [-k 24,200] [mesh…].
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { addWork } from '../src/backend/work.js';
import { asComputeBackend } from '../src/backend/create-backend.js';
import { analyze, createBackend, sampleMesh, type Backend, type Mesh, type Work } from '../src/index.js';
import { readMeshFile } from '../src/node/index.js';
import { MODELLED_GPUS, predictedMilliseconds, type ModelledGpu } from './support/cost-model.js';
import { rounded, withFolder } from './support/measure.js';
import { pathsOrSamples } from './support/meshes.js';

const POSES = 32;
const POSE_VERTICES = 7000;

async function solve(mesh: Mesh, backend: Backend, k: number, maxVertices?: number) {
  const shape = await analyze(mesh, { backend, k, maxVertices });
  shape.dispose();
  return shape;
}

/** Per mesh. */
function describeWork(work: Work, meshes = 1) {
  const each = (value: number) => rounded(value / meshes);
  const predictions = Object.keys(MODELLED_GPUS).map((gpu) => [
    `${gpu} ms`,
    each(predictedMilliseconds(work, gpu as ModelledGpu)),
  ]);
  return {
    dispatches: each(work.dispatches),
    'critical path': Math.round(work.criticalPath / meshes),
    'workgroups a dispatch': rounded(work.workgroups / work.dispatches),
    'busy lanes': rounded(work.busyLaneSteps / work.laneSteps),
    submits: each(work.submits),
    readBacks: each(work.readBacks),
    'MB copied': each((work.bytesUploaded + work.bytesRead) / 1e6),
    'GB moved': each(work.bytesMoved / 1e9),
    GFLOP: each(work.flops / 1e9),
    ...Object.fromEntries(predictions),
  };
}

/** A sample figure, bent further and further, and simplified. */
async function solvePoses(gpu: Backend): Promise<Work> {
  const { positions, triangles } = sampleMesh('human-0');
  const poses = Array.from({ length: POSES }, (_, pose) => ({
    triangles,
    positions: positions.map((value, i) =>
      i % 3 === 2 ? value + 0.01 * pose * positions[i - 2] ** 2 : value,
    ),
  }));
  const before = { ...asComputeBackend(gpu).work };
  await Promise.all(poses.map((mesh) => solve(mesh, gpu, 24, POSE_VERTICES)));
  return addWork(asComputeBackend(gpu).work, before, -1);
}

export async function benchGpuModel(args: string[]): Promise<void> {
  const options = { k: { type: 'string', short: 'k', default: '24,200' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [gpu, cpu] = [await createBackend({ backend: 'gpu' }), await createBackend({ backend: 'cpu' })];
  console.log('The eigensolve stage. The integrated and discrete times are predictions, not measurements.');
  await withFolder(async (folder) => {
    for (const path of pathsOrSamples(positionals, folder)) {
      const mesh = await readMeshFile(path);
      const table: Record<string, object> = {};
      for (const k of values.k.split(',').map(Number)) {
        const { work } = (await solve(mesh, gpu, k)).report;
        await solve(mesh, cpu, k);
        const measured = rounded((await solve(mesh, cpu, k)).timings.eigensolve);
        table[`k = ${k}`] = { ...describeWork(work), 'CPU ms, measured': measured };
      }
      console.log(`\n${basename(path)}`);
      console.table(table);
    }
  });
  console.log(`\n${POSES} poses of ${POSE_VERTICES} vertices at once, per mesh`);
  console.table({ 'k = 24': describeWork(await solvePoses(gpu), POSES) });
  gpu.dispose();
  cpu.dispose();
}
