import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { emptyProject, root, run } from './support.js';

it('the built command runs a detection from saved bytecode alone', async () => {
  const folder = emptyProject();
  const program = `import { scripts } from ${JSON.stringify(pathToFileURL(join(root, 'dist/cli.js')))};
    process.on('exit', () => console.error(JSON.stringify([...scripts.values()].map((script) => script.cachedDataRejected))));`;
  writeFileSync(join(folder, 'watched.mjs'), program);
  const words = 'watched.mjs detect sample:animal-0 --backend cpu --json'.split(' ');
  const { stdout, stderr } = await run(folder, process.execPath, ...words);
  expect(JSON.parse(stdout).regions.length).toBeGreaterThan(5);
  expect(new Set(JSON.parse(stderr))).toEqual(new Set([false]));
});
