// Point clouds against the meshes that they were drawn from. Arguments: [accuracy [folder…]] [speed] [million].
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { analyze, createBackend, detect, isMeshFileName, sampleMesh } from '../src/index.js';
import type { Backend, MeshInput } from '../src/index.js';
import { subdivide } from '../src/mesh/subdivide.js';
import { readMeshFile } from '../src/node/index.js';
import { countRecovered, drawCloud, eigenvalueError } from '../test/support/clouds.js';
import { leastMilliseconds, median, rounded, withFolder } from './support/measure.js';
import { saveMesh, dataPath } from './support/meshes.js';

const POINTS = 10_000;
const KINDS = {
  'with normals': { noise: 0, hasNormals: true, mostError: 2, leastRecovered: 80 },
  'noisy, without': { noise: 0.2, hasNormals: false, mostError: 5, leastRecovered: 70 },
};
const MOST_SLOWDOWN = 4;
const MOST_BYTES = 3e9;

async function resultsOf(input: MeshInput, backend: Backend) {
  const shape = await analyze(input, { backend, k: 31 });
  const results = { eigenvalues: shape.eigenvalues.slice(), regions: (await shape.detect()).regions };
  shape.dispose();
  return results;
}

async function benchAccuracy(folders: string[], backend: Backend): Promise<void> {
  const table: Record<string, object> = {};
  for (const folder of folders) {
    const names = readdirSync(dataPath(folder), { recursive: true, encoding: 'utf8' }).filter(isMeshFileName);
    const tallies = Object.entries(KINDS).map(([name, kind]) => ({
      name,
      ...kind,
      errors: [] as number[],
      recovered: 0,
    }));
    let regionCount = 0;
    for (const [seed, name] of names.sort().entries()) {
      const mesh = await readMeshFile(dataPath(join(folder, name)));
      const truth = await resultsOf(mesh, backend);
      regionCount += truth.regions.length;
      for (const tally of tallies) {
        const { positions, normals, sources } = drawCloud(mesh, POINTS, {
          noise: tally.noise,
          seed: 100 + seed,
        });
        const found = await resultsOf(tally.hasNormals ? { positions, normals } : { positions }, backend);
        tally.errors.push(100 * eigenvalueError(found.eigenvalues, truth.eigenvalues));
        tally.recovered += countRecovered(truth.regions, found.regions, sources);
      }
    }
    for (const { name, errors, recovered, mostError, leastRecovered } of tallies) {
      const share = (100 * recovered) / regionCount;
      table[`${folder}, ${name}`] = {
        'median error, %': rounded(median(errors)),
        'worst, %': rounded(Math.max(...errors)),
        'clouds within target': `${errors.filter((error) => error <= mostError).length} of ${errors.length}`,
        'regions recovered, %': rounded(share),
        met: median(errors) <= mostError && share >= leastRecovered,
      };
    }
  }
  console.log(`Clouds of ${POINTS} points. A cloud's error is the median over its first 30 eigenvalues.`);
  console.table(table);
}

async function benchSpeed(backend: Backend): Promise<void> {
  const table: Record<string, object> = {};
  const coarse = sampleMesh('human-0');
  for (const mesh of [coarse, subdivide(coarse), subdivide(subdivide(coarse))]) {
    const count = mesh.positions.length / 3;
    const ofMesh = await leastMilliseconds(4, () => detect(mesh, { backend }));
    for (const [name, { noise, hasNormals }] of Object.entries(KINDS)) {
      const { positions, normals } = drawCloud(mesh, count, { noise });
      const cloud = hasNormals ? { positions, normals } : { positions };
      const ofCloud = await leastMilliseconds(4, () => detect(cloud, { backend }));
      table[`${count}, ${name}`] = {
        'mesh, ms': rounded(ofMesh),
        'cloud, ms': rounded(ofCloud),
        '×': rounded(ofCloud / ofMesh),
        met: ofCloud <= MOST_SLOWDOWN * ofMesh,
      };
    }
  }
  console.log(`detect on a mesh, and on as many points, best of 4. Target: at most ${MOST_SLOWDOWN}×.`);
  console.table(table);
}

const benchMillion = (): Promise<void> =>
  withFolder(async (folder) => {
    const { positions, normals } = drawCloud(sampleMesh('human-0'), 1e6);
    const path = saveMesh(folder, 'cloud', { positions, normals, triangles: new Uint32Array() });
    const program = `
      import { detect } from './dist/index.js';
      import { readMeshFile } from './dist/node.js';
      const { regions } = await detect(await readMeshFile(process.argv[1]), { backend: 'cpu' });
      console.log(JSON.stringify([regions.length, process.uptime(), 1024 * process.resourceUsage().maxRSS]));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program, path], {
      encoding: 'utf8',
    });
    const [regions, seconds, bytes] = JSON.parse(output);
    console.log('detect on a million points, in a process of its own. Target: 3 GB.');
    console.table([
      { regions, seconds: rounded(seconds), GB: rounded(bytes / 1e9), met: bytes <= MOST_BYTES },
    ]);
  });

export async function benchClouds(args: string[]): Promise<void> {
  const studies = ['accuracy', 'speed', 'million'];
  const isChosen = (study: string): boolean => args.length === 0 || args.includes(study);
  const folders = args.filter((word) => !studies.includes(word));
  const backend = await createBackend({ backend: 'cpu' });
  if (isChosen('accuracy')) await benchAccuracy(folders.length > 0 ? folders : ['bodies', 'tosca'], backend);
  if (isChosen('speed')) await benchSpeed(backend);
  backend.dispose();
  if (isChosen('million')) await benchMillion();
}
