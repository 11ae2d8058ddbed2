import { join, resolve } from 'node:path';
import { build } from 'vite';
import { root, sourceConfig } from './vite-base.js';

/** Bundles a TypeScript program with the sources that it imports, and returns the path that Node can run. */
export async function bundleScript(entry, folder) {
  const outDir = join(root, '.cache/run', folder);
  await build({
    ...sourceConfig('node'),
    root,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: ['wgsl-preprocessor'] },
    build: {
      ssr: resolve(entry),
      outDir,
      target: 'node20',
      rolldownOptions: { output: { entryFileNames: 'main.js' } },
    },
  });
  return join(outDir, 'main.js');
}
