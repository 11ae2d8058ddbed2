// The app as a static site. Its URLs are relative, so it works from any folder of any host.
import { join } from 'node:path';
import { root, sourceConfig } from './vite-base.js';

export default {
  ...sourceConfig('web'),
  root: join(root, 'src/app'),
  base: './',
  build: {
    outDir: join(root, 'dist/app'),
    emptyOutDir: true,
    target: 'es2023',
    // three.js and gpu.js each come as one piece.
    chunkSizeWarningLimit: 1000,
  },
};
