// Time and memory against size, on one mesh brought to each size. Arguments: [mesh].
import { analyze, type Mesh, type Spectrum } from '../src/index.js';
import { surfaceOf } from '../src/mesh/edges.js';
import { simplifySurface } from '../src/mesh/simplify.js';
import { subdivide } from '../src/mesh/subdivide.js';
import { readMeshFile } from '../src/node/index.js';
import { median, rounded, runCommand, withFolder } from './support/measure.js';
import { operatorOf, pathsOrSamples, saveMesh } from './support/meshes.js';

const RUNS = 3;
const SAMPLED_PAIRS = 20;

/** Subdivides until there are enough vertices, then simplifies to the count. */
async function resize(mesh: Mesh, vertices: number): Promise<Mesh> {
  while (mesh.positions.length < 3 * vertices) mesh = subdivide(mesh);
  return (await simplifySurface(surfaceOf(mesh.positions, mesh.triangles), vertices)).surface;
}

/** The worst |φᵀWφ / φᵀAφ − λ| / λ over evenly spaced pairs, in f64. */
function rayleighError(mesh: Mesh, { eigenvalues, eigenvectors }: Spectrum): number {
  const { edges, weights, mass } = operatorOf(mesh);
  const k = eigenvalues.length;
  let worst = 0;
  for (let sample = 0; sample < SAMPLED_PAIRS; sample++) {
    const index = 1 + Math.round((sample * (k - 2)) / (SAMPLED_PAIRS - 1));
    const phi = mass.map((_, vertex) => eigenvectors[vertex * k + index]);
    const energy = weights.reduce(
      (sum, weight, edge) => sum + weight * (phi[edges[2 * edge]] - phi[edges[2 * edge + 1]]) ** 2,
      0,
    );
    const norm = mass.reduce((sum, area, vertex) => sum + area * phi[vertex] ** 2, 0);
    worst = Math.max(worst, Math.abs(energy / norm / eigenvalues[index] - 1));
  }
  return worst;
}

function detectRow(path: string, flags: string[], count: number): Record<string, number> {
  const runs = Array.from({ length: count }, () =>
    runCommand(['detect', path, '--json', '--backend', 'cpu', ...flags]),
  );
  const results = runs.map(({ output }) => JSON.parse(output));
  const time = (stage: string) => Math.round(median(results.map(({ timings }) => timings[stage])));
  const stages = Object.fromEntries(Object.keys(results[0].timings).map((stage) => [stage, time(stage)]));
  return {
    k: results[0].options.k,
    ...stages,
    MB: Math.round(Math.max(...runs.map(({ megabytes }) => megabytes))),
  };
}

export async function benchScale(args: string[]): Promise<void> {
  await withFolder(async (folder) => {
    const source = await readMeshFile(pathsOrSamples(args, folder)[0]);
    const saved = async (vertices: number) =>
      saveMesh(folder, String(vertices), await resize(source, vertices));
    const [small, half, million, double] = [
      await saved(1e5),
      await saved(5e5),
      await saved(1e6),
      await saved(2e6),
    ];
    const table = {
      '100,000': detectRow(small, ['-k', '24'], 2 * RUNS + 1),
      '1,000,000': detectRow(million, ['-k', '24'], RUNS),
      '1,000,000, default': detectRow(million, [], 1),
      '2,000,000': detectRow(double, ['-k', '24'], 1),
      '500,000': detectRow(half, ['-k', '200'], 1),
    };
    console.log('From file to regions on the CPU, in milliseconds, in fresh processes.');
    console.table(table);
    console.log(
      `1,000,000 vertices take ${rounded(table['1,000,000'].total / table['100,000'].total)}× the time of 100,000.`,
    );

    const shape = await analyze(await readMeshFile(half), { backend: 'cpu', k: 200 });
    const error = rayleighError(shape.mesh, await shape.spectrum());
    shape.dispose();
    console.log(
      `500,000 vertices, k = 200: ${SAMPLED_PAIRS} Rayleigh quotients in f64 are within ${error.toExponential(0)} of λ.`,
    );
  });
}
