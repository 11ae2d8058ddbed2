// The command, as the scripts that src/cli/launch.js loads.
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isInstalled, root, sourceConfig } from './vite-base.js';

/** A script cannot wait for a package, so those that are imported outright go into the bundle. */
const BUNDLED = ['earcut', 'fflate'];

const { plugins, define, resolve } = sourceConfig('node');

/** Nor can it import one by itself. */
const importThroughLauncher = {
  name: 'import-through-launcher',
  renderChunk: (code) =>
    code.replace(/\bimport\((?="([^"]+)"\))/g, (call, id) => (isInstalled(id) ? 'importPackage(' : call)),
};

export default {
  root,
  plugins: [...plugins, importThroughLauncher],
  define: { ...define, 'import.meta.url': 'entryUrl' },
  resolve,
  build: {
    outDir: 'dist/command',
    target: 'es2023',
    minify: false,
    reportCompressedSize: false,
    lib: { entry: join(root, 'src/cli/main.ts'), formats: ['cjs'] },
    rolldownOptions: {
      external: (id) => isInstalled(id) && !BUNDLED.includes(id),
      output: { strict: true, entryFileNames: 'main.cjs', chunkFileNames: '[name]-[hash].cjs' },
    },
  },
};

const TRIAL_MESHES = {
  'a.off': 'OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n',
  'b.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n',
};

/** Puts the launcher in place, and runs a detection through it, to save the bytecode of all that this has called. */
export function finishCommand() {
  const launcher = join(root, 'dist/cli.js');
  copyFileSync(join(root, 'src/cli/launch.js'), launcher);
  chmodSync(launcher, 0o755);
  const cwd = mkdtempSync(join(tmpdir(), 'mesh-mser-'));
  const trial = `import { writeFileSync } from 'node:fs';
    import { scripts } from ${JSON.stringify(pathToFileURL(launcher))};
    process.on('exit', () => scripts.forEach((script, path) => writeFileSync(path, script.createCachedData())));`;
  for (const [name, text] of Object.entries({ ...TRIAL_MESHES, 'trial.mjs': trial }))
    writeFileSync(join(cwd, name), text);
  const words = 'trial.mjs detect a.off b.obj sample:human-0 --backend cpu --threads 1 --out out'.split(' ');
  const { status, stderr } = spawnSync(process.execPath, words, { cwd, encoding: 'utf8' });
  rmSync(cwd, { recursive: true });
  if (status !== 0) console.warn(`The command's trial run failed, so it will start more slowly.\n${stderr}`);
}
