import { availableParallelism } from 'node:os';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { sourceConfig } from './.config/vite-base.js';
import { chromiumLaunchOptions } from './test/support/chromium.js';

export default defineConfig(({ mode }) => ({
  test: {
    // Vitest would leave one core free, and many tests only wait for a browser or a command.
    maxWorkers: availableParallelism(),
    projects: [
      {
        ...sourceConfig('node'),
        test: {
          name: 'node',
          include: ['test/**/*.test.ts'],
          // A project does not inherit the mode.
          env: mode === 'full' ? { MESH_MSER_FULL: '1' } : {},
          exclude: ['test/**/*.browser.test.ts'],
          testTimeout: 300_000,
          hookTimeout: 300_000,
          server: { deps: { inline: ['wgsl-preprocessor'] } },
        },
      },
      {
        ...sourceConfig('web'),
        test: {
          name: 'chromium',
          include: ['test/**/*.browser.test.ts'],
          testTimeout: 300_000,
          hookTimeout: 300_000,
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            provider: playwright({ launchOptions: chromiumLaunchOptions() }),
            instances: [{ browser: 'chromium' }],
          },
        },
      },
    ],
  },
}));
