// npm run bench -- segments [scores|fit|solids|speed|million] [folder of classes]. docs/segments.md has the figures.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { evaluateSegments, type LabelledObject, type SegmentEvaluation } from '../src/evaluation/index.js';
import { subdivide } from '../src/mesh/subdivide.js';
import { readMeshFile, readValuesFile } from '../src/node/index.js';
import { fitCutModel } from './segments/fit.js';
import { median, rounded, runCommand, withFolder } from './support/measure.js';
import { dataPath, saveMesh } from './support/meshes.js';

const meshesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.off(\.gz)?$/.test(name))
    .sort()
    .map((name) => join(folder, name));

const labelled = (folder: string): LabelledObject[] =>
  meshesIn(folder).map((file) => ({
    name: basename(file),
    class: basename(dirname(file)),
    read: async () => ({
      mesh: await readMeshFile(file),
      labels: (await readValuesFile(file.replace(/\.off(\.gz)?$/, '.seg'))).columns[0],
    }),
  }));

function printScores(
  all: Omit<SegmentEvaluation, 'formatVersion' | 'backend' | 'failures' | 'timings'>,
): void {
  const rows = [...all.classes, { ...all, name: 'mean' }].map(
    ({ name, randError, partsFound, segments }) => ({
      class: name,
      'Rand error': rounded(randError),
      'parts found': rounded(partsFound ?? NaN),
      segments: rounded(segments),
    }),
  );
  console.table(rows);
}

/** Whole processes of the two commands, in turn. */
function race(name: string, words: string[], runs: number) {
  const times = Array.from({ length: runs }, () =>
    ['detect', 'segment'].map((command) => runCommand([command, ...words])),
  );
  const [detect, segment] = [0, 1].map((at) => median(times.map((pair) => pair[at].milliseconds)));
  return {
    input: name,
    'detect ms': rounded(detect),
    'segment ms': rounded(segment),
    ratio: rounded(segment / detect),
    'segment MB': rounded(times[0][1].megabytes),
  };
}

const STUDIES: Record<string, (folder: string) => Promise<void> | void> = {
  scores: async (folder) => printScores(await evaluateSegments(labelled(folder), { backend: 'cpu' })),

  async fit(folder) {
    const { weights, leftOut } = await fitCutModel(labelled(folder));
    console.log('Each class, by weights that were fitted without it:');
    printScores(leftOut[0]);
    console.log('WEIGHTS, fitted on all:', weights);
  },

  solids: (folder) =>
    withFolder(async (out) => {
      const files = meshesIn(folder);
      runCommand(['segment', ...files, '--solids', 'stl', '--out', out]);
      const script = 'bench/segments/check-solids.py';
      spawnSync(process.env.PYTHON ?? 'python3', [script, out, ...files], { stdio: 'inherit' });
    }),

  speed(folder) {
    const files = meshesIn(folder);
    const alone = files.filter((_, at) => at % 5 === 0).map((file) => race(basename(file), [file], 3));
    console.table([
      ...alone,
      race(`all ${files.length}`, files, 3),
      race('all, one thread', [...files, '--threads', '1'], 1),
    ]);
  },

  million: () =>
    withFolder(async (folder) => {
      // 15,900 vertices, times 64.
      const mesh = subdivide(subdivide(subdivide(await readMeshFile(dataPath('objects/Human/17.off.gz')))));
      console.table([race(`${mesh.positions.length / 3} vertices`, [saveMesh(folder, 'large', mesh)], 1)]);
    }),
};

export async function benchSegments(words: string[]): Promise<void> {
  const named = words.filter((word) => Object.hasOwn(STUDIES, word));
  const folder = words.find((word) => !named.includes(word)) ?? dataPath('objects');
  for (const name of named.length > 0 ? named : ['scores', 'speed']) await STUDIES[name](folder);
}
