// The library's entries, as ES modules that share their chunks.
import { join } from 'node:path';
import { PUBLIC_ENTRIES } from './entries.js';
import { isInstalled, root, sourceConfig } from './vite-base.js';

const ENTRIES = {
  ...PUBLIC_ENTRIES,
  'platform-node': 'platform/node',
  'platform-web': 'platform/web',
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
        Object.entries(ENTRIES).map(([name, path]) => [name, join(root, `src/${path}.ts`)]),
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
