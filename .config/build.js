// node .config/build.js [lib] [types] [app]: builds those parts of dist/, or all three.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { build, createLogger } from 'vite';
import { writeNotices } from './notices.js';
import { root } from './vite-base.js';

const dist = join(root, 'dist');

/** Remarks that need no action, and would greet each newcomer. glTF-Transform's unused Node class is shaken out. */
const HARMLESS = /PLUGIN_TIMINGS|INEFFECTIVE_DYNAMIC_IMPORT.*fflate|externalized.*@gltf-transform/;
const logger = createLogger('warn');
const customLogger = { ...logger, warn: (message) => HARMLESS.test(message) || logger.warn(message) };
const buildWith = async (config) =>
  build({ ...(await import(config)).default, configFile: false, logLevel: 'warn', customLogger });

const PARTS = {
  async lib() {
    rmSync(join(dist, 'chunks'), { recursive: true, force: true });
    await buildWith('./vite-library.js');
    await buildWith('./vite-command.js');
    (await import('./vite-command.js')).finishCommand();
  },
  types: async () => (await import('./build-types.js')).buildTypes(),
  app: () => buildWith('./vite-app.js'),
};

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) await PARTS[name]();
writeNotices(join(dist, 'THIRD-PARTY-LICENSES.txt'));
