// Serves Draco's decoder, a script that asks for node:fs when it sees Node, as a module that runs anywhere.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const SUFFIX = '?portable';
const VIRTUAL = '\0portable:';

export function portableDraco() {
  return {
    name: 'portable-draco',
    enforce: 'pre',
    resolveId: (id) => (id.endsWith(SUFFIX) ? VIRTUAL + id.slice(0, -SUFFIX.length) : null),
    load(id) {
      if (!id.startsWith(VIRTUAL)) return null;
      const script = readFileSync(createRequire(import.meta.url).resolve(id.slice(VIRTUAL.length)), 'utf8')
        .replaceAll('globalThis.process', 'undefined')
        .replaceAll('require("node:fs")', 'undefined')
        .replace(/typeof exports==="object"[^]*$/, '');
      return `/*! Draco, © The Draco Authors, Apache-2.0 */\n${script}\nexport default ${/var (Draco\w+Module)=/.exec(script)[1]};`;
    },
  };
}
