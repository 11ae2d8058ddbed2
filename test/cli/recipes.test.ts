// Runs the shell recipes of the manual, as they stand there.
import { execFile, spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { commandScript, folderWith, run } from './support/command.js';
import { contentsOf, figureFile } from './support/meshes.js';

const manual = readFileSync(join(import.meta.dirname, '../../docs/batches.md'), 'utf8');
const recipeWith = (word) =>
  [...manual.matchAll(/```sh\n([^]*?)```/g)].find(([, text]) => text.includes(word))[1];

const hasParallel = spawnSync('parallel', ['--version'], { encoding: 'utf8' }).stdout?.startsWith('GNU');
if (!hasParallel) process.stderr.write('SKIPPED the GNU parallel recipe: parallel is not installed\n');

async function expectOneRunsResults(script) {
  const cwd = folderWith({
    ...Object.fromEntries(
      [0, 1, 2, 3, 4, 5].map((pose) => [`scans/subject ${pose}/hand.off`, figureFile(pose)]),
    ),
    'bin/mesh-mser': `#!/bin/sh\nexec '${process.execPath}' '${await commandScript()}' "$@"\n`,
    'parts.sbatch': recipeWith('#SBATCH'),
  });
  chmodSync(join(cwd, 'bin/mesh-mser'), 0o755);
  const env = { ...process.env, HOME: cwd, PATH: join(cwd, 'bin') + delimiter + process.env.PATH };
  await promisify(execFile)('sh', ['-ec', script], { cwd, env });
  await run(['detect', 'scans/', '--out', 'whole'], { cwd });
  const merged = Object.entries(contentsOf(join(cwd, 'parts'))).filter(
    ([name]) => !name.startsWith('shard-'),
  );
  expect(merged).toHaveLength(13);
  expect(Object.fromEntries(merged)).toEqual(contentsOf(join(cwd, 'whole')));
}

it.runIf(hasParallel)('GNU parallel gives what one run gives', () =>
  expectOneRunsResults(recipeWith('parallel ')),
);

it("the Slurm script gives what one run gives, under a job array's variables", () =>
  expectOneRunsResults(
    'for i in 1 2 3 4; do SLURM_ARRAY_TASK_ID=$i SLURM_CPUS_PER_TASK=2 sh parts.sbatch; done; mesh-mser merge parts',
  ));
