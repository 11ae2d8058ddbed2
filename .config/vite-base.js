// What every Vite configuration of the project has in common.
import { readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join } from 'node:path';
import { assemblyScript } from './assemblyscript-plugin.js';
import { portableDraco } from './draco-plugin.js';

export const root = join(import.meta.dirname, '..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Compiles the sources for `platform`: 'node' or 'web'. */
export function sourceConfig(platform) {
  return {
    plugins: [assemblyScript(), portableDraco()],
    worker: { format: 'es', plugins: () => [assemblyScript(), portableDraco()] },
    define: { __VERSION__: JSON.stringify(manifest.version) },
    resolve: { alias: { '#platform': join(root, `src/platform/${platform}.ts`) } },
  };
}

const runTimePackages = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });

/** Whether an import is installed beside the package and so stays out of its bundles. */
export function isInstalled(id) {
  if (id.includes('?')) return false;
  if (id.startsWith('node:') || builtinModules.includes(id)) return true;
  return runTimePackages.some((name) => id === name || id.startsWith(`${name}/`));
}
