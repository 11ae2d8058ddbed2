// Each hot CPU kernel's share of the machine's measured peak, on one thread. Arguments: [mesh…].
import { basename } from 'node:path';
import { asComputeBackend, createBackend } from '../src/backend/create-backend.js';
import type { ComputeBackend, KernelRequest } from '../src/backend/types.js';
import type { Laplacian } from '../src/mesh/types.js';
import { readMeshFile } from '../src/node/index.js';
import { shiftInvert } from '../src/eigen/problem.js';
import { problemOf } from '../src/operators/spectrum.js';
import { analyzePattern } from '../src/sparse/pattern.js';
import { boundaryRows, ownRows } from '../src/sparse/supernode-tree.js';
import peakModule from './assembly/peak.ts?assemblyscript';
import { leastMilliseconds, rounded, withFolder } from './support/measure.js';
import { operatorOf, pathsOrSamples } from './support/meshes.js';

const RUNS = 15;
/** The basis halfway through a solve at k = 200. */
const BLOCKS = 32;
const PAIRS = 200;
const STREAMED_BYTES = 2 ** 29;

/** Per nanosecond, which is billions per second. */
interface Rates {
  flops: number;
  bytes: number;
}

async function measurePeak(): Promise<Rates> {
  const memory = new WebAssembly.Memory({
    initial: STREAMED_BYTES / 65536 + 2,
    maximum: 65536,
    shared: true,
  });
  new Float32Array(memory.buffer).fill(1, 16384);
  const { instance } = await WebAssembly.instantiate(Buffer.from(peakModule, 'base64'), { env: { memory } });
  const { multiply, stream } = instance.exports as Record<string, (amount: number) => number>;
  const rate = async (work: () => number) => work() / (1e6 * (await leastMilliseconds(5 * RUNS, work)));
  return { flops: await rate(() => multiply(50_000)), bytes: await rate(() => stream(STREAMED_BYTES)) };
}

async function measureKernels(backend: ComputeBackend, laplacian: Laplacian, peak: Rates): Promise<object> {
  const { runtime } = backend;
  const table: Record<string, object> = {};
  const enter = (name: string, ms: number, flops: number, bytes: number, peakFlops = peak.flops) => {
    const [flopRate, byteRate] = [flops, bytes].map((amount) => amount / ms / 1e6);
    const shares = {
      '% of peak flops': Math.round((100 * flopRate) / peakFlops),
      '% of peak bytes': Math.round((100 * byteRate) / peak.bytes),
    };
    table[name] = { ms: rounded(ms), 'GFLOP/s': rounded(flopRate), ...shares };
  };
  const counted = async (name: string, work: () => unknown) => {
    const { flops, bytesMoved } = backend.work;
    const ms = await leastMilliseconds(RUNS, work);
    enter(name, ms, (backend.work.flops - flops) / RUNS, (backend.work.bytesMoved - bytesMoved) / RUNS);
  };

  const pattern = analyzePattern(runtime, laplacian.mass.length, laplacian.edges);
  let factorFlops = 0;
  for (let node = 0; node < pattern.tree.nodeCount; node++) {
    const [own, boundary] = [ownRows(pattern.tree, node), boundaryRows(pattern.tree, node)];
    factorFlops += own * (own + boundary) ** 2;
  }
  const problem = problemOf(laplacian);
  const factorOnce = () => shiftInvert(runtime, pattern, problem, 'f32').dispose();
  const factor = shiftInvert(runtime, pattern, problem, 'f32');
  enter(
    'factor (f64)',
    await leastMilliseconds(RUNS, factorOnce),
    factorFlops,
    factor.panels.byteLength,
    peak.flops / 2,
  );

  const width = backend.blockWidth(PAIRS);
  const space = await backend.createKrylovSpace(factor, width, BLOCKS + 1);
  for (let block = 0; block <= BLOCKS; block++) {
    space.randomize(block, block);
    space.orthonormalize(block, 0, 0);
  }
  await counted('solve', () => space.applyOperator(0, BLOCKS));
  await counted('orthogonalisation', () => {
    space.randomize(BLOCKS, BLOCKS);
    space.orthonormalize(BLOCKS, 0, 0);
  });
  const rows = BLOCKS * width;
  const mix = new Float64Array(rows * PAIRS).fill(1 / rows);
  await counted('Ritz vectors', () => space.restart(mix, rows, PAIRS));
  const basis = await space.finish(mix, rows, PAIRS);
  await counted('Laplacian product', () => basis.dirichletEnergies(laplacian));
  const sums = (count: number) =>
    ({ term: 'product', sums: count, table: new Float64Array(count * PAIRS).fill(1) }) as const;
  const onEdges: KernelRequest = { ...sums(1), edges: laplacian.edges, finish: { kind: 'each' } };
  await counted('edge weight', () => basis.evaluate(onEdges));
  const transform = new Float64Array(12 * 385).fill(1);
  await counted('modified kernel', () =>
    basis.evaluate({ ...sums(385), finish: { kind: 'log-spectrum', floor: 1e-6, transform } }),
  );
  return table;
}

export async function benchKernels(args: string[]): Promise<void> {
  await withFolder(async (folder) => {
    for (const path of pathsOrSamples(args, folder)) {
      const laplacian = operatorOf(await readMeshFile(path));
      const peak = await measurePeak();
      const backend = asComputeBackend(await createBackend({ backend: 'cpu', threads: 1 }));
      console.log(
        `\n${basename(path)}, one thread. Peak: ${rounded(peak.flops)} GFLOP/s in f32, ${rounded(peak.bytes)} GB/s.`,
      );
      console.table(await measureKernels(backend, laplacian, peak));
      backend.dispose();
    }
  });
}
