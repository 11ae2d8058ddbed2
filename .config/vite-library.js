// The library's entries and the command, as ES modules that share their chunks.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled, root, sourceConfig } from './vite-base.js';

const ENTRIES = {
  index: 'src/index.ts',
  node: 'src/node/index.ts',
  batch: 'src/batch/index.ts',
  evaluation: 'src/evaluation/index.ts',
  cli: 'src/cli/main.ts',
  'platform-node': 'src/platform/node.ts',
  'platform-web': 'src/platform/web.ts',
};

const { plugins, define } = sourceConfig('node');

export default {
  root,
  plugins,
  define,
  build: {
    outDir: 'dist',
    emptyOutDir: false,
    target: 'es2023',
    minify: false,
    reportCompressedSize: false,
    lib: {
      entry: Object.fromEntries(
        Object.entries(ENTRIES)
          .map(([name, path]) => [name, join(root, path)])
          .filter(([, path]) => existsSync(path)),
      ),
      formats: ['es'],
    },
    rolldownOptions: {
      // package.json's "imports" picks the platform where the package is used.
      external: (id) => id === '#platform' || isInstalled(id),
      output: { entryFileNames: '[name].js', chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
};
