// A thousand poses from files to regions, against one SciPy process per core. Arguments: [mesh] [--poses N].
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Mesh } from '../src/index.js';
import { readMeshFile } from '../src/node/index.js';
import { rounded, runCommand, withFolder } from './support/measure.js';
import { operatorOf, pathsOrSamples, saveMesh } from './support/meshes.js';
import { hasSolver, runScipy, saveOperator } from './support/scipy.js';

const K = 24;

/** Twists the mesh about the y axis, by up to `angle` over its height. */
function twist({ positions, triangles }: Mesh, angle: number): Mesh {
  const heights = positions.filter((_, index) => index % 3 === 1).sort();
  const rate = angle / (heights[heights.length - 1] - heights[0]);
  const twisted = positions.slice();
  for (let at = 0; at < positions.length; at += 3) {
    const [cosine, sine] = [Math.cos(rate * positions[at + 1]), Math.sin(rate * positions[at + 1])];
    twisted[at] = Math.fround(cosine * positions[at] - sine * positions[at + 2]);
    twisted[at + 2] = Math.fround(sine * positions[at] + cosine * positions[at + 2]);
  }
  return { positions: twisted, triangles };
}

export async function benchBatch(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { poses: { type: 'string', default: '1000' } },
  });
  const poses = Number(values.poses);
  await withFolder(async (folder) => {
    const mesh = await readMeshFile(pathsOrSamples(positionals, folder).slice(-1)[0]);
    const inputs = join(folder, 'poses');
    mkdirSync(inputs);
    for (let pose = 0; pose < poses; pose++)
      saveMesh(inputs, `pose-${pose}`, twist(mesh, pose / poses - 0.5), 'obj');

    const flags = ['-k', String(K), '--backend', 'cpu', '--out', join(folder, 'regions'), '--format', 'json'];
    const ours = runCommand(['detect', inputs, ...flags]);
    console.log(`${poses} OBJ files of ${mesh.positions.length / 3} vertices, k = ${K}.`);
    console.log(
      `mesh-mser, files to saved regions: ${rounded(ours.milliseconds / 1000)} s, ${Math.round(ours.megabytes)} MB.`,
    );
    if (!hasSolver('superlu')) return;

    const operator = join(folder, 'operator.bin');
    saveOperator(operator, operatorOf(mesh));
    const processes = availableParallelism();
    const runs = await Promise.all(
      Array.from({ length: processes }, () =>
        runScipy(operator, K, 'superlu', Math.ceil(poses / processes), true),
      ),
    );
    const theirs = Math.max(
      ...runs.map(({ milliseconds }) => milliseconds.reduce((sum, time) => sum + time)),
    );
    console.log(
      `${processes} SciPy processes, eigsh alone: ${rounded(theirs / 1000)} s, ${rounded(theirs / ours.milliseconds)}× as long.`,
    );
  });
}
