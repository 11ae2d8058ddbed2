// The licences of the packages whose code is bundled into dist/, by the library, the command or the app.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './vite-base.js';

const BUNDLED = [
  ...[
    '@fontsource-variable/inter',
    '@observablehq/plot',
    '@preact/signals',
    'comlink',
    'commander',
    'd3',
    'draco3dgltf',
    'earcut',
  ],
  ...['fflate', 'gpu.js', 'idb-keyval', 'meshoptimizer', 'preact', 'three', 'wgsl-preprocessor'],
];
/** Dependencies of those that serve only their commands, or Node. */
const NOT_BUNDLED = ['commander', 'iconv-lite', 'rw', 'webgpu'];

export function writeNotices(path) {
  const names = new Set(BUNDLED);
  const notices = [];
  for (const name of names) {
    const folder = join(root, 'node_modules', name);
    const {
      version,
      license,
      dependencies = {},
    } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    for (const other of Object.keys(dependencies)) if (!NOT_BUNDLED.includes(other)) names.add(other);
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    notices.push(
      `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : `See https://spdx.org/licenses/${license}.html`}\n`,
    );
  }
  writeFileSync(path, notices.sort().join(`\n${'-'.repeat(80)}\n\n`));
}
